package io.fanstore.backend.archive;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Goes forward through several runs as through one. Of two lines with one record and one time, the later run's counts. */
final class MergedReader {
    private final List<RunReader> readers;

    /** Takes the runs oldest first. */
    MergedReader(List<Run> runs, Bucket bucket) {
        this.readers = runs.stream().map(run -> new RunReader(run, bucket)).toList();
    }

    /** Returns the next line without passing it, or null if there is none before {@code end}. */
    @Nullable
    Line peek(Mark end) throws IOException {
        return peek(readers, end);
    }

    /** Tells whether any run but the first has a line before {@code end}. */
    boolean hasChangesBefore(Mark end) throws IOException {
        return peek(readers.subList(1, readers.size()), end) != null;
    }

    void skipTo(Mark place) {
        for (RunReader reader : readers) {
            reader.skipTo(place);
        }
    }

    private static @Nullable Line peek(List<RunReader> readers, Mark end) throws IOException {
        while (true) {
            RunReader lowest = null;
            Mark bound = end;
            for (RunReader reader : readers) {
                Mark next = reader.lowerBound();
                if (next != null && (lowest == null ? next.isBefore(end) : !bound.isBefore(next))) {
                    lowest = reader;
                    bound = next;
                }
            }
            if (lowest == null) {
                return null;
            } else if (lowest.head() != null) {
                return lowest.head();
            }
            lowest.read();
        }
    }
}
