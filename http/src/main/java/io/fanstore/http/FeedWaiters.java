package io.fanstore.http;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.fanstore.api.Position;
import io.fanstore.api.PositionExpiredException;
import io.fanstore.api.Storage;
import io.fanstore.api.StorageException;
import java.time.Duration;

/**
 * Lets any number of requests wait for the next write. {@link Storage#changes} can wait, but it then reads the changed
 * document, and a copy of a large one for each request would fill the heap. So only one request at a time waits in the
 * store. It wakes the others when it returns.
 */
final class FeedWaiters {
    private final Storage storage;
    private boolean someoneIsInTheStore;

    FeedWaiters(Storage storage) {
        this.storage = storage;
    }

    /** Returns once the store is no longer at a position, or at the deadline, which is a value of {@code nanoTime}. */
    void awaitChange(Position seen, long deadline) {
        if (!takeOver(seen, deadline)) {
            return;
        }
        try {
            storage.changes(seen, 1, Duration.ofNanos(Math.max(0, deadline - System.nanoTime())));
        } catch (PositionExpiredException e) {
            // The store has changed. The caller's next read tells whether the client's own position has expired too.
        } finally {
            handOver();
        }
    }

    /** Sleeps while another request is in the store, and tells whether this one is to go there next. */
    private synchronized boolean takeOver(Position seen, long deadline) {
        try {
            while (deadline - System.nanoTime() > 0 && storage.position().equals(seen)) {
                if (!someoneIsInTheStore) {
                    someoneIsInTheStore = true;
                    return true;
                }
                NANOSECONDS.timedWait(this, deadline - System.nanoTime());
            }
            return false;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new StorageException("the wait was cancelled", e);
        }
    }

    private synchronized void handOver() {
        someoneIsInTheStore = false;
        notifyAll();
    }
}
