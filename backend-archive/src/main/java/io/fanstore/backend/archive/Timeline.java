package io.fanstore.backend.archive;

import io.fanstore.api.backend.Moment;
import io.fanstore.api.backend.TimeRange;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The times that a manifest keeps. Each belongs to one generation, and a repair may have left a gap between two. */
record Timeline(Manifest manifest, Bucket bucket) {
    static final int PAGE = 50_000;

    /** The times of one generation: from {@code from} on, and before {@code until}. */
    private record Span(long from, long until, Optional<ClosedGeneration> closed) {}

    Moment momentAt(long time) throws IOException {
        List<Run> runs = runsAt(time);
        // The last time is in the last run, or in several if its round had several passes.
        long start = runs.get(runs.size() - 1).from();
        List<Run> latest = runs.stream().filter(run -> run.to() >= start).toList();
        return Times.lastUpTo(time, latest, bucket);
    }

    /** Returns the runs that add up to the state at a time, oldest first. */
    List<Run> runsAt(long time) throws IOException {
        Span span = spans().stream()
                .filter(one -> one.from() <= time && time < one.until())
                .findFirst()
                .orElseThrow(() -> notKept(time));
        return generation(span).runs().stream()
                .filter(run -> run.from() <= time)
                .toList();
    }

    /** Returns a page of the times from this one on, all of the first generation that has any. */
    List<Moment> history(long from) throws IOException {
        for (Span span : spans()) {
            if (from < span.until()) {
                List<Run> runs = generation(span).runs().stream()
                        .filter(run -> from <= run.to() && run.from() < span.until())
                        .toList();
                List<Moment> page = page(runs, from, span.until());
                if (!page.isEmpty()) {
                    return page;
                }
            }
        }
        return List.of();
    }

    private List<Moment> page(List<Run> runs, long from, long until) throws IOException {
        var page = new ArrayList<Moment>();
        try (var times = new Times(runs, bucket)) {
            for (Moment next = times.next(); next != null && page.size() < PAGE; next = times.next()) {
                long time = next.time().toEpochMilli();
                if (from <= time && time < until) {
                    page.add(next);
                }
            }
        }
        return page;
    }

    private List<Span> spans() {
        return Stream.concat(
                        manifest.earlier().stream()
                                .filter(closed -> !closed.isEmpty())
                                .map(closed -> new Span(closed.from(), closed.until(), Optional.of(closed))),
                        manifest.current().map(open -> new Span(open.from(), Mark.NOW, Optional.empty())).stream())
                .toList();
    }

    private Generation generation(Span span) throws IOException {
        return span.closed().isPresent()
                ? span.closed().get().read(bucket)
                : manifest.current().orElseThrow();
    }

    /** Returns the times that it has, with neighbouring generations joined. It reads no file. */
    List<TimeRange> ranges() {
        var ranges = new ArrayList<TimeRange>();
        List<Span> spans = spans();
        int first = 0;
        for (int i = 0; i < spans.size(); i++) {
            long until = spans.get(i).until();
            if (i + 1 == spans.size() || spans.get(i + 1).from() != until) {
                ranges.add(new TimeRange(
                        Instant.ofEpochMilli(spans.get(first).from()),
                        until == Mark.NOW ? Instant.MAX : Instant.ofEpochMilli(until)));
                first = i + 1;
            }
        }
        return ranges;
    }

    private Instant lastTimeOf(TimeRange range) {
        return range.until().equals(Instant.MAX)
                ? Instant.ofEpochMilli(manifest.current().orElseThrow().lastTime())
                : range.until().minusMillis(1);
    }

    private IOException notKept(long time) {
        List<String> ranges = ranges().stream()
                .map(range -> "from %s to %s".formatted(range.from(), lastTimeOf(range)))
                .toList();
        return new IOException("it does not have the time %s: it has %s"
                .formatted(
                        Instant.ofEpochMilli(time),
                        ranges.isEmpty() ? "no times yet" : "those " + String.join(", and ", ranges)));
    }
}
