package io.fanstore.backend.archive;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Segments whose lines are in one order from the first to the last, with the changes of one kept time or of several.
 *
 * @param from its first time, in milliseconds since 1970
 * @param to its last time, which is that of every line that does not have its own
 * @param changes how many changes it was given
 * @param times the file that lists its times, if it was joined from other runs
 */
record Run(long from, long to, long changes, List<Segment> segments, Optional<StoredFile> times) {
    static Run at(long time, long changes, List<Segment> segments) {
        return new Run(time, time, changes, segments, Optional.empty());
    }

    static long bytesOf(List<Run> runs) {
        return runs.stream().mapToLong(Run::bytes).sum();
    }

    /** Returns the number of changes at each time of some runs. */
    static NavigableMap<Long, Long> timesOf(List<Run> runs, Bucket bucket) throws IOException {
        var times = new TreeMap<Long, Long>();
        for (Run run : runs) {
            Map<Long, Long> own = run.times.isPresent()
                    ? ArchiveJson.readTimes(run.times.get().readText(bucket))
                    : Map.of(run.to, run.changes);
            own.forEach((time, changes) -> times.merge(time, changes, Long::sum));
        }
        return times;
    }

    long bytes() {
        return segments.stream().mapToLong(Segment::bytes).sum();
    }

    Stream<StoredFile> files() {
        return Stream.concat(segments.stream().map(Segment::file), times.stream());
    }
}
