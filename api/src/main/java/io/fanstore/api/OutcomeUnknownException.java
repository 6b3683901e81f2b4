package io.fanstore.api;

/**
 * A write may or may not have been made, because the journal failed while it was being committed. Even a write that
 * cannot be read now may appear after a restart. Writing the same records again is safe.
 *
 * @since 1.1
 */
public final class OutcomeUnknownException extends StorageException {
    /** Says what failed, and keeps the fault behind it. */
    public OutcomeUnknownException(String message, Throwable cause) {
        super(message, cause);
    }
}
