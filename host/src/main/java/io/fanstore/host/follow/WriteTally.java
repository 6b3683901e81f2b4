package io.fanstore.host.follow;

import java.time.Duration;
import java.util.Arrays;

/** The bytes that a back end has written: in all, and lately. Times are like those of {@link System#nanoTime}. */
final class WriteTally {

    private static final Duration SLOT = Duration.ofSeconds(5);

    /** Five minutes in all, so that the average spans several rounds of a follower that rests for a minute. */
    private final long[] slots = new long[60];

    private final long started;
    private long latestSlot;
    private long total;

    WriteTally(long now) {
        this.started = now;
    }

    synchronized void add(long bytes, long now) {
        moveTo(now);
        slots[(int) (latestSlot % slots.length)] += bytes;
        total += bytes;
    }

    synchronized long total() {
        return total;
    }

    /** Between writes this changes only once a slot, so the holder of a shared copy seldom has to report it. */
    synchronized long perSecond(long now) {
        moveTo(now);
        return Arrays.stream(slots).sum() / (Math.min(latestSlot + 1, slots.length) * SLOT.toSeconds());
    }

    private void moveTo(long now) {
        long slot = Math.max(latestSlot, (now - started) / SLOT.toNanos());
        for (long next = Math.max(latestSlot, slot - slots.length) + 1; next <= slot; next++) {
            slots[(int) (next % slots.length)] = 0;
        }
        latestSlot = slot;
    }
}
