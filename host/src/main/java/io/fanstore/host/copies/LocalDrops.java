package io.fanstore.host.copies;

import io.fanstore.api.Change;
import io.fanstore.api.Commit;
import io.fanstore.api.RecordId;
import io.fanstore.api.Storage;
import io.fanstore.api.StorageException;
import io.fanstore.api.StoredRecord;
import io.fanstore.api.admin.DropSummary;
import io.fanstore.api.admin.Drops;
import io.fanstore.host.home.AsideRecords;
import io.fanstore.host.home.Home;
import io.fanstore.host.journal.Staging;
import io.fanstore.host.store.LocalStorage;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.stream.Stream;

/** Stages the deletion of a collection's records, keeps them aside, and commits. */
public final class LocalDrops implements Drops {
    private final LocalStorage storage;
    private final Home home;

    public LocalDrops(LocalStorage storage, Home home) {
        this.storage = storage;
        this.home = home;
    }

    @Override
    public Optional<DropSummary> drop(String collection, String prefix) {
        try (Staging staging = storage.stage()) {
            long count =
                    forEachRecord(storage, collection, prefix, id -> staging.add(new Change.Delete(id), 0), seen -> {});
            return count == 0 ? Optional.empty() : Optional.of(commit(staging, count));
        }
    }

    /** Goes through the records that a drop would delete, and returns how many there are. An interrupt cancels it. */
    public static long forEachRecord(
            Storage storage, String collection, String prefix, Consumer<RecordId> action, LongConsumer progress) {
        long count = 0;
        try (Stream<StoredRecord> scan = storage.scan(collection, prefix)) {
            for (Iterator<StoredRecord> records = scan.iterator(); records.hasNext(); ) {
                if (Thread.currentThread().isInterrupted()) {
                    throw new StorageException("cancelled, and nothing was deleted");
                }
                action.accept(records.next().id());
                if (++count % 1024 == 0) {
                    progress.accept(count);
                }
            }
        }
        return count;
    }

    private DropSummary commit(Staging staging, long count) {
        var aside = new AsideRecords(home, "drop");
        try {
            Commit commit = storage.commit(staging, aside);
            List<Path> files = aside.files().stream()
                    .map(file -> home.root().relativize(file.path()))
                    .toList();
            return new DropSummary(commit, count, files);
        } finally {
            tidy(aside);
        }
    }

    /** Closing only deletes unfinished files. A failure there must not make a drop that was made look as if it was not. */
    private void tidy(AsideRecords aside) {
        try {
            aside.close();
        } catch (IOException e) {
            home.log().log(Level.WARNING, "Could not delete an unfinished file under " + home.aside(), e);
        }
    }
}
