package io.fanstore.api;

import java.security.SecureRandom;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/**
 * Makes UUIDs of version 7 (RFC 9562): 48 bits of time in milliseconds, a counter of 12 bits, and 62 random bits.
 *
 * <p>Each is higher than the one before, even if the clock goes back. A counter that runs over borrows the next
 * millisecond.
 */
final class NewKeys {
    static final NewKeys OF_THIS_PROCESS = new NewKeys(System::currentTimeMillis);

    private static final int COUNTER_BITS = 12;
    private static final long VERSION = 0x7000;
    private static final long VARIANT = 1L << 63;

    private final LongSupplier clock;
    private final SecureRandom random = new SecureRandom();

    /** The time and the counter of the latest key, as one number. */
    private final AtomicLong latest = new AtomicLong();

    NewKeys(LongSupplier clock) {
        this.clock = clock;
    }

    String next() {
        long now = clock.getAsLong() << COUNTER_BITS;
        long stamp = latest.updateAndGet(before -> Math.max(before + 1, now));
        long high = ((stamp >>> COUNTER_BITS) << 16) | VERSION | (stamp & ((1 << COUNTER_BITS) - 1));
        return new UUID(high, VARIANT | (random.nextLong() >>> 2)).toString();
    }
}
