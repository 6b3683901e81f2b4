package io.fanstore.host.shell.commands;

import io.fanstore.api.admin.BundleStatus;
import io.fanstore.host.deploy.DeployFolder;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "bundles", description = "Shows what became of each file in the deploy folder.")
final class BundlesCommand implements StoreCommand {

    private final DeployFolder deploy;

    @Option(names = "--json", description = "Prints an array of {file, state, version, reason}.")
    boolean json;

    BundlesCommand(DeployFolder deploy) {
        this.deploy = deploy;
    }

    @Override
    public int run(Terminal terminal) throws IOException, InterruptedException {
        deploy.refresh();
        List<BundleStatus> bundles = deploy.bundles();
        if (json) {
            terminal.println(JsonOutput.array(bundles.stream()
                    .map(bundle -> JsonOutput.object(
                            "file", bundle.file(),
                            "state", bundle.state().toString(),
                            "version", bundle.version(),
                            "reason", bundle.reason()))));
        } else if (bundles.isEmpty()) {
            terminal.say("There are no files in the deploy folder: drop a bundle in, or run `add`.");
        } else {
            var table = new Table("FILE", "STATE", "VERSION", "REASON");
            bundles.forEach(bundle -> table.add(bundle.file(), bundle.state(), bundle.version(), bundle.reason()));
            table.print(terminal);
        }
        deploy.problem().ifPresent(terminal::say);
        return deploy.problem().isPresent() ? REFUSED : DONE;
    }
}
