package io.fanstore.host.shell.commands;

import io.fanstore.api.Commit;
import io.fanstore.api.Document;
import io.fanstore.api.Storage;
import io.fanstore.api.StoredRecord;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "insert",
        description = "Stores a record under a new key, and prints the key.",
        footer = {
            "",
            "Keys are UUIDs of version 7, so later records come later.",
            "",
            "  insert issues title=Typo votes:=0"
        })
final class InsertCommand implements StoreCommand {
    private final Storage storage;

    @Parameters(index = "0", paramLabel = "COLLECTION", description = "Made of a-z, 0-9, _ and -.")
    private String collection = "";

    @Parameters(index = "1..*", arity = "1..*", paramLabel = "CONTENT", description = Content.DESCRIPTION)
    private List<String> content = new ArrayList<>();

    @CommandLine.Mixin
    private final WaitOption waiting = new WaitOption();

    InsertCommand(Storage storage) {
        this.storage = storage;
    }

    @Override
    public int run(Terminal terminal) throws IOException {
        Document document = Content.read(content, terminal.caller());
        waiting.around(storage, terminal, () -> {
            StoredRecord stored = storage.insert(collection, document);
            // The key comes before the wait, since the record stands even if that fails.
            terminal.show(stored.key());
            return new Commit(stored.version(), stored.version());
        });
        return DONE;
    }
}
