package io.fanstore.host.shell.commands;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Commit;
import io.fanstore.api.Storage;
import io.fanstore.api.StorageException;
import java.time.Duration;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** The options with which a write waits for the back ends. */
final class WaitOption {

    @Option(names = "--wait", description = "Return only when every back end in use has it.")
    private boolean wanted;

    @CommandLine.Mixin
    private final Timeout timeout = new Timeout();

    /** Says which back ends a wait has passed over. */
    static void mentionAbsent(Storage storage, Terminal terminal) {
        storage.backends().stream()
                .filter(backend -> backend.state() == BackendStatus.State.ABSENT)
                .forEach(backend -> terminal.say(backend.name() + " is absent, and was not waited for"));
    }

    /** Makes a write, and then waits for it if that was asked for. */
    void around(Storage storage, Terminal terminal, Supplier<Commit> write) {
        Duration limit = timeout.duration();
        Commit commit = write.get();
        try {
            if (wanted) {
                storage.await(commit, limit);
                mentionAbsent(storage, terminal);
            }
        } catch (StorageException e) {
            throw new StorageException("written to the journal, but " + e.getMessage(), e);
        }
    }
}
