package io.fanstore.host.shell.commands;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Storage;
import io.fanstore.api.StorageException;
import io.fanstore.api.admin.Comparison;
import io.fanstore.api.admin.Finding;
import io.fanstore.host.copies.LocalCopies;
import io.fanstore.host.deploy.DeployFolder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "verify", description = "Compares copies with the journal, and lists what differs.")
final class VerifyCommand implements StoreCommand {

    private final Storage storage;
    private final LocalCopies copies;
    private final DeployFolder deploy;

    @Parameters(
            arity = "0..1",
            paramLabel = "BACKEND",
            description = "The copy to compare; by default each one in use.")
    private @Nullable String backend;

    VerifyCommand(Storage storage, LocalCopies copies, DeployFolder deploy) {
        this.storage = storage;
        this.copies = copies;
        this.deploy = deploy;
    }

    @Override
    public int run(Terminal terminal) throws IOException, InterruptedException {
        deploy.refresh();
        int status = DONE;
        for (String name : backend != null ? List.of(backend) : inUse(terminal)) {
            try {
                Comparison outcome = copies.verify(
                        name, finding -> print(name, finding, terminal), terminal.counter("verifying " + name));
                terminal.println(name + ": " + Terminal.records(outcome.records()) + ", " + outcome.summary());
                status = outcome.matches() ? status : REFUSED;
            } catch (StorageException e) {
                terminal.say(String.valueOf(e.getMessage()));
                status = REFUSED;
            }
        }
        return status;
    }

    private List<String> inUse(Terminal terminal) {
        var names = new ArrayList<String>();
        for (BackendStatus status : storage.backends()) {
            if (status.state() == BackendStatus.State.ABSENT || status.state() == BackendStatus.State.UNUSED) {
                terminal.say(status.name() + " is " + status.state() + ", and is not verified");
            } else {
                names.add(status.name());
            }
        }
        if (names.isEmpty()) {
            terminal.say("no back end is in use, so there is nothing to verify");
        }
        return names;
    }

    private static void print(String name, Finding finding, Terminal terminal) {
        terminal.show(name + ": " + finding.kind() + " " + finding.subject()
                + (finding.detail().isEmpty() ? "" : ": " + finding.detail()));
    }
}
