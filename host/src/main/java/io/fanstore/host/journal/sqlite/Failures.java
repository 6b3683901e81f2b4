package io.fanstore.host.journal.sqlite;

import io.fanstore.api.StorageException;
import java.nio.file.Path;
import java.sql.SQLException;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteException;

/** Puts SQLite's failures into words for users. */
final class Failures {

    /** The file is not a sound journal. */
    static final class DamagedException extends StorageException {
        DamagedException(Path file, String detail) {
            super("the journal " + file + " is damaged (" + detail
                    + "): rebuild it from a back end with restore NAME --yes");
        }
    }

    /** A later Fanstore wrote the file, so this one must neither change nor replace it. */
    static final class NewerFormatException extends StorageException {
        NewerFormatException(Path file, long format, long known) {
            super("the journal %s is in format %d, and this Fanstore reads up to %d: upgrade Fanstore"
                    .formatted(file, format, known));
        }
    }

    private Failures() {}

    /** Returns the failure for damage that SQLite itself does not notice. */
    static SQLException corrupt(String detail) {
        return new SQLiteException(detail, SQLiteErrorCode.SQLITE_CORRUPT);
    }

    static StorageException explained(Path file, SQLException e) {
        return switch (SQLiteErrorCode.getErrorCode(e.getErrorCode() & 0xFF)) {
            case SQLITE_CORRUPT -> new DamagedException(file, "some of it is malformed");
            case SQLITE_NOTADB -> new DamagedException(file, "it is not a database");
            case SQLITE_FULL ->
                new StorageException(
                        "the disk that holds " + file + " is full, and nothing was written: make room and try again",
                        e);
            case SQLITE_IOERR ->
                new StorageException(
                        "the disk that holds " + file + " is full or failing: check it and try again (" + e.getMessage()
                                + ")",
                        e);
            case SQLITE_READONLY, SQLITE_CANTOPEN, SQLITE_PERM ->
                new StorageException(file + " cannot be written: check its permissions and those of its folder", e);
            default -> new StorageException("the journal " + file + " failed: " + e.getMessage(), e);
        };
    }
}
