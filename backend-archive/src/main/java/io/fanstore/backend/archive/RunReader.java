package io.fanstore.backend.archive;

import static java.util.Objects.requireNonNull;

import io.fanstore.api.RecordId;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** Goes forward through a run. It fetches a segment only when a line of it is really needed. */
final class RunReader {
    private final Bucket bucket;
    private final long time;
    /** The first is the one that is open, if any is. */
    private final Deque<Segment> segments;

    private @Nullable SegmentReader open;
    private @Nullable Line head;
    private Mark target = Mark.START;

    RunReader(Run run, Bucket bucket) {
        this.bucket = bucket;
        this.time = run.to();
        this.segments = new ArrayDeque<>(run.segments());
    }

    /** Returns the next line if it has been read already. */
    @Nullable
    Line head() {
        return head;
    }

    /** Returns a place that no further line lies before, or null at the end. It reads nothing. */
    @Nullable
    Mark lowerBound() {
        if (head != null) {
            return head.mark();
        }
        Segment next = segments.peek();
        if (next == null) {
            return null;
        }
        Mark first = Mark.first(next.first());
        return first.isBefore(target) ? target : first;
    }

    /** Reads on until it has the next line, or has left the present segment. */
    void read() throws IOException {
        if (open == null) {
            Segment segment = segments.element();
            boolean endsInThisCollection = segment.last()
                    .collection()
                    .equals(requireNonNull(lowerBound()).collection());
            String resumeKey = endsInThisCollection ? segment.last().key() + " " : null;
            open = new SegmentReader(segment.file().open(bucket, resumeKey), time);
        }
        do {
            head = open.next();
        } while (head != null && head.mark().isBefore(target));
        if (head == null) {
            leaveSegment();
        }
    }

    /** Passes over the lines before a place. It reads nothing. */
    void skipTo(Mark place) {
        if (head != null && !head.mark().isBefore(place)) {
            return;
        }
        head = null;
        target = target.isBefore(place) ? place : target;
        while (!segments.isEmpty() && isPassed(segments.element().last())) {
            leaveSegment();
        }
    }

    private boolean isPassed(RecordId id) {
        return new Mark(id.collection(), id.key(), Long.MIN_VALUE).isBefore(target);
    }

    private void leaveSegment() {
        segments.remove();
        open = null;
    }
}
