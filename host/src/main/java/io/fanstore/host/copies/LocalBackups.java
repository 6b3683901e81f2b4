package io.fanstore.host.copies;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.InvalidRecordException;
import io.fanstore.api.StorageException;
import io.fanstore.api.admin.BackupSummary;
import io.fanstore.api.admin.Backups;
import io.fanstore.console.DraftFile;
import io.fanstore.host.follow.Followers;
import io.fanstore.host.follow.Hold;
import io.fanstore.host.follow.Reasons;
import io.fanstore.host.home.Home;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.Snapshot;
import io.fanstore.host.store.LocalStorage;
import io.fanstore.transfer.BackupWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Instant;
import java.util.function.LongConsumer;

/** Takes a {@link Snapshot} of the journal, and then writes it as a backup at whatever pace its reader sets. */
public final class LocalBackups implements Backups {
    private final Journal journal;
    private final LocalStorage storage;
    private final Followers followers;
    private final Home home;

    public LocalBackups(Journal journal, LocalStorage storage, Followers followers, Home home) {
        this.journal = journal;
        this.storage = storage;
        this.followers = followers;
        this.home = home;
    }

    @Override
    public BackupSummary write(Path file) throws IOException {
        try (var draft = new DraftFile(file)) {
            BackupSummary summary = write(draft.stream(), count -> {});
            draft.publish();
            return summary;
        }
    }

    @Override
    public BackupSummary write(OutputStream out, LongConsumer progress) throws IOException {
        return write(out, progress, progress);
    }

    /** Writes a backup, and tells the progress of its two steps apart. */
    public BackupSummary write(OutputStream out, LongConsumer read, LongConsumer written) throws IOException {
        try (Snapshot snapshot = takeSnapshot(read);
                var writer = new BackupWriter(out, snapshot.head(), Instant.now())) {
            for (Change.Put record = snapshot.next(); record != null; record = snapshot.next()) {
                if (Thread.currentThread().isInterrupted()) {
                    throw new StorageException("cancelled");
                }
                writer.add(record.id(), checked(record));
                if (writer.records() % 1024 == 0) {
                    written.accept(writer.records());
                }
            }
            writer.finish();
            return new BackupSummary(snapshot.head(), writer.records());
        }
    }

    private Snapshot takeSnapshot(LongConsumer progress) {
        // A journal that has been lost is empty, and its backup must not take the place of a good one.
        storage.checkOpen();
        try (Hold hold = followers.holdFromHead()) {
            return Snapshot.take(journal, home.cache(), progress);
        } catch (IOException e) {
            throw new StorageException(
                    Thread.currentThread().isInterrupted()
                            ? "cancelled"
                            : "a backup needs room for the records in " + home.cache() + ": " + Reasons.of(e),
                    e);
        }
    }

    /** The journal does not parse what it reads, and one damaged document would make a restore refuse the whole file. */
    private static Document checked(Change.Put record) {
        try {
            return Document.parse(record.document().toJson());
        } catch (InvalidRecordException e) {
            throw new StorageException(
                    "the journal is damaged in the record " + record.id() + ": run verify, and restore from a copy", e);
        }
    }
}
