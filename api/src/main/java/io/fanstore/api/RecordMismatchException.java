package io.fanstore.api;

/**
 * A stored document does not fit the Java record that it was to be read as. The message names the record and the field.
 *
 * @since 1.1
 */
public final class RecordMismatchException extends StorageException {
    /** Takes the message, and what the mapping failed with. */
    public RecordMismatchException(String message, Throwable cause) {
        super(message, cause);
    }
}
