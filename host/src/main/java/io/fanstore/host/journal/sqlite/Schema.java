package io.fanstore.host.journal.sqlite;

import java.nio.file.Path;
import java.sql.SQLException;

/** The journal's tables, and the version of their format. */
final class Schema {

    /** {@link WriteAheadLog} makes the checkpoints. The cache, filled only as needed, spares reading the index of keys. */
    private static final String WRITER_SETTINGS = """
            PRAGMA journal_mode = WAL;
            PRAGMA synchronous = FULL;
            PRAGMA fullfsync = ON;
            PRAGMA wal_autocheckpoint = 0;
            PRAGMA cache_size = -16000;
            PRAGMA journal_size_limit =\s""" + WriteAheadLog.LIMIT;

    private static final int FIRST_FORMAT = 1;

    /** Adds {@code epochs.gap_after}, and its head may be the start of an epoch that has no record yet. */
    private static final int FORMAT_WITH_GAPS = 2;

    /** "FanS" in ASCII. */
    private static final int APPLICATION_ID = 0x46616E53;

    // ReadableCopy relies on the order of these statements, which decides the first page of each table.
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

    /** Sets up the connection that writes, and the tables of a new file. Any other kind of file is left untouched. */
    static void prepare(Sql writer, Path file) throws SQLException {
        boolean isNew = writer.number("SELECT count(*) FROM sqlite_schema") == 0;
        if (!isNew && writer.number("PRAGMA application_id") != APPLICATION_ID) {
            throw new Failures.DamagedException(file, "it is some other program's database");
        }
        long format = writer.number("PRAGMA user_version");
        if (format > FORMAT_WITH_GAPS) {
            throw new Failures.NewerFormatException(file, format, FORMAT_WITH_GAPS);
        }
        writer.script(WRITER_SETTINGS);
        if (isNew) {
            writer.script("BEGIN IMMEDIATE; %s PRAGMA application_id = %s; PRAGMA user_version = %s; COMMIT"
                    .formatted(TABLES, APPLICATION_ID, FIRST_FORMAT));
        }
        // A first read opens the log, if the settings have only now switched it on.
        writer.number("PRAGMA user_version");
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
