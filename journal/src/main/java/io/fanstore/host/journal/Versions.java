package io.fanstore.host.journal;

import io.fanstore.api.Position;
import java.time.Instant;
import java.time.temporal.ChronoUnit;

/**
 * Keeps a version from ever naming two contents of one record.
 *
 * <p>A journal that was rebuilt or put back from a backup does not know which numbers were given out before. So it skips
 * to the present time in microseconds. No store takes a million writes a second for long, so that is above them all.
 */
public final class Versions {
    /** Covers the writes that were made after the last known number, should the clock have been set back. */
    private static final long MARGIN = 1_000_000;

    private Versions() {}

    /** Skips every number that an earlier journal can have given out. {@code known} is the highest that is known. */
    public static void skipPast(Journal journal, long known) {
        if (journal.gaps().failoverThatLost(known).isPresent()) {
            // The numbers were skipped when the standby took over.
            return;
        }
        long now = ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now());
        journal.skipTo(Math.max(now, Math.max(known, journal.head().sequence()) + MARGIN));
    }

    /** Skips if a copy of this store has seen higher numbers than the journal, which must then be an older one. */
    public static void skipPastCopy(Journal journal, Position copy) {
        Position head = journal.head();
        long seen = Positions.furthest(copy).sequence();
        if (head.sequence() > 0 && seen > head.sequence() && Positions.ofSameStore(head, copy)) {
            skipPast(journal, seen);
        }
    }
}
