package io.fanstore.host.shell.commands;

/** A command's arguments do not fit together. */
public final class UsageException extends RuntimeException {

    public UsageException(String message) {
        super(message);
    }
}
