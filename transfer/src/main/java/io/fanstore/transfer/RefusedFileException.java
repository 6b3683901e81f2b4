package io.fanstore.transfer;

import io.fanstore.api.InvalidRecordException;
import io.fanstore.api.StorageException;

/** A file is broken or ambiguous. The message gives the line and the cause, and leaves naming the file to the caller. */
public final class RefusedFileException extends StorageException {
    RefusedFileException(String message) {
        super(message);
    }

    /** Places a broken rule for keys or documents in the file. */
    RefusedFileException(long line, InvalidRecordException cause) {
        super("line " + line + ": " + cause.getMessage(), cause);
    }
}
