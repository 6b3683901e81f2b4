package io.fanstore.host.journal;

import java.util.List;
import java.util.Optional;

/**
 * The sequence numbers that a journal has skipped. With them, the distance between two numbers can be given in changes.
 *
 * @param gaps in rising order
 */
public record Gaps(List<Gap> gaps) {
    public static final Gaps NONE = new Gaps(List.of());

    /**
     * No change has a number that is above {@code after} and at most {@code upTo}.
     *
     * @param isFailover whether a standby of the database took over at {@code after}. The changes up to there are then known
     *     to be whole, and only changes with the gap's own numbers can have been lost.
     */
    public record Gap(long after, long upTo, boolean isFailover) {
        /** A gap that was made because the journal was rebuilt or put back. */
        public Gap(long after, long upTo) {
            this(after, upTo, false);
        }
    }

    public Gaps {
        gaps = List.copyOf(gaps);
    }

    /** Returns how many changes have a number that is above {@code after} and at most {@code upTo}. */
    public long changesBetween(long after, long upTo) {
        long changes = Math.max(0, upTo - after);
        for (Gap gap : gaps) {
            changes -= Math.max(0, Math.min(upTo, gap.upTo()) - Math.max(after, gap.after()));
        }
        return changes;
    }

    /** Returns the number that lies some changes before another, or 0 if there are not that many. */
    public long stepBack(long from, long changes) {
        long sequence = from - changes;
        for (int i = gaps.size() - 1; i >= 0; i--) {
            Gap gap = gaps.get(i);
            long end = Math.min(from, gap.upTo());
            if (gap.after() < end && sequence < end) {
                sequence -= end - gap.after();
            }
        }
        return Math.max(0, sequence);
    }

    /** Tells whether the change with this number, or one before it, may have been lost since it was made. */
    public boolean mayHaveLost(long sequence) {
        return gaps.stream().anyMatch(gap -> gap.upTo() > sequence && (!gap.isFailover() || sequence > gap.after()));
    }

    /** Returns the failover that has lost the change with this number, if one has. */
    public Optional<Gap> failoverThatLost(long sequence) {
        return gaps.stream()
                .filter(gap -> gap.isFailover() && gap.after() < sequence && sequence < gap.upTo())
                .findFirst();
    }
}
