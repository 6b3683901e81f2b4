package io.fanstore.host.journal.sqlite;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.concurrent.CompletableFuture;

/**
 * Copies the write-ahead log into the database on a thread of its own, while writers go on. They then have to stop only for
 * what they have written meanwhile. Only the thread that has the writing connection may call it.
 */
final class BackgroundCheckpoint implements AutoCloseable {

    /** Each pass copies what was written during the one before, which is less each time. */
    private static final int PASSES = 3;

    private final Sql sql;

    /** Closing any handle of a file cancels this process's locks on it, so this one stays open as long as the database. */
    private final RandomAccessFile file;

    private CompletableFuture<Void> running = CompletableFuture.completedFuture(null);

    BackgroundCheckpoint(Path database) throws SQLException, IOException {
        sql = new Sql(database, "?mode=rw");
        try {
            sql.script(Schema.DURABLE);
            file = new RandomAccessFile(database.toFile(), "rw");
        } catch (SQLException | IOException e) {
            sql.close();
            throw e;
        }
    }

    void start() {
        running = CompletableFuture.runAsync(this::copy, work -> {
            var thread = new Thread(work, "fanstore-checkpoint");
            thread.setDaemon(true);
            thread.start();
        });
    }

    boolean isRunning() {
        return !running.isDone();
    }

    /** Waits until no copying is under way. An interrupt is kept for later. */
    void await() {
        running.exceptionally(failure -> null).join();
    }

    @Override
    public void close() throws SQLException {
        await();
        try (file) {
            sql.close();
        } catch (IOException e) {
            // Nothing was written through that handle.
        }
    }

    private void copy() {
        try {
            for (int pass = 0; pass < PASSES; pass++) {
                sql.number("PRAGMA wal_checkpoint(PASSIVE)");
                // SQLite syncs only after a pass that no writer has overtaken. That would leave it all to the writers'
                // own.
                file.getFD().sync();
            }
        } catch (SQLException | IOException e) {
            // Every commit is safe in the log. The writers' own checkpoint meets the same fault.
        }
    }
}
