package io.fanstore.backend.archive;

/**
 * The sizes that decide when files are merged.
 *
 * @param segmentBytes about how much goes into one segment, before it is packed
 * @param runsToJoin the least number of runs that are joined at once
 */
record Tuning(int segmentBytes, int runsToJoin) {
    static final Tuning DEFAULT = new Tuning(8 << 20, 8);
}
