package io.fanstore.host.shell.commands;

import io.fanstore.api.admin.BundleStatus;
import io.fanstore.console.Caller;
import io.fanstore.host.deploy.DeployFolder;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "add", description = "Puts a bundle into the deploy folder, and waits for the outcome.")
final class AddCommand implements StoreCommand {

    private final DeployFolder deploy;

    @Parameters(paramLabel = "NAME|JAR", description = "The name of a bundle that comes with Fanstore, or a jar.")
    String what = "";

    AddCommand(DeployFolder deploy) {
        this.deploy = deploy;
    }

    @Override
    public int run(Terminal terminal) throws IOException, InterruptedException {
        BundleStatus outcome =
                what.toLowerCase(Locale.ROOT).endsWith(".jar") ? addFile(terminal.caller()) : addShipped();
        if (outcome.state() != BundleStatus.State.ACTIVE) {
            terminal.say(outcome.reason());
            return REFUSED;
        }
        terminal.println(outcome.file() + " " + outcome.version() + " is active");
        if (!outcome.reason().isEmpty()) {
            terminal.say(outcome.reason());
        }
        return DONE;
    }

    private BundleStatus addFile(Caller caller) throws IOException, InterruptedException {
        try (Caller.Input input = caller.open(what)) {
            return deploy.add(what.replaceFirst("(?s).*[/\\\\]", ""), input.stream());
        }
    }

    private BundleStatus addShipped() throws IOException, InterruptedException {
        List<String> names = deploy.shippedNames();
        Path jar = deploy.shipped(what)
                .orElseThrow(() -> new IOException("no bundle called " + what + " comes with Fanstore: give "
                        + (names.isEmpty() ? "" : "one of " + String.join(", ", names) + ", or ")
                        + "the path of a .jar file"));
        try (InputStream in = Files.newInputStream(jar)) {
            return deploy.add(jar.getFileName().toString(), in);
        }
    }
}
