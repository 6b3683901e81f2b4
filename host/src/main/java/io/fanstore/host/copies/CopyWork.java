package io.fanstore.host.copies;

import io.fanstore.api.StorageException;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.host.follow.FollowedCopy;
import io.fanstore.host.follow.Reasons;
import io.fanstore.host.support.Threads;
import java.io.IOException;

/** Work on one copy, whose failure is reported in the name of its back end. */
interface CopyWork<T> {
    T run() throws IOException, InterruptedException;

    static <T> T on(FollowedCopy copy, CopyWork<T> work) {
        try {
            return work.run();
        } catch (IOException e) {
            throw failure(copy, e);
        } catch (InterruptedException e) {
            throw Threads.cancelled(e);
        }
    }

    /** A copy in which damage has been seen is no longer called in sync. */
    static StorageException failure(FollowedCopy copy, IOException e) {
        String reason = Reasons.withAdvice(e, copy.name());
        if (e instanceof DamagedCopyException) {
            copy.noteMismatch(reason);
        }
        return new StorageException(copy.name() + ": " + reason, e);
    }
}
