package io.fanstore.host.shell.commands;

import io.fanstore.api.admin.BundleStatus;
import io.fanstore.host.deploy.DeployFolder;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "remove", description = "Takes a bundle out of the deploy folder. A back end's copy stays.")
final class RemoveCommand implements StoreCommand {

    private final DeployFolder deploy;

    @Parameters(paramLabel = "NAME", description = "A file, or a short or symbolic name for all versions of a bundle.")
    String name = "";

    RemoveCommand(DeployFolder deploy) {
        this.deploy = deploy;
    }

    @Override
    public int run(Terminal terminal) throws IOException, InterruptedException {
        List<String> removed = deploy.remove(name);
        if (removed.isEmpty()) {
            terminal.say("nothing in the deploy folder is called " + name + ": run `bundles` to see what is there");
            return REFUSED;
        }
        for (String file : removed) {
            terminal.println("removed " + Terminal.oneLine(file));
        }
        List<BundleStatus> lingering = deploy.bundles().stream()
                .filter(bundle -> removed.contains(bundle.file()))
                .toList();
        lingering.forEach(bundle -> terminal.say(bundle.reason()));
        return lingering.isEmpty() ? DONE : REFUSED;
    }
}
