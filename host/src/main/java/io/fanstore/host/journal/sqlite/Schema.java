package io.fanstore.host.journal.sqlite;

import java.nio.file.Path;
import java.sql.SQLException;

/** The journal's tables, and the version of their format. */
final class Schema {

    /**
     * Each put rewrites some page of the index of keys. A long log lets one checkpoint stand for several of those, and the
     * cache, which is filled only as needed, spares reading them back.
     */
    static final String WRITER_SETTINGS = """
            PRAGMA journal_mode = WAL;
            PRAGMA synchronous = FULL;
            PRAGMA fullfsync = ON;
            PRAGMA wal_autocheckpoint = 16000;
            PRAGMA journal_size_limit = 80000000;
            PRAGMA cache_size = -16000;
            """;

    private static final int FIRST_FORMAT = 1;

    /** Adds {@code epochs.gap_after}, and its head may be the start of an epoch that has no record yet. */
    private static final int FORMAT_WITH_GAPS = 2;

    /** "FanS" in ASCII. */
    private static final int APPLICATION_ID = 0x46616E53;

    // The sequence number is the row id, so a write appends to the table, and what changed since is a range of it.
    private static final String TABLES = """
            CREATE TABLE records (
              seq INTEGER PRIMARY KEY, collection TEXT NOT NULL, key TEXT NOT NULL, document BLOB);
            CREATE UNIQUE INDEX records_by_id ON records (collection, key);
            CREATE INDEX tombstones ON records (seq, collection) WHERE document IS NULL;
            CREATE TABLE store (
              id TEXT NOT NULL, horizon INTEGER NOT NULL, restored_from TEXT, restored_at INTEGER);
            CREATE TABLE epochs (first_seq INTEGER PRIMARY KEY, id TEXT NOT NULL);
            CREATE TABLE backends (
              name TEXT PRIMARY KEY, type TEXT NOT NULL, tags TEXT NOT NULL, used INTEGER NOT NULL,
              position TEXT NOT NULL, doubt TEXT NOT NULL) WITHOUT ROWID;
            CREATE TABLE refusals (
              backend TEXT, seq INTEGER, reason TEXT NOT NULL, PRIMARY KEY (backend, seq)) WITHOUT ROWID;
            INSERT INTO store (id, horizon) VALUES (lower(hex(randomblob(10))), 0);
            INSERT INTO epochs VALUES (0, '0');
            """;

    private Schema() {}

    /** Refuses a file that is not to be touched, and tells whether it has yet to be set up. */
    static boolean check(Sql sql, Path file) throws SQLException {
        if (sql.number("SELECT count(*) FROM sqlite_schema") == 0) {
            return true;
        }
        if (sql.number("PRAGMA application_id") != APPLICATION_ID) {
            throw new Failures.DamagedException(file, "it is some other program's database");
        }
        long version = sql.number("PRAGMA user_version");
        if (version > FORMAT_WITH_GAPS) {
            throw new Failures.NewerFormatException(file, version, FORMAT_WITH_GAPS);
        }
        return false;
    }

    static void create(Sql sql) throws SQLException {
        sql.script(TABLES + "PRAGMA application_id = " + APPLICATION_ID + "; PRAGMA user_version = " + FIRST_FORMAT);
    }

    static boolean allowsGaps(Sql sql) throws SQLException {
        return sql.number("PRAGMA user_version") >= FORMAT_WITH_GAPS;
    }

    /** Raises the format. This waits for the first gap, so that Fanstore 1.0.0 can open any journal without one. */
    static void allowGaps(Sql sql) throws SQLException {
        if (!allowsGaps(sql)) {
            sql.script("ALTER TABLE epochs ADD COLUMN gap_after INTEGER; PRAGMA user_version = " + FORMAT_WITH_GAPS);
        }
    }
}
