package io.fanstore.api;

/**
 * A filter, a limit or a cursor breaks a rule.
 *
 * @since 1.1
 */
public final class InvalidQueryException extends StorageException {
    /** Names the rule. */
    public InvalidQueryException(String message) {
        super(message);
    }
}
