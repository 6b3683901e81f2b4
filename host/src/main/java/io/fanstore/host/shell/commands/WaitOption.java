package io.fanstore.host.shell.commands;

import io.fanstore.api.Commit;
import io.fanstore.api.NotInSyncException;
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

    /** Makes a write, and then waits for it if that was asked for. */
    void around(Storage storage, Supplier<Commit> write) {
        Duration limit = timeout.duration();
        Commit commit = write.get();
        try {
            if (wanted) {
                storage.await(commit, limit);
            }
        } catch (NotInSyncException e) {
            throw new StorageException("written to the journal, but " + e.getMessage(), e);
        }
    }
}
