package io.fanstore.host.shell.commands;

import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.api.Storage;
import io.fanstore.api.StoredRecord;
import io.fanstore.host.copies.CopyReader;
import io.fanstore.host.copies.LocalCopies;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "get", description = "Prints a record's document as JSON.")
final class GetCommand implements StoreCommand {

    private final Storage storage;
    private final LocalCopies copies;

    @Parameters(index = "0", paramLabel = "COLLECTION", description = "The record's collection.")
    private String collection = "";

    @Parameters(index = "1", paramLabel = "KEY", description = "The record's key.")
    private String key = "";

    @Option(names = "--from", paramLabel = "BACKEND", description = "Read this back end's copy instead of the journal.")
    private @Nullable String from;

    @Mixin
    private final AtOption at = new AtOption();

    GetCommand(Storage storage, LocalCopies copies) {
        this.storage = storage;
        this.copies = copies;
    }

    @Override
    public int run(Terminal terminal) throws IOException {
        var id = new RecordId(collection, key);
        Optional<CopyReader> copy = at.reader(from, collection, copies, Timeout.MOMENT);
        copy.flatMap(reader -> reader.shortfallAfter(Timeout.MOMENT)).ifPresent(terminal::say);
        Optional<Document> found = copy.isPresent()
                ? copy.get().get(key)
                : storage.get(collection, key).map(StoredRecord::document);
        if (found.isEmpty()) {
            terminal.say("not found: " + id
                    + copy.map(reader -> " in " + reader.name()).orElse(""));
            return REFUSED;
        }
        terminal.println(
                terminal.caller().outIsTerminal()
                        ? JsonOutput.indented(found.get())
                        : found.get().toJson());
        return DONE;
    }
}
