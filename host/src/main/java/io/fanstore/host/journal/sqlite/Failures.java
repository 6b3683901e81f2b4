package io.fanstore.host.journal.sqlite;

import io.fanstore.api.OutcomeUnknownException;
import io.fanstore.api.StorageException;
import java.nio.file.Path;
import java.sql.SQLException;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteException;

/** Puts SQLite's failures into words for users. */
final class Failures {

    /** The file is not a sound journal. */
    static class DamagedException extends StorageException {
        DamagedException(Path file, String detail) {
            this("the journal " + file + " is damaged (" + detail + "): " + REBUILD);
        }

        private DamagedException(String message) {
            super(message);
        }
    }

    /** The file was put back from a backup, beside a log that belongs to another. */
    static final class ForeignLogException extends DamagedException {
        ForeignLogException(Path file) {
            super("the journal " + file
                    + " does not belong with the log beside it, as when it is put back after a crash:"
                    + " to use it as it is, stop the host and delete " + WriteAheadLog.fileOf(file) + "; or "
                    + REBUILD);
        }
    }

    /** A later Fanstore wrote the file, so this one must neither change nor replace it. */
    static final class NewerFormatException extends StorageException {
        NewerFormatException(Path file, long format, long known) {
            super("the journal %s is in format %d, and this Fanstore reads up to %d: upgrade Fanstore"
                    .formatted(file, format, known));
        }
    }

    private static final String REBUILD = "rebuild it from a back end with restore NAME --yes";

    private Failures() {}

    /** Tells whether a read failed for what is in the file, rather than for want of room or permission. */
    static boolean isUnreadableContent(SQLException e) {
        return switch (kindOf(e)) {
            // A missing table gives the plain error, and a length that is garbage gives one of the last two.
            case SQLITE_CORRUPT, SQLITE_NOTADB, SQLITE_ERROR, SQLITE_TOOBIG, SQLITE_NOMEM -> true;
            default -> is(e, SQLiteErrorCode.SQLITE_IOERR_READ) || is(e, SQLiteErrorCode.SQLITE_IOERR_CORRUPTFS);
        };
    }

    static DamagedException malformed(Path file) {
        return new DamagedException(file, "some of it is malformed");
    }

    static StorageException explainedAtOpening(Path file, SQLException e) {
        return kindOf(e) == SQLiteErrorCode.SQLITE_ERROR ? malformed(file) : explained(file, e);
    }

    /** A commit that could not be written is not in the log. After any other failure it may be, and a restart finds it. */
    static StorageException explainedAtCommit(Path file, SQLException e) {
        if (kindOf(e) == SQLiteErrorCode.SQLITE_FULL || is(e, SQLiteErrorCode.SQLITE_IOERR_WRITE)) {
            return explained(file, e);
        }
        return new OutcomeUnknownException(
                "the write may or may not have been made, because "
                        + explained(file, e).getMessage(),
                e);
    }

    /** Returns the failure for damage that SQLite itself does not notice. */
    static SQLException corrupt(String detail) {
        return new SQLiteException(detail, SQLiteErrorCode.SQLITE_CORRUPT);
    }

    static StorageException explained(Path file, SQLException e) {
        return switch (kindOf(e)) {
            case SQLITE_CORRUPT -> malformed(file);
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

    private static SQLiteErrorCode kindOf(SQLException e) {
        return SQLiteErrorCode.getErrorCode(e.getErrorCode() & 0xFF);
    }

    private static boolean is(SQLException e, SQLiteErrorCode exactCode) {
        return e instanceof SQLiteException failure && failure.getResultCode() == exactCode;
    }
}
