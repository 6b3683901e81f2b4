package io.fanstore.host.journal.sqlite;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Keeps SQLite's write-ahead log short, and notices a database file that does not belong with it. Only the thread that
 * has the writing connection may call it.
 *
 * <p>SQLite starts the log again only at a moment when no read is using it, which never comes while reads overlap. So
 * once a {@link BackgroundCheckpoint} has copied most of a long log, the writer copies the rest and waits for the reads that
 * are under way. New reads are not held up.
 *
 * <p>SQLite also applies any log to any file, which corrupts a backup that is put back beside the log of a killed host.
 * So the first commit of each log raises {@code store.log_number}. Read with its log, a file then has the number that it
 * has when read alone, or one more.
 */
final class WriteAheadLog implements AutoCloseable {

    /** Writers wait for the copying of a log that grows past this. A longer file is cut back to it. */
    static final long LIMIT = 64 << 20;

    /** Copying begins here. A long log lets one checkpoint stand for several writes of the same page. */
    private static final long CHECKPOINT_AT = 32 << 20;

    private static final long LEEWAY = LIMIT - CHECKPOINT_AT;

    /** A page, and the header that it has in the log. */
    private static final int FRAME_BYTES = 4096 + 24;

    private static final Duration WAIT_FOR_READS = Duration.ofSeconds(2);
    private static final int MOST_WAITS = 10;

    private record Mark(String store, long number) {}

    private final Path database;
    private final OpenedFile file;
    private final Sql writer;
    private final Executor checkpoints;
    private @Nullable BackgroundCheckpoint background;
    private long size;
    private long checkpointAbove = CHECKPOINT_AT;

    /** The number that the next commit is to store, or 0 if the log has its number. */
    private long dueNumber;

    WriteAheadLog(Path database, Sql writer, Executor checkpoints) {
        this.checkpoints = checkpoints;
        this.database = database;
        this.file = OpenedFile.of(fileOf(database));
        this.writer = writer;
    }

    static Path fileOf(Path database) {
        return database.resolveSibling(database.getFileName() + "-wal");
    }

    /** Refuses a file that lies beside the log of some other. It must not be open, and neither is changed. */
    static void checkBelongsWith(Path database) throws SQLException {
        if (fileOf(database).toFile().length() == 0 || !Files.exists(database)) {
            return;
        }
        Optional<Mark> alone = readMark(database, "?immutable=1");
        if (alone.isPresent()) {
            Mark same = alone.get();
            Mark next = new Mark(same.store(), same.number() + 1);
            if (readMark(database, "?mode=ro")
                    .filter(withLog -> withLog.equals(same) || withLog.equals(next))
                    .isEmpty()) {
                throw new Failures.ForeignLogException(database);
            }
        }
    }

    OpenedFile file() {
        return file;
    }

    /** Is called inside each transaction. */
    void beforeCommit() throws SQLException {
        // SQLite begins a new log unasked when it finds the old one wholly copied.
        if (dueNumber == 0 && isLong() && background != null && background.hasCopiedAll()) {
            dueNumber = nextNumber();
        }
        if (dueNumber > 0) {
            writer.update("UPDATE store SET log_number = ?", dueNumber);
        }
    }

    void afterCommit() {
        dueNumber = 0;
        boolean wasLong = isLong();
        try {
            size = FRAME_BYTES
                    * writer.first("PRAGMA main.wal_checkpoint(NOOP)", row -> row.getLong(2))
                            .orElse(0L);
            if (isLong() && !wasLong) {
                background = background != null ? background : new BackgroundCheckpoint(database, checkpoints);
                background.start();
            }
        } catch (SQLException | IOException | OutOfMemoryError noConnectionOrThread) {
            // The commit stands. Without a background checkpoint, the next writer does all of the copying.
        }
    }

    /** Begins a new log once a long one has been copied, or when writers have outrun the copying. */
    void beforeTransaction() {
        boolean isBeingCopied = background != null && background.isRunning();
        if (isLong() && (!isBeingCopied || size > checkpointAbove + LEEWAY)) {
            // After a failure the next try comes later and waits longer. So a slow read does not delay every write.
            boolean restarted = restart(WAIT_FOR_READS.multipliedBy(Math.min(1 + size / LIMIT, MOST_WAITS)));
            checkpointAbove = restarted ? CHECKPOINT_AT : size + LIMIT / 2;
        }
    }

    /** Moves the log into the database, so that the next commit begins a new one. Tells whether that could be done. */
    boolean restart() {
        return restart(WAIT_FOR_READS);
    }

    /** Is called after the writing connection has been closed. */
    @Override
    public void close() throws SQLException {
        if (background != null) {
            background.close();
        }
    }

    private long nextNumber() throws SQLException {
        return mark(writer).map(Mark::number).orElse(0L) + 1;
    }

    private boolean isLong() {
        return size > checkpointAbove;
    }

    private boolean restart(Duration patience) {
        if (background != null) {
            background.await();
        }
        long deadline = System.nanoTime() + patience.toNanos();
        try {
            // In one long wait, SQLite can be stuck behind reads that began later. Each new try looks afresh.
            writer.setBusyTimeout(Duration.ofMillis(20));
            try {
                while (writer.number("PRAGMA main.wal_checkpoint(RESTART)") != 0) {
                    if (System.nanoTime() - deadline > 0) {
                        return false;
                    }
                }
            } finally {
                writer.setBusyTimeout(Sql.BUSY_TIMEOUT);
            }
            dueNumber = nextNumber();
            size = 0;
            return true;
        } catch (SQLException e) {
            // Every commit is safe in the log. A disk that is full or failing is reported by the write that meets it.
            return false;
        }
    }

    private static Optional<Mark> readMark(Path database, String options) throws SQLException {
        try (var sql = new Sql(database, options)) {
            // After a kill in a checkpoint, the file alone may be shorter than its header says. This lets SQLite read
            // it.
            sql.script("PRAGMA writable_schema = ON");
            return mark(sql);
        } catch (SQLException e) {
            if (Failures.isUnreadableContent(e)) {
                return Optional.empty();
            }
            throw e;
        }
    }

    private static Optional<Mark> mark(Sql sql) throws SQLException {
        // The inner query finds the column in the table if that has it, and otherwise in the outer query.
        return sql.first(
                "SELECT (SELECT id FROM store), (SELECT log_number FROM store) FROM (SELECT 0 AS log_number)",
                row -> new Mark(String.valueOf(row.getString(1)), row.getLong(2)));
    }
}
