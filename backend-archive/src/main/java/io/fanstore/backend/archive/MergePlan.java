package io.fanstore.backend.archive;

import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Decides which merge is due. Both rules keep the work in proportion to the changes, whatever the size of the store. */
record MergePlan(Tuning tuning, Duration keep) {
    /** Each join makes a line's run at least this many times larger, so a line is written again only a few times. */
    private static final int GROWTH = 4;

    /**
     * A new snapshot is due when the changes outweigh the old one, so that a read never goes through much more than twice the
     * store. It is also due when the old one has aged, because only whole generations expire.
     */
    Optional<Merge> snapshot(Generation generation, long now) {
        long threshold = Math.max(generation.snapshot().bytes(), (long) GROWTH * tuning.segmentBytes());
        boolean isDue = Run.bytesOf(generation.changes()) >= threshold || now - generation.from() > keep.toMillis() / 2;
        return isDue && generation.lastTime() > generation.from()
                ? Optional.of(Merge.of(0, generation.runs().size()))
                : Optional.empty();
    }

    /**
     * Finds the longest row of latest runs that has enough runs, none of which is large beside the rest.
     *
     * @param first the number of the first run that may be joined
     * @param maxBytes the most that they may have together
     */
    Optional<Merge> join(Generation generation, int first, long maxBytes) {
        List<Run> runs = generation.runs();
        Optional<Merge> longest = Optional.empty();
        long total = 0;
        long largest = 0;
        for (int from = runs.size() - 1; from >= first; from--) {
            long bytes = runs.get(from).bytes();
            total += bytes;
            largest = Math.max(largest, bytes);
            if (runs.size() - from >= tuning.runsToJoin() && largest * GROWTH <= total && total <= maxBytes) {
                longest = Optional.of(Merge.of(from, runs.size()));
            }
        }
        return longest;
    }
}
