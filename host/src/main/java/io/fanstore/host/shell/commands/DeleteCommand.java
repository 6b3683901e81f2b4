package io.fanstore.host.shell.commands;

import io.fanstore.api.RecordId;
import io.fanstore.api.Storage;
import io.fanstore.api.StorageException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "delete", description = "Removes a record.")
final class DeleteCommand implements StoreCommand {

    private final Storage storage;

    @Parameters(index = "0", paramLabel = "COLLECTION", description = "The record's collection.")
    private String collection = "";

    @Parameters(index = "1", paramLabel = "KEY", description = "The record's key.")
    private String key = "";

    @CommandLine.Mixin
    private final WaitOption waiting = new WaitOption();

    DeleteCommand(Storage storage) {
        this.storage = storage;
    }

    @Override
    public int run(Terminal terminal) {
        waiting.around(
                storage,
                terminal,
                () -> storage.delete(collection, key)
                        .orElseThrow(() -> new StorageException("not found: " + new RecordId(collection, key))));
        return DONE;
    }
}
