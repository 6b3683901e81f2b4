package io.fanstore.host.shell.commands;

import io.fanstore.api.Storage;
import picocli.CommandLine;
import picocli.CommandLine.Command;

@Command(name = "use", description = "Lets back ends receive writes, beginning with those that they missed.")
final class UseCommand implements StoreCommand {

    private final Storage storage;

    @CommandLine.Mixin
    private final BackendNames backends = new BackendNames();

    UseCommand(Storage storage) {
        this.storage = storage;
    }

    @Override
    public int run(Terminal terminal) {
        backends.in(storage).forEach(storage::use);
        return DONE;
    }
}
