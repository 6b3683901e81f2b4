package io.fanstore.host.shell.commands;

import io.fanstore.api.Storage;
import picocli.CommandLine;
import picocli.CommandLine.Command;

@Command(name = "unuse", description = "Stops writing to back ends, and leaves their copies as they are.")
final class UnuseCommand implements StoreCommand {

    private final Storage storage;

    @CommandLine.Mixin
    private final BackendNames backends = new BackendNames();

    UnuseCommand(Storage storage) {
        this.storage = storage;
    }

    @Override
    public int run(Terminal terminal) {
        backends.in(storage).forEach(storage::unuse);
        return DONE;
    }
}
