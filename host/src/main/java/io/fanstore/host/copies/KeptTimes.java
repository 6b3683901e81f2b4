package io.fanstore.host.copies;

import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.api.backend.TimeRange;
import io.fanstore.host.follow.CopyHistory;
import io.fanstore.host.follow.FollowedCopy;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The times that a copy can go back to, for telling which of them a repair has given up.
 *
 * @param ranges oldest first; none for a copy that is no archive
 */
record KeptTimes(List<TimeRange> ranges) {

    static final KeptTimes NONE = new KeptTimes(List.of());

    /** An archive that is too damaged to tell may have had any time. */
    static final KeptTimes UNKNOWN = new KeptTimes(List.of(new TimeRange(Instant.MIN, Instant.MAX)));

    static KeptTimes of(FollowedCopy copy) throws IOException, InterruptedException {
        Optional<CopyHistory> past = copy.past();
        try {
            return past.isPresent() ? new KeptTimes(past.get().keptRanges()) : NONE;
        } catch (DamagedCopyException damage) {
            return UNKNOWN;
        }
    }

    /** Returns a sentence for each stretch of these times that a copy no longer has. */
    List<String> givenUpBy(FollowedCopy copy) throws IOException, InterruptedException {
        if (ranges.isEmpty()) {
            return List.of();
        }
        return missingFrom(of(copy)).stream()
                .map(times -> copy.name() + " has given up " + times)
                .toList();
    }

    /** Describes each stretch of these times that is not among the later ones. */
    List<String> missingFrom(KeptTimes later) {
        var missing = new ArrayList<String>();
        for (TimeRange range : ranges) {
            Instant from = range.from();
            for (TimeRange kept : later.ranges) {
                if (kept.until().isAfter(from) && kept.from().isBefore(range.until())) {
                    if (kept.from().isAfter(from)) {
                        missing.add(describe(from, kept.from()));
                    }
                    from = kept.until();
                }
            }
            if (from.isBefore(range.until())) {
                missing.add(describe(from, range.until()));
            }
        }
        return missing;
    }

    private static String describe(Instant from, Instant until) {
        String end = until.equals(Instant.MAX) ? "this repair" : until.toString();
        return from.equals(Instant.MIN) ? "all times before " + end : "the times from " + from + " until " + end;
    }
}
