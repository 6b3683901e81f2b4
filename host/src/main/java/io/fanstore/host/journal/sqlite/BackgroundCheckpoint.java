package io.fanstore.host.journal.sqlite;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * Copies the write-ahead log into the database on a thread of its own, while writers go on. They then have to stop only for
 * what they have written meanwhile. Only the thread that has the writing connection may call it.
 */
final class BackgroundCheckpoint implements AutoCloseable {

    /** Each pass copies what was written during the one before, which is less each time. */
    private static final int PASSES = 3;

    private final Executor executor;
    private final Sql sql;

    /** The writer's own connection cannot look at the log during a transaction. */
    private final Sql observer;

    /** Closing any handle of a file cancels this process's locks on it, so this one stays open as long as the database. */
    private final RandomAccessFile file;

    private CompletableFuture<Void> running = CompletableFuture.completedFuture(null);

    BackgroundCheckpoint(Path database, Executor executor) throws SQLException, IOException {
        this.executor = executor;
        this.sql = new Sql(database, "?mode=rw");
        Sql second = null;
        try {
            sql.script(Schema.DURABLE);
            second = new Sql(database, "?mode=rw");
            this.file = new RandomAccessFile(database.toFile(), "rw");
            this.observer = second;
        } catch (SQLException | IOException e) {
            try (Sql opened = second) {
                sql.close();
            }
            throw e;
        }
    }

    static void onNewThread(Runnable work) {
        var thread = new Thread(work, "fanstore-checkpoint");
        thread.setDaemon(true);
        thread.start();
    }

    /** Begins to copy the log, unless an earlier copying is still using the connection. */
    void start() {
        if (!isRunning()) {
            running = CompletableFuture.runAsync(this::copy, executor);
        }
    }

    /** Tells whether the database has every page that is in the log. */
    boolean hasCopiedAll() throws SQLException {
        return observer.first("PRAGMA wal_checkpoint(NOOP)", row -> row.getLong(2) == row.getLong(3))
                .orElseThrow();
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
        try (file;
                sql) {
            observer.close();
        } catch (IOException e) {
            // Nothing was written through that handle.
        }
    }

    private void copy() {
        try {
            for (int pass = 0; pass < PASSES; pass++) {
                sql.number("PRAGMA wal_checkpoint(PASSIVE)");
                // SQLite syncs only if nothing was written during the pass. Without this sync, the checkpoint that
                // writers wait for would have to bring all of these pages to the disk.
                file.getFD().sync();
            }
        } catch (SQLException | IOException e) {
            // Every commit is safe in the log. The writers' own checkpoint meets the same fault.
        }
    }
}
