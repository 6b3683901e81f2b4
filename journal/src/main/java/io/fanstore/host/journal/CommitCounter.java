package io.fanstore.host.journal;

import io.fanstore.api.admin.Statistics;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;

/** Counts commits, and sorts them by how long they took. */
public final class CommitCounter {

    private static final long[] BOUNDS_IN_MICROS = {
        100, 250, 500, 1_000, 2_500, 5_000, 10_000, 25_000, 50_000, 100_000, 250_000, 1_000_000, 10_000_000
    };

    private final long[] within = new long[BOUNDS_IN_MICROS.length];
    private long writes;
    private long commits;
    private long nanos;

    public synchronized void count(long writes, long nanos) {
        this.writes += writes;
        this.nanos += nanos;
        commits++;
        for (int i = within.length - 1; i >= 0 && nanos <= 1000 * BOUNDS_IN_MICROS[i]; i--) {
            within[i]++;
        }
    }

    public synchronized Statistics snapshot() {
        var histogram = new TreeMap<Duration, Long>();
        for (int i = 0; i < within.length; i++) {
            histogram.put(Duration.ofNanos(1000 * BOUNDS_IN_MICROS[i]), within[i]);
        }
        return new Statistics(writes, commits, Duration.ofNanos(nanos), histogram, Map.of());
    }
}
