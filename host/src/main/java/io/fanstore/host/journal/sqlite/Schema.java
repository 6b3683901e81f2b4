package io.fanstore.host.journal.sqlite;

import java.nio.file.Path;
import java.sql.SQLException;

/** The journal's tables, and the version of their format. */
final class Schema {

    /** The settings of each connection that writes to the file. */
    static final String DURABLE = "PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;";

    /** {@link WriteAheadLog} makes the checkpoints. The cache, filled only as needed, spares reading the table of keys. */
    private static final String WRITER_SETTINGS = "PRAGMA journal_mode = WAL;" + DURABLE + """
            PRAGMA wal_autocheckpoint = 0;
            PRAGMA cache_size = -48000;
            PRAGMA journal_size_limit =\s""" + WriteAheadLog.LIMIT;

    /** Format 2 added {@code epochs.gap_after}. Format 3 has the table {@code keys} in place of an index of the records. */
    private static final int FORMAT = 3;

    private static final String KEYS =
            "CREATE TABLE keys (collection TEXT, key TEXT, seq INTEGER, PRIMARY KEY (collection, key)) WITHOUT ROWID";

    /** "FanS" in ASCII. */
    private static final int APPLICATION_ID = 0x46616E53;

    // ReadableCopy relies on the order of these statements, which decides the first page of each table.
    // The sequence number is the row id, so a write appends to the table, and what changed since is a range of it.
    private static final String TABLES = """
            CREATE TABLE records (
              seq INTEGER PRIMARY KEY, collection TEXT NOT NULL, key TEXT NOT NULL, document BLOB);
            """ + KEYS + ";" + """
            CREATE INDEX tombstones ON records (seq, collection) WHERE document IS NULL;
            CREATE TABLE store (
              id TEXT NOT NULL, horizon INTEGER NOT NULL, restored_from TEXT, restored_at INTEGER,
              log_number INTEGER, keys_up_to INTEGER);
            CREATE TABLE epochs (first_seq INTEGER PRIMARY KEY, id TEXT NOT NULL, gap_after INTEGER);
            CREATE TABLE backends (
              name TEXT PRIMARY KEY, type TEXT NOT NULL, tags TEXT NOT NULL, used INTEGER NOT NULL,
              position TEXT NOT NULL, doubt TEXT NOT NULL) WITHOUT ROWID;
            CREATE TABLE refusals (
              backend TEXT, seq INTEGER, reason TEXT NOT NULL, PRIMARY KEY (backend, seq)) WITHOUT ROWID;
            INSERT INTO store (id, horizon) VALUES (lower(hex(randomblob(10))), 0);
            INSERT INTO epochs (first_seq, id) VALUES (0, '0');
            """;

    private Schema() {}

    /** Sets up the connection that writes, and the tables of a new or an older file. Any other kind of file is left untouched. */
    static void prepare(Sql writer, Path file) throws SQLException {
        boolean isNew = writer.number("SELECT count(*) FROM sqlite_schema") == 0;
        if (!isNew && writer.number("PRAGMA application_id") != APPLICATION_ID) {
            throw new Failures.DamagedException(file, "it is some other program's database");
        }
        long format = writer.number("PRAGMA user_version");
        if (format > FORMAT) {
            throw new Failures.NewerFormatException(file, format, FORMAT);
        }
        writer.script(WRITER_SETTINGS);
        if (isNew) {
            writer.script("BEGIN IMMEDIATE; %s PRAGMA application_id = %s; PRAGMA user_version = %s; COMMIT"
                    .formatted(TABLES, APPLICATION_ID, FORMAT));
        } else if (format < FORMAT) {
            migrate(writer);
        }
        // A first read opens the log, if the settings have only now switched it on.
        writer.number("PRAGMA user_version");
    }

    /**
     * Brings an older file up to date in one transaction, which changes only the file's first page. SQLite stores a unique index exactly
     * as it stores a table without row ids that has the same columns, so the old index becomes the table {@code keys} where it lies.
     */
    private static void migrate(Sql writer) throws SQLException {
        writer.script("BEGIN IMMEDIATE");
        addIfMissing("store", "log_number", writer);
        addIfMissing("store", "keys_up_to", writer);
        addIfMissing("epochs", "gap_after", writer);
        writer.script("PRAGMA writable_schema = ON");
        DamagedFile.require(1
                == writer.update(
                        "UPDATE sqlite_schema SET type = 'table', name = 'keys', tbl_name = 'keys', sql = ? WHERE name = 'records_by_id'",
                        KEYS));
        writer.script("PRAGMA user_version = %s; COMMIT; PRAGMA writable_schema = RESET".formatted(FORMAT));
        // This commit has given the log no number, so the log must not outlast it.
        writer.number("PRAGMA wal_checkpoint(TRUNCATE)");
    }

    private static void addIfMissing(String table, String column, Sql writer) throws SQLException {
        if (writer.number("SELECT 1 FROM pragma_table_info(?) WHERE name = ?", table, column) == 0) {
            writer.script("ALTER TABLE " + table + " ADD COLUMN " + column + " INTEGER");
        }
    }
}
