package io.fanstore.backend.archive;

import java.util.List;
import java.util.Optional;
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

    long bytes() {
        return segments.stream().mapToLong(Segment::bytes).sum();
    }

    Stream<StoredFile> files() {
        return Stream.concat(segments.stream().map(Segment::file), times.stream());
    }
}
