package io.fanstore.host.shell.commands;

import io.fanstore.api.StorageException;
import io.fanstore.host.store.LocalStorage;
import java.time.Duration;
import picocli.CommandLine;
import picocli.CommandLine.Command;

@Command(name = "unuse", description = "Lets back ends catch up, and then stops writing to them.")
final class UnuseCommand implements StoreCommand {

    private final LocalStorage storage;

    @CommandLine.Mixin
    private final BackendNames backends = new BackendNames();

    @CommandLine.Mixin
    private final Timeout timeout = new Timeout();

    UnuseCommand(LocalStorage storage) {
        this.storage = storage;
    }

    @Override
    public int run(Terminal terminal) {
        Duration limit = timeout.duration();
        int status = DONE;
        for (String name : backends.in(storage)) {
            try {
                storage.unuse(name, limit).ifPresent(terminal::say);
            } catch (StorageException e) {
                terminal.say(String.valueOf(e.getMessage()));
                status = REFUSED;
            }
        }
        return status;
    }
}
