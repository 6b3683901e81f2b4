package io.fanstore.http;

/**
 * Tells whether the latest puts have all created their records, or all replaced them.
 *
 * <p>The answer to a put says which of the two it did, so its write has the condition that the record is absent, or that
 * it is present. A read tells which to try. But puts tend to come in runs of one kind, and within a run that read can
 * be saved. A wrong guess costs one refused write, and ends the run.
 */
final class RecentPuts {
    enum Trend {
        CREATING,
        REPLACING,
        MIXED
    }

    /** How many puts of one kind make a run. At worst, one put after each so many is guessed wrongly. */
    static final int RUN = 16;

    private boolean lastCreated;
    private int alike;

    synchronized Trend trend() {
        if (alike < RUN) {
            return Trend.MIXED;
        }
        return lastCreated ? Trend.CREATING : Trend.REPLACING;
    }

    synchronized void add(boolean created) {
        alike = created == lastCreated ? Math.min(RUN, alike + 1) : 1;
        lastCreated = created;
    }
}
