package io.fanstore.host.follow;

import java.time.Duration;

/**
 * How long the host waits for back ends, and how much it keeps for them.
 *
 * @param poll how often an idle back end is asked for its position
 * @param linger the least pause between rounds when nobody waits, during which changes gather
 * @param patience how long a call may take before its back end counts as failing
 * @param deadline how long a call may take before it is interrupted
 * @param grace how long a call may hold up the removal of its back end
 * @param firstRetry the pause after one failure, which doubles with each further one up to {@code poll}
 * @param tombstonesKept over how many of the latest changes tombstones are kept for applications that follow them
 * @param tombstonesHeld over how many of the latest changes they are kept at most, for back ends that are behind
 */
public record Limits(
        Duration poll,
        Duration linger,
        Duration patience,
        Duration deadline,
        Duration grace,
        Duration firstRetry,
        long tombstonesKept,
        long tombstonesHeld) {

    public static final Limits DEFAULT = new Limits(
            Duration.ofSeconds(5),
            Duration.ofMillis(50),
            Duration.ofSeconds(10),
            Duration.ofSeconds(60),
            Duration.ofSeconds(2),
            Duration.ofMillis(100),
            10_000,
            1_000_000);
}
