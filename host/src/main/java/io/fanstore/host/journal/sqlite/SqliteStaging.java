package io.fanstore.host.journal.sqlite;

import io.fanstore.api.Change;
import io.fanstore.api.Commit;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.host.journal.Staging;
import java.nio.file.Path;
import java.sql.SQLException;

/** Gathers changes in a scratch database, which is never synced, and copies them into the journal in key order. */
final class SqliteStaging implements Staging {

    // A row with no sequence number gets the highest so far plus one.
    private static final String COPY = """
            REPLACE INTO main.records (collection, key, document)
            SELECT collection, key, document FROM staging.changes AS change %s ORDER BY collection, key""";

    private static final String UNLESS_NEWER = """
            WHERE NOT EXISTS (SELECT 1 FROM main.records AS newer
              WHERE newer.collection = change.collection AND newer.key = change.key AND newer.seq > ?)""";

    private static final String FIRST_DUPLICATE = """
            SELECT collection, key, earlier, line FROM (
              SELECT collection, key, line, lag(line) OVER (PARTITION BY collection, key ORDER BY line) AS earlier
              FROM changes)
            WHERE earlier IS NOT NULL ORDER BY line LIMIT 1""";

    private final Path file;
    private final SqliteJournal journal;
    private final Sql scratch;

    SqliteStaging(Path file, SqliteJournal journal) {
        this.file = file;
        this.journal = journal;
        try {
            scratch = new Sql(file);
        } catch (SQLException e) {
            JournalFolder.tryDelete(file);
            throw Failures.explained(file, e);
        }
        try {
            scratch.script("""
                    PRAGMA journal_mode = OFF;
                    PRAGMA synchronous = OFF;
                    BEGIN;
                    CREATE TABLE changes (line INTEGER, collection TEXT, key TEXT, document BLOB);""");
        } catch (SQLException e) {
            close();
            throw Failures.explained(file, e);
        }
    }

    @Override
    public void add(Change change, long line) {
        try {
            Records.insert("INSERT INTO changes VALUES (?, ?, ?, ?)", line, change, scratch);
        } catch (SQLException e) {
            throw Failures.explained(file, e);
        }
    }

    @Override
    public Commit commit() {
        return copy((head, sql) -> copyAfter(head, sql, ""));
    }

    @Override
    public Commit commitRestoring(Position source, long asOf) {
        return copy((head, sql) -> {
            long last = head == asOf ? copyAfter(head, sql, "") : copyAfter(head, sql, UNLESS_NEWER, asOf);
            sql.update("UPDATE store SET restored_from = ?, restored_at = ?", source.toString(), last);
            return last;
        });
    }

    @Override
    public void close() {
        try {
            scratch.close();
        } catch (SQLException e) {
            // Nothing in it is needed, and a failure here would make a commit that succeeded look as if it had failed.
        } finally {
            JournalFolder.tryDelete(file);
        }
    }

    private Commit copy(History.Addition addition) {
        seal();
        if (Thread.currentThread().isInterrupted()) {
            throw new StorageException("cancelled, and nothing was written");
        }
        return journal.database().exclusively(sql -> {
            sql.update("ATTACH ? AS staging", Sql.uri(file) + "?immutable=1");
            try {
                return journal.extend(addition);
            } finally {
                sql.update("DETACH staging");
            }
        });
    }

    private static long copyAfter(long head, Sql sql, String filter, Object... parameters) throws SQLException {
        // After a gap no row has the head's number. A placeholder makes SQLite count on from there.
        sql.update("INSERT OR IGNORE INTO main.records VALUES (?, '', '', NULL)", head);
        long copied = sql.update(COPY.formatted(filter), parameters);
        sql.update("DELETE FROM main.records WHERE collection = '' AND key = ''");
        return head + copied;
    }

    /** Sorts the changes, which also brings duplicates together. */
    private void seal() {
        try {
            scratch.script("CREATE INDEX changes_by_id ON changes (collection, key); COMMIT");
            if (scratch.number("SELECT 1 FROM changes GROUP BY collection, key HAVING count(*) > 1") == 1) {
                throw scratch.first(
                                FIRST_DUPLICATE,
                                row -> new DuplicateKeyException(
                                        new RecordId(row.getString(1), row.getString(2)),
                                        row.getLong(3),
                                        row.getLong(4)))
                        .orElseThrow();
            }
        } catch (SQLException e) {
            throw Failures.explained(file, e);
        }
    }
}
