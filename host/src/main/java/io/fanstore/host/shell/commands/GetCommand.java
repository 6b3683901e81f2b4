package io.fanstore.host.shell.commands;

import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.api.Storage;
import io.fanstore.api.StoredRecord;
import io.fanstore.host.copies.ArchivedState;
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
        Optional<ArchivedState> past = at.in(from, copies.archives(), Timeout.MOMENT);
        Optional<Document> found = past.isPresent()
                ? past.get().get(id)
                : from == null ? storage.get(collection, key).map(StoredRecord::document) : fromCopy(from, terminal);
        if (found.isEmpty()) {
            terminal.say("not found: " + id
                    + (from == null
                            ? ""
                            : " in " + past.map(ArchivedState::name).orElse(from)));
            return REFUSED;
        }
        terminal.println(
                terminal.caller().outIsTerminal()
                        ? JsonOutput.indented(found.get())
                        : found.get().toJson());
        return DONE;
    }

    private Optional<Document> fromCopy(String backend, Terminal terminal) {
        CopyReader reader = copies.reader(backend, collection);
        reader.shortfallAfter(Timeout.MOMENT).ifPresent(terminal::say);
        return reader.get(key);
    }
}
