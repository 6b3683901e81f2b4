package io.fanstore.backend.jdbc;

import static java.util.Objects.requireNonNull;

import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.backend.disk.Folders;
import io.fanstore.backend.disk.LockFile;
import io.fanstore.backend.jdbc.Database.Access;
import io.fanstore.sql.Sql;
import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;

/**
 * A SQLite file.
 *
 * <p>The file is opened anew for each transaction and has no write-ahead log. So between transactions it is the whole
 * copy, and may be deleted, moved or overwritten with a backup.
 */
final class Sqlite implements Database {

    private final Path file;
    private final Path folder;
    private final Duration timeout;
    private final LockFile lock;
    private boolean syncsFolder = true;
    private boolean closed;

    Sqlite(Path file, Duration timeout) {
        this.file = file;
        this.folder = requireNonNull(file.getParent());
        this.timeout = timeout;
        this.lock = new LockFile(
                file.resolveSibling("." + file.getFileName() + ".lock"),
                user -> new IOException(file + " is in use by another back end: give this one a directory of its own"));
    }

    @Override
    public <T> T transaction(Access access, Work<T> work) throws IOException {
        // An empty database in memory stands in for a file that is not there and is not to be created.
        boolean onDisk = access == Access.CREATE || !Files.notExists(file);
        if (onDisk) {
            lock(access);
        }
        var config = new SQLiteConfig();
        config.setBusyTimeout(Math.toIntExact(timeout.toMillis()));
        config.setGetGeneratedKeys(false);
        config.setTransactionMode(
                access == Access.READ ? SQLiteConfig.TransactionMode.DEFERRED : SQLiteConfig.TransactionMode.IMMEDIATE);
        try (var connection = config.createConnection(onDisk ? url(file.toUri()) : "jdbc:sqlite::memory:")) {
            var sql = new Sql(connection);
            // EXTRA also syncs the folder after a commit, and fails where that is not possible.
            sql.run("PRAGMA synchronous = " + (syncsFolder ? "EXTRA" : "FULL"));
            // On macOS, a plain sync leaves the data in the disk's cache.
            sql.run("PRAGMA fullfsync = ON");
            if (!sql.text("PRAGMA encoding").equals(Optional.of("UTF-8"))) {
                throw new IOException(file + " is another program's database, in UTF-16: set another directory");
            }
            connection.setAutoCommit(false);
            T result = work.in(sql);
            // This commits, without beginning another transaction as commit() would.
            connection.setAutoCommit(true);
            return result;
        } catch (SQLException e) {
            throw explained(e);
        }
    }

    @Override
    public String sqlName(TableName table) {
        return table.sql("");
    }

    @Override
    public Optional<String> comment(Sql sql, TableName table) throws SQLException {
        return sql.text("SELECT sql FROM sqlite_master WHERE name = ? COLLATE NOCASE", table.table());
    }

    @Override
    public void create(Sql sql, TableName table, String columns, String comment) throws SQLException {
        sql.run("CREATE TABLE %s (/* %s */ %s)".formatted(sqlName(table), comment, columns));
    }

    @Override
    public String recordColumns() {
        return "collection TEXT NOT NULL CHECK (typeof(collection) = 'text'),"
                + " record_key TEXT NOT NULL CHECK (typeof(record_key) = 'text'), document TEXT NOT NULL";
    }

    @Override
    public String textFromBytes() {
        return "CAST(? AS TEXT)";
    }

    @Override
    public String documentUpTo(int bytes) {
        return "CASE WHEN octet_length(document) <= " + bytes + " THEN document END";
    }

    @Override
    public void checkConstraintsAtOnce(Sql sql) {
        // SQLite defers only foreign keys, and by default does not enforce them.
    }

    /** An expression in an index or a trigger that fails on a value has only the general error code. */
    @Override
    public boolean isRefusal(SQLException failure) {
        String message = String.valueOf(failure.getMessage());
        return is(failure, SQLiteErrorCode.SQLITE_CONSTRAINT)
                || is(failure, SQLiteErrorCode.SQLITE_MISMATCH)
                || (is(failure, SQLiteErrorCode.SQLITE_ERROR)
                        && (message.contains("malformed JSON") || message.contains("integer overflow")));
    }

    @Override
    public String place() throws IOException {
        return file.toRealPath().toString();
    }

    @Override
    public void setAsideIfCorrupt() throws IOException {
        try {
            if (transaction(Access.READ, sql -> sql.text("PRAGMA integrity_check(1)"))
                    .equals(Optional.of("ok"))) {
                return;
            }
        } catch (DamagedCopyException tooCorruptToCheck) {
            // A file that cannot even be checked is moved aside too.
        }
        Path aside = Files.createDirectories(file.resolveSibling(".aside"));
        Path folder = Files.createTempDirectory(aside, LocalDate.now(ZoneOffset.UTC) + "-");
        for (String suffix : List.of("-journal", "-wal", "-shm", "")) {
            String name = file.getFileName() + suffix;
            if (Files.exists(file.resolveSibling(name))) {
                Files.move(file.resolveSibling(name), folder.resolve(name));
            }
        }
    }

    @Override
    public void evictEarlierHolder(TableName terms, String store, long term) {
        // The lock on a file ends only with its process.
    }

    @Override
    public synchronized void close() {
        closed = true;
        try {
            lock.release();
        } catch (IOException releasedAnyway) {
            // Closing a file gives up its lock even if it reports an error.
        }
    }

    @Override
    public String toString() {
        return file.toString();
    }

    private synchronized void lock(Access access) throws IOException {
        if (closed) {
            throw new IOException("the connection to " + file + " is closed");
        }
        try {
            if (!lock.isHeld()) {
                Folders.create(folder);
                syncsFolder = Folders.sync(folder);
                lock.take();
            }
        } catch (FileSystemException readOnly) {
            if (access != Access.READ || !Files.isReadable(file)) {
                throw Folders.explained(readOnly);
            }
            lock.checkNoOtherHolder();
        }
    }

    private IOException explained(SQLException e) {
        if (is(e, SQLiteErrorCode.SQLITE_CORRUPT) || is(e, SQLiteErrorCode.SQLITE_NOTADB)) {
            return new DamagedCopyException(file + " is not a whole SQLite database: " + e.getMessage());
        }
        if (is(e, SQLiteErrorCode.SQLITE_BUSY)) {
            return new IOException(
                    "another program has kept %s locked for %d s: end its transaction"
                            .formatted(file, timeout.toSeconds()),
                    e);
        }
        return new IOException(file + ": " + e.getMessage(), e);
    }

    private static boolean is(SQLException e, SQLiteErrorCode code) {
        return e.getErrorCode() == code.code;
    }

    /**
     * Names the file by a URI, because the driver takes whatever follows a question mark in a plain path for options.
     * SQLite accepts no host in a URI, so the server of a Windows UNC path becomes the start of the path.
     */
    static String url(URI file) {
        String server = file.getRawAuthority();
        return "jdbc:sqlite:" + (server == null ? file : "file:////" + server + file.getRawPath());
    }
}
