package io.fanstore.host.journal.sqlite;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Optional;

/**
 * Keeps SQLite's write-ahead log short, and notices a database file that does not belong with it. Only the thread that
 * has the writing connection may call it.
 *
 * <p>SQLite starts the log again only at a moment when no read is using it, which never comes while reads overlap. So
 * once the log is long, the writer waits for the reads that are under way. New reads are not held up.
 *
 * <p>SQLite also applies any log to any file, which corrupts a backup that is put back beside the log of a killed host.
 * So the first commit of each log raises {@code store.log_number}. Read with its log, a file then has the number that it
 * has when read alone, or one more. Fanstore 1.0.0 ignores that column.
 */
final class WriteAheadLog {

    /** Each put rewrites some page of the index of keys. A long log lets one checkpoint stand for several of those. */
    static final long LIMIT = 64 << 20;

    private static final Duration WAIT_FOR_READS = Duration.ofSeconds(2);
    private static final int MOST_WAITS = 10;

    private record Mark(String store, long number) {}

    private final OpenedFile file;
    private final Sql writer;
    private long checkpointAbove = LIMIT;

    /** The number that the next commit is to store, or 0 if the log has its number. */
    private long dueNumber;

    WriteAheadLog(Path database, Sql writer) {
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
        if (dueNumber > 0) {
            if (dueNumber == 1 && !hasNumberColumn()) {
                writer.script("ALTER TABLE store ADD COLUMN log_number INTEGER");
            }
            writer.update("UPDATE store SET log_number = ?", dueNumber);
        }
    }

    void afterCommit() {
        dueNumber = 0;
        long size = file.path().toFile().length();
        if (size > checkpointAbove) {
            // After a failure the next try comes later and waits longer, so that one slow read does not delay every
            // write.
            boolean restarted = restart(WAIT_FOR_READS.multipliedBy(Math.min(size / LIMIT, MOST_WAITS)));
            checkpointAbove = restarted ? LIMIT : size + LIMIT / 2;
        }
    }

    /** Moves the log into the database, so that the next commit begins a new one. Tells whether that could be done. */
    boolean restart() {
        return restart(WAIT_FOR_READS);
    }

    private boolean restart(Duration patience) {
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
            dueNumber = mark(writer).map(Mark::number).orElse(0L) + 1;
            return true;
        } catch (SQLException e) {
            // Every commit is safe in the log. A disk that is full or failing is reported by the write that meets it.
            return false;
        }
    }

    private boolean hasNumberColumn() throws SQLException {
        return writer.number("SELECT 1 FROM pragma_table_info('store') WHERE name = 'log_number'") == 1;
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
