package io.fanstore.host.support;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;

/** Lets threads wait for a condition that other threads bring about. Signalling is nearly free when nobody waits. */
public final class Signal {

    /** Long enough to mean for ever, and short enough to add to a time in nanoseconds. */
    public static final Duration FOREVER = Duration.ofDays(36_500);

    private final AtomicInteger waiters = new AtomicInteger();

    /** Says that a condition may have changed. */
    public void signal() {
        if (waiters.get() > 0) {
            synchronized (this) {
                notifyAll();
            }
        }
    }

    /** Waits until a condition holds or the time is up, and tells whether it holds. The condition must not block. */
    public boolean await(BooleanSupplier condition, Duration timeout) throws InterruptedException {
        long left = (timeout.compareTo(FOREVER) < 0 ? timeout : FOREVER).toNanos();
        long deadline = System.nanoTime() + left;
        waiters.incrementAndGet();
        try {
            synchronized (this) {
                while (!condition.getAsBoolean()) {
                    if (left <= 0) {
                        return false;
                    }
                    NANOSECONDS.timedWait(this, left);
                    left = deadline - System.nanoTime();
                }
                return true;
            }
        } finally {
            waiters.decrementAndGet();
        }
    }
}
