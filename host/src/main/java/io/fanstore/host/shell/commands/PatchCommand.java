package io.fanstore.host.shell.commands;

import io.fanstore.api.Commit;
import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.api.Storage;
import io.fanstore.api.StorageException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "patch",
        description = "Changes some fields of a record, atomically.",
        footer = {
            "",
            "It is a JSON merge patch: null removes a field, and an object is merged into one.",
            "",
            "  patch people ada born:=1815 nickname:=null",
            "  patch people ada '{\"address\":{\"city\":\"London\"}}'"
        })
final class PatchCommand implements StoreCommand {
    private final Storage storage;

    @Parameters(index = "0", paramLabel = "COLLECTION", description = "The record's collection.")
    private String collection = "";

    @Parameters(index = "1", paramLabel = "KEY", description = "The record's key.")
    private String key = "";

    @Parameters(index = "2..*", arity = "1..*", paramLabel = "CONTENT", description = Content.DESCRIPTION)
    private List<String> content = new ArrayList<>();

    @CommandLine.Mixin
    private final WaitOption waiting = new WaitOption();

    PatchCommand(Storage storage) {
        this.storage = storage;
    }

    @Override
    public int run(Terminal terminal) throws IOException {
        Document patch = Content.read(content, terminal.caller());
        waiting.around(storage, terminal, () -> {
            long version = storage.patch(collection, key, patch)
                    .orElseThrow(() -> new StorageException("not found: " + new RecordId(collection, key)))
                    .version();
            return new Commit(version, version);
        });
        return DONE;
    }
}
