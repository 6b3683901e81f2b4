package io.fanstore.host.follow;

import java.time.Duration;

/**
 * Limits how many rounds an archive gets while nobody waits for it, because in S3 each one costs money. A few may come close
 * together, so a quiet store has each of its states kept at once.
 */
final class RoundBudget {
    private static final int AT_ONCE = 5;

    private final long interval;
    /** When the rounds so far would have been made, had they come one for each interval. */
    private long paidUpAt;

    /** Times are those of {@link System#nanoTime}. */
    RoundBudget(Duration interval, long now) {
        this.interval = interval.toNanos();
        this.paidUpAt = now;
    }

    /** Counts a round, and returns how long the next must wait. Rounds that someone waited for never add up to a long debt. */
    Duration spend(long now) {
        long debt = Math.min(Math.max(0, paidUpAt - now) + interval, AT_ONCE * interval);
        paidUpAt = now + debt;
        return Duration.ofNanos(Math.max(0, debt - (AT_ONCE - 1) * interval));
    }
}
