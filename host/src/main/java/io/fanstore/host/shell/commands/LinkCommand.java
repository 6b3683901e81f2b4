package io.fanstore.host.shell.commands;

import io.fanstore.api.admin.BundleStatus;
import io.fanstore.api.admin.StatusPage;
import io.fanstore.host.deploy.DeployFolder;
import java.io.IOException;
import java.util.Optional;
import org.osgi.framework.BundleContext;
import picocli.CommandLine.Command;

@Command(name = "link", description = "Prints the address that signs you in to the status page.")
final class LinkCommand implements StoreCommand {

    /** The framework property that the launcher sets to true for a host that ends with its one command. */
    private static final String FOR_ONE_COMMAND = "fanstore.for-one-command";

    private final BundleContext context;
    private final DeployFolder deploy;

    LinkCommand(BundleContext context, DeployFolder deploy) {
        this.context = context;
        this.deploy = deploy;
    }

    @Override
    public int run(Terminal terminal) throws IOException, InterruptedException {
        if (Boolean.parseBoolean(context.getProperty(FOR_ONE_COMMAND))) {
            throw new IOException(
                    "no host is running, so there is no status page: run fanstore serve, or open the shell");
        }
        deploy.refresh();
        StatusPage page = Optional.ofNullable(context.getServiceReference(StatusPage.class))
                .map(context::getService)
                .orElseThrow(() -> new IOException("there is no status page: " + whyNoPage()));
        terminal.println(page.link());
        page.warnings().forEach(warning -> terminal.say("warning: " + warning));
        return DONE;
    }

    private String whyNoPage() {
        return deploy.bundles().stream()
                .filter(bundle -> bundle.file().matches("http(-\\d.*)?\\.jar"))
                .map(BundleStatus::reason)
                .map(reason -> reason.isEmpty() ? "the http bundle is not serving one; see bundles" : reason)
                .findFirst()
                .orElse("run add http");
    }
}
