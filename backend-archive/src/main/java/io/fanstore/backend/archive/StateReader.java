package io.fanstore.backend.archive;

import static java.util.Objects.requireNonNull;

import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.api.backend.Entry;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Reads the records as they were at a time. It keeps its place, so the pages of a scan fetch each segment once. */
final class StateReader {
    private static final int PAGE_BYTES = 4 << 20;

    private final List<Run> runs;
    private final long time;
    private final Bucket bucket;
    private MergedReader lines;
    /** No line from here on has been passed. */
    private Mark place = Mark.START;

    StateReader(List<Run> runs, long time, Bucket bucket) {
        this.runs = runs;
        this.time = time;
        this.bucket = bucket;
        this.lines = new MergedReader(runs, bucket);
    }

    boolean reads(List<Run> otherRuns, long otherTime) {
        return time == otherTime && runs.equals(otherRuns);
    }

    Set<String> collections() throws IOException {
        var names = new TreeSet<String>();
        goTo(Mark.START);
        for (Line line = nextRecord(Mark.END); line != null; line = nextRecord(Mark.END)) {
            names.add(line.mark().collection());
            goTo(line.mark().nextCollection());
        }
        return names;
    }

    List<Entry> scan(String collection, String fromKey, int limit) throws IOException {
        Mark from = Mark.first(collection, fromKey);
        goTo(from);
        var page = new ArrayList<Entry>();
        try {
            for (long bytes = 0; page.size() < limit && bytes < PAGE_BYTES; ) {
                Line line = nextRecord(from.nextCollection());
                if (line == null) {
                    break;
                }
                page.add(new Entry(line.mark().key(), requireNonNull(line.document())));
                bytes += line.size();
            }
        } catch (DamagedCopyException damage) {
            // The next page begins at the damage, and reports it.
            if (page.isEmpty()) {
                throw damage;
            }
        }
        return page;
    }

    /** Returns the next record that existed at the time, and passes it. */
    private @Nullable Line nextRecord(Mark end) throws IOException {
        for (Line line = lines.peek(end); line != null; line = lines.peek(end)) {
            Mark mark = line.mark();
            if (mark.time() > time) {
                goTo(new Mark(mark.collection(), mark.key(), time));
            } else {
                goTo(mark.nextRecord());
                if (line.document() != null) {
                    return line;
                }
            }
        }
        return null;
    }

    private void goTo(Mark next) {
        if (next.isBefore(place)) {
            lines = new MergedReader(runs, bucket);
        }
        lines.skipTo(next);
        place = next;
    }
}
