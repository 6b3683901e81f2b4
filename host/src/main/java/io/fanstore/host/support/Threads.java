package io.fanstore.host.support;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.fanstore.api.StorageException;
import org.jspecify.annotations.Nullable;

/** The host's own threads. */
public final class Threads {

    private Threads() {}

    /** Makes a thread that neither keeps the process alive nor inherits anything from the one that asks for it. */
    public static Thread daemon(String name, Runnable work, @Nullable ClassLoader loader) {
        var thread = new Thread(null, work, "fanstore-" + name, 0, false);
        thread.setDaemon(true);
        thread.setContextClassLoader(loader);
        return thread;
    }

    /** Waits for a thread to end, until a time on {@link System#nanoTime}'s clock. */
    public static void join(Thread thread, long deadline) {
        try {
            NANOSECONDS.timedJoin(thread, deadline - System.nanoTime());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Turns an interrupt into the failure of the operation that it cancels. */
    public static StorageException cancelled(InterruptedException e) {
        Thread.currentThread().interrupt();
        return new StorageException("cancelled", e);
    }
}
