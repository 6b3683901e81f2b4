package io.fanstore.host.shell.commands;

import static java.util.Objects.requireNonNullElse;

import io.fanstore.api.Change;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.host.copies.LocalDrops;
import io.fanstore.host.home.Home;
import io.fanstore.host.journal.Staging;
import io.fanstore.host.store.LocalStorage;
import java.io.IOException;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "drop", description = "Deletes a collection's records, all or nothing.")
final class DropCommand implements StoreCommand {
    private final LocalStorage storage;
    private final Home home;

    @Parameters(paramLabel = "COLLECTION", description = "What to delete.")
    private String collection = "";

    @Option(names = "--prefix", paramLabel = "P", description = "Only the records whose keys begin so.")
    private @Nullable String prefix;

    @Option(names = "--yes", description = "Go ahead. Without this, only show how many records would be deleted.")
    private boolean confirmed;

    @Mixin
    private final AsideOption aside = new AsideOption();

    DropCommand(LocalStorage storage, Home home) {
        this.storage = storage;
        this.home = home;
    }

    @Override
    public int run(Terminal terminal) throws IOException {
        if (prefix != null && prefix.isEmpty()) {
            // It may come from a script's variable that was never set.
            throw new UsageException("--prefix is empty: to drop the whole collection, leave it out");
        }
        if (!confirmed) {
            long count = forEachRecord(id -> {}, terminal.counter("counting"));
            terminal.say("this would delete " + Terminal.records(count) + " from " + collection
                    + ": run it again with --yes");
            return REFUSED;
        }
        try (Staging staging = storage.stage()) {
            long count = forEachRecord(id -> staging.add(new Change.Delete(id), 0), terminal.counter("dropping"));
            aside.commit(staging, "drop", "deleted", storage, home, terminal);
            terminal.println("dropped " + Terminal.records(count) + " from " + collection);
            return DONE;
        }
    }

    /** Returns how many records there were, and refuses if there were none. */
    private long forEachRecord(Consumer<RecordId> action, LongConsumer progress) {
        long count = LocalDrops.forEachRecord(storage, collection, requireNonNullElse(prefix, ""), action, progress);
        if (count == 0) {
            throw new StorageException(
                    prefix == null
                            ? "there is no collection " + collection + ": list shows those that there are"
                            : "no key in " + collection + " begins with " + prefix);
        }
        return count;
    }
}
