package io.fanstore.backend.archive;

import io.fanstore.api.Change;
import io.fanstore.api.Position;
import io.fanstore.api.backend.DamagedCopyException;
import java.io.IOException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A copy that keeps its past, in a bucket. One thread at a time may use it. */
final class Archive {
    private record Term(String store, long number) {}

    private final Bucket bucket;
    private final Duration keep;
    private final Tuning tuning;
    private final InstantSource clock;
    private final ManifestFile file;
    private final Merger merger;
    private Optional<Term> term = Optional.empty();
    /** The position last returned or written. If the copy has another at the next write, it was replaced. */
    private Optional<Position> reported = Optional.empty();

    private @Nullable StateReader lastReader;
    private boolean hasMetDamage;

    Archive(Bucket bucket, Duration keep, Tuning tuning, InstantSource clock) {
        this.bucket = bucket;
        this.keep = keep;
        this.tuning = tuning;
        this.clock = clock;
        this.file = new ManifestFile(bucket);
        this.merger = new Merger(bucket, new MergePlan(tuning, keep));
    }

    Position position() throws IOException {
        // The host asks every few seconds, so a scan that was given up does not hold its segments for long.
        lastReader = null;
        reported = Optional.of(file.read().header().position());
        return reported.get();
    }

    /** Commits a page, and with {@code isKept} keeps the resulting state under the present time. */
    void apply(List<Change> changes, Position position, boolean isKept) throws IOException {
        Manifest read = readToWrite();
        if (reported.isPresent() && !reported.get().equals(read.header().position())) {
            throw bucket.changedMeanwhile();
        }
        long now = clock.millis();
        List<Line> lines = changes.stream().map(Line::of).toList();
        long bytes = lines.stream().mapToLong(Line::size).sum();
        commit(read, position, (before, uploads) -> {
            // Merging comes first, or it would fetch the page that has just been sent.
            Manifest merged = bytes > 0 || isKept ? merger.merge(before, bytes, now, uploads) : before;
            Manifest after = merged.withPage(store(lines, uploads), lines.size());
            return isKept ? after.keptAt(now).keepingFrom(now - keep.toMillis()) : after;
        });
    }

    /** Says that a call has met damage. Looking for it means reading the whole past, so a salvage does that only then. */
    void noteDamage() {
        hasMetDamage = true;
    }

    /** Gives up what is damaged, but only for a position from which the host sends everything that is then missing. */
    void salvage(Position position) throws IOException {
        if (position.sequence() > 0 || !hasMetDamage) {
            commit(readToWrite(), position, (before, uploads) -> before);
            return;
        }
        try {
            file.read();
        } catch (DamagedCopyException manifestIsLost) {
            file.beginAnew();
        }
        commit(readToWrite(), position, (before, uploads) -> new Inspection(before, bucket).withoutDamage(uploads));
        hasMetDamage = false;
    }

    StateReader present() throws IOException {
        return reader(file.read().presentRuns(), Mark.NOW);
    }

    StateReader at(long time) throws IOException {
        return reader(timeline().runsAt(time), time);
    }

    Timeline timeline() throws IOException {
        return new Timeline(file.read(), bucket);
    }

    Optional<String> checkPast(String from) throws IOException {
        return new Inspection(file.read(), bucket).check(from);
    }

    void takeOver(String store, long number) throws IOException {
        term = Optional.of(new Term(store, number));
        reported = Optional.empty();
        try {
            Manifest read = readToWrite();
            commit(read, read.header().position(), (before, uploads) -> before);
        } catch (DamagedCopyException manifestIsLost) {
            // Nobody can write until a repair, which has to get through, and which stores the term.
        }
    }

    void release() throws IOException {
        lastReader = null;
        reported = Optional.empty();
        bucket.release();
    }

    private Manifest readToWrite() throws IOException {
        Manifest manifest = file.read();
        if (term.filter(mine -> manifest.header().terms().getOrDefault(mine.store(), 0L) > mine.number())
                .isPresent()) {
            throw new IOException("another host has taken " + bucket.describe("") + " over");
        }
        return manifest;
    }

    private void commit(Manifest read, Position position, ManifestFile.Edit edit) throws IOException {
        lastReader = null;
        file.commit(read, (before, uploads) -> {
            Manifest after = edit.of(before, uploads);
            Manifest.Header header = after.header().at(position);
            return after.with(term.map(mine -> header.withTerm(mine.store(), mine.number()))
                    .orElse(header));
        });
        reported = Optional.of(position);
    }

    private List<Segment> store(List<Line> lines, Uploads uploads) throws IOException {
        var segments = new ArrayList<Segment>();
        for (Iterator<Line> left = lines.iterator(); left.hasNext(); ) {
            try (var writer = new SegmentWriter(false)) {
                for (long bytes = 0; left.hasNext() && bytes < tuning.segmentBytes(); ) {
                    Line line = left.next();
                    writer.add(line);
                    bytes += line.size();
                }
                segments.addAll(writer.finish(uploads));
            }
        }
        return segments;
    }

    private StateReader reader(List<Run> runs, long time) {
        if (lastReader == null || !lastReader.reads(runs, time)) {
            lastReader = new StateReader(runs, time, bucket);
        }
        return lastReader;
    }
}
