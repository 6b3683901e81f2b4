package io.fanstore.host.shell.commands;

import io.fanstore.api.Document;
import io.fanstore.api.Storage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "put",
        description = "Stores a record.",
        footer = {"", "  put people ada '{\"name\":\"Ada\",\"born\":1815}'", "  put people ada name=Ada born:=1815"})
final class PutCommand implements StoreCommand {

    private final Storage storage;

    @Parameters(index = "0", paramLabel = "COLLECTION", description = "Made of a-z, 0-9, _ and -.")
    private String collection = "";

    @Parameters(index = "1", paramLabel = "KEY", description = "Any text with no control characters.")
    private String key = "";

    @Parameters(index = "2..*", arity = "1..*", paramLabel = "CONTENT", description = Content.DESCRIPTION)
    private List<String> content = new ArrayList<>();

    @CommandLine.Mixin
    private final WaitOption waiting = new WaitOption();

    PutCommand(Storage storage) {
        this.storage = storage;
    }

    @Override
    public int run(Terminal terminal) throws IOException {
        Document document = Content.read(content, terminal.caller());
        waiting.around(storage, terminal, () -> storage.put(collection, key, document));
        return DONE;
    }
}
