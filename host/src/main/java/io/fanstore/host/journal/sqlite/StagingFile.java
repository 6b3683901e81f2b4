package io.fanstore.host.journal.sqlite;

import io.fanstore.api.Change;
import io.fanstore.api.RecordId;
import io.fanstore.host.journal.Staging.DuplicateKeyException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import org.sqlite.SQLiteErrorCode;

/**
 * Writes a staging's scratch database, which is never synced: the table {@code changes}, and then its index by id.
 *
 * <p>The table is made of runs that are each in key order. A walk through the index therefore reads each page of the
 * table once, in whatever order the changes came. While the caller fills one run, another thread writes the one before,
 * so a failure to write may be thrown by a later call.
 */
final class StagingFile implements AutoCloseable {

    // The rollback journal lets an index fail cleanly on a duplicate. It stays small, since nearly all pages are new.
    private static final String CREATE = """
            PRAGMA page_size = 16384;
            PRAGMA journal_mode = MEMORY;
            PRAGMA synchronous = OFF;
            PRAGMA threads = 2;
            BEGIN;
            CREATE TABLE changes (line INTEGER, collection TEXT, key TEXT, document BLOB);""";

    private static final String FIRST_DUPLICATE = """
            SELECT collection, key, earlier, line FROM (
              SELECT collection, key, line, lag(line) OVER (PARTITION BY collection, key ORDER BY line) AS earlier
              FROM changes)
            WHERE earlier IS NOT NULL ORDER BY line LIMIT 1""";

    /** A document of this size has pages of its own, so it gains nothing from being in a run. */
    private static final int LARGE_DOCUMENT = 64 << 10;

    private final Path file;
    private final Sql scratch;
    private boolean sealed;
    private ChangeRun filling = new ChangeRun();
    private ChangeRun spare = new ChangeRun();

    /** Until this is done, the connection and the spare run belong to the other thread. */
    private CompletableFuture<?> writing = CompletableFuture.completedFuture(null);

    StagingFile(Path file) {
        this.file = file;
        try {
            scratch = new Sql(file);
        } catch (SQLException e) {
            JournalFolder.tryDelete(file);
            throw Failures.explained(file, e);
        }
        try {
            scratch.script(CREATE);
        } catch (SQLException e) {
            close();
            throw Failures.explained(file, e);
        }
    }

    void add(Change change, long line) {
        if (sealed) {
            throw new IllegalStateException("no change may be added to a staging that has been read");
        }
        if (change instanceof Change.Put put && put.document().size() >= LARGE_DOCUMENT) {
            write(Runnable::run, sql -> Records.insert("INSERT INTO changes VALUES (?, ?, ?, ?)", line, change, sql));
            awaitWriting();
            return;
        }
        while (!filling.add(change, line)) {
            ChangeRun full = filling;
            write(task -> new Thread(task, "fanstore-staging").start(), full::moveTo);
            filling = spare;
            spare = full;
        }
    }

    /**
     * Completes the file, so that other connections can read it. Further calls end as the first did.
     *
     * @throws DuplicateKeyException if two changes are to one record
     */
    void seal() {
        if (!sealed) {
            sealed = true;
            write(Runnable::run, sql -> {
                filling.moveTo(sql);
                sql.script("COMMIT");
                index(sql);
            });
        }
        awaitWriting();
    }

    @Override
    public void close() {
        writing.exceptionally(failure -> null).join();
        try {
            scratch.close();
        } catch (SQLException e) {
            // Nothing in it is needed, and a failure here would make a commit that succeeded look as if it had failed.
        } finally {
            JournalFolder.tryDelete(file);
        }
    }

    private static void index(Sql sql) throws SQLException {
        try {
            sql.script("CREATE UNIQUE INDEX changes_by_id ON changes (collection, key)");
        } catch (SQLException e) {
            if (e.getErrorCode() != SQLiteErrorCode.SQLITE_CONSTRAINT.code) {
                throw e;
            }
            throw sql.first(
                            FIRST_DUPLICATE,
                            row -> new DuplicateKeyException(
                                    new RecordId(row.getString(1), row.getString(2)), row.getLong(3), row.getLong(4)))
                    .orElseThrow();
        }
    }

    /** Starts a write once the one before has ended. After one has failed, every later call throws that failure. */
    private void write(Executor thread, Database.Update update) {
        awaitWriting();
        writing = CompletableFuture.runAsync(
                () -> {
                    try {
                        update.in(scratch);
                    } catch (SQLException e) {
                        throw Failures.explained(file, e);
                    }
                },
                thread);
    }

    private void awaitWriting() {
        try {
            writing.join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }
}
