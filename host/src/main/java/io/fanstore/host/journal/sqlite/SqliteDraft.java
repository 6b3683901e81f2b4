package io.fanstore.host.journal.sqlite;

import io.fanstore.api.StorageException;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.JournalRecovery;
import io.fanstore.host.journal.JournalRecovery.Unreadable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;

/** A journal in a subfolder of the one that it is to replace. */
final class SqliteDraft implements JournalRecovery.Draft {

    private final SqliteJournal old;
    private final Path folder;
    private final SqliteJournal journal;
    private final UnreadableList unreadable;

    SqliteDraft(SqliteJournal old, Path folder, Path temporaryFolder) {
        this.old = old;
        this.folder = folder;
        this.journal = new SqliteJournal(folder, temporaryFolder, KeyIndex.ROOM);
        this.unreadable = new UnreadableList(folder.resolve("unreadable"));
    }

    @Override
    public Journal journal() {
        return journal;
    }

    @Override
    public void forEachUnreadable(Consumer<Unreadable> listener) {
        unreadable.forEach(listener);
    }

    @Override
    public void endHistoryAt(long sequence) {
        history().endAt(sequence);
    }

    @Override
    public void forgetDeletions() {
        history().raiseHorizonToHead();
    }

    @Override
    public Optional<Path> replace() {
        Path file = journal.database().file();
        journal.close();
        // Closing moves the log into the database. If that fails, SQLite says nothing and leaves the log.
        if (Files.exists(WriteAheadLog.fileOf(file))) {
            throw new StorageException("the disk that holds " + folder
                    + " is full or failing, and the journal was not replaced: check it and try again");
        }
        if (Thread.currentThread().isInterrupted()) {
            throw new StorageException("cancelled, and the journal was not replaced");
        }
        return old.replaceWith(file);
    }

    @Override
    public void close() {
        try (journal) {
            unreadable.close();
        } finally {
            JournalFolder.tryDelete(folder);
        }
    }

    Path folder() {
        return folder;
    }

    History history() {
        return journal.history();
    }

    Database database() {
        return journal.database();
    }

    UnreadableList unreadable() {
        return unreadable;
    }
}
