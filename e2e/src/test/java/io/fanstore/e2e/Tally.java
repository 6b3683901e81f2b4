package io.fanstore.e2e;

import java.util.Comparator;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;

/** Counts what happened in histories, so that a test can tell whether they tried what they were meant to. */
final class Tally {
    enum Outcome {
        WRITE_ACKNOWLEDGED,
        WRITE_LOST_AND_NAMED,
        READ,
        CONDITION_HELD,
        CONDITION_FAILED,
        CALL_REFUSED_WHILE_LOST,
        FEED_CHANGE,
        FEED_EXPIRED,
        COPY_IN_SYNC_COMPARED,
        COPY_IN_CONFLICT_REPAIRED
    }

    private final Map<Enum<?>, Long> counts = new ConcurrentSkipListMap<>(Comparator.comparing(Enum::name));

    void add(Enum<?> what) {
        counts.merge(what, 1L, Long::sum);
    }

    Map<Enum<?>, Long> counts() {
        return counts;
    }
}
