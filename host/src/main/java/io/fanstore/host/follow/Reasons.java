package io.fanstore.host.follow;

import io.fanstore.api.StorageException;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.host.secrets.Secrets;
import java.io.IOException;
import java.nio.file.FileSystemException;

/** Puts a back end's failures in words that are fit to show. */
public final class Reasons {

    private static final int MAX_LENGTH = 1000;

    private Reasons() {}

    public static String of(Throwable failure) {
        boolean speaksForItself = failure.getMessage() != null
                && !(failure instanceof FileSystemException bare && bare.getReason() == null)
                && (failure instanceof IOException || failure instanceof StorageException);
        String text = speaksForItself ? String.valueOf(failure.getMessage()) : failure.toString();
        String line =
                Secrets.mask(text).replaceAll("\\s*\\p{Cc}[\\s\\p{Cc}]*", " ").strip();
        return line.length() <= MAX_LENGTH
                ? line
                : line.substring(0, line.offsetByCodePoints(0, line.codePointCount(0, MAX_LENGTH) - 1)) + "...";
    }

    public static String notKnownToBeComplete(String backend, String cause) {
        return "it is not known whether " + backend + " is complete: " + cause;
    }

    /** As {@link #of}, with the way out of damage. */
    public static String withAdvice(Throwable failure, String backend) {
        if (failure instanceof DamagedCopyException damage) {
            return of(damage) + ": run repair " + backend
                    + (damage.possiblyEdited() ? ", or restore " + backend + " to adopt the edit" : "");
        }
        return of(failure);
    }
}
