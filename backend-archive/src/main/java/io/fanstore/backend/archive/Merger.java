package io.fanstore.backend.archive;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Does a share of the merging with each write. The result is committed with that write, so merging has no commit of its own. */
final class Merger {
    /** For each byte that arrives, about this many must be merged to keep up. */
    private static final int WORK_PER_BYTE = 6;

    /** Where a step ended. Going on from there saves fetching the open segments again. */
    private record Paused(Merge merge, List<Run> inputs, MergedReader lines) {}

    /** A merge after one more step. */
    private record Progress(Merge merge, boolean isComplete) {}

    private final Bucket bucket;
    private final MergePlan plan;
    private final int segmentBytes;
    private @Nullable Paused paused;

    Merger(Bucket bucket, MergePlan plan) {
        this.bucket = bucket;
        this.plan = plan;
        this.segmentBytes = plan.tuning().segmentBytes();
    }

    /** Returns the manifest after as much merging as a write of this size pays for, and at least one step if one is due. */
    Manifest merge(Manifest before, long bytesWritten, long now, Uploads uploads) throws IOException {
        if (before.current().isEmpty()) {
            return before;
        }
        Manifest manifest = joinBehindLongMerge(before, uploads);
        for (long steps = 1 + WORK_PER_BYTE * bytesWritten / segmentBytes; steps > 0; steps--) {
            Generation generation = manifest.current().orElseThrow();
            Optional<Merge> due = manifest.merge()
                    .or(() -> plan.snapshot(generation, now))
                    .or(() -> plan.join(generation, 1, Long.MAX_VALUE));
            if (due.isEmpty()) {
                break;
            }
            Progress progress = resume(due.get(), due.get().inputs(generation), uploads);
            manifest = progress.isComplete()
                    ? complete(manifest.with(generation, Optional.empty()), progress.merge(), uploads)
                    : manifest.with(generation, Optional.of(progress.merge()));
        }
        return manifest;
    }

    /** Keeps small runs from piling up while a long merge is under way. They come after its inputs, whose numbers so stay. */
    private Manifest joinBehindLongMerge(Manifest manifest, Uploads uploads) throws IOException {
        Generation generation = manifest.current().orElseThrow();
        Optional<Merge> small =
                manifest.merge().flatMap(underWay -> plan.join(generation, underWay.to(), 2L * segmentBytes));
        if (small.isEmpty()) {
            return manifest;
        }
        List<Run> inputs = small.get().inputs(generation);
        var lines = new MergedReader(inputs, bucket);
        return complete(manifest, copy(small.get(), lines, Mark.END, Long.MAX_VALUE, uploads), uploads);
    }

    private Progress resume(Merge merge, List<Run> inputs, Uploads uploads) throws IOException {
        MergedReader lines = paused != null
                        && paused.merge().equals(merge)
                        && paused.inputs().equals(inputs)
                ? paused.lines()
                : new MergedReader(inputs, bucket);
        paused = null;
        merge.done().map(merge::after).ifPresent(lines::skipTo);
        Merge next = merge.makesSnapshot()
                ? stepOfSnapshot(merge, inputs.get(0), lines, uploads)
                : copy(merge, lines, Mark.END, segmentBytes, uploads);
        boolean isComplete = lines.peek(Mark.END) == null;
        paused = isComplete ? null : new Paused(next, inputs, lines);
        return new Progress(next, isComplete);
    }

    /** Takes over the old snapshot's segments for as long as nothing in them has changed, and then writes one. */
    private Merge stepOfSnapshot(Merge before, Run old, MergedReader lines, Uploads uploads) throws IOException {
        Merge merge = before;
        long bytesToRewrite = 0;
        for (Segment segment : old.segments()) {
            Mark next = merge.done().map(Mark::nextRecord).orElse(Mark.START);
            var last = new Mark(segment.last().collection(), segment.last().key(), old.to());
            if (last.isBefore(next)) {
                continue;
            }
            bytesToRewrite += segment.bytes();
            if (bytesToRewrite < segmentBytes / 4) {
                // A small segment is written together with the next, so that their number does not grow for ever.
                continue;
            }
            if (bytesToRewrite > segment.bytes()
                    || Mark.first(segment.first()).isBefore(next)
                    || lines.hasChangesBefore(last.nextRecord())) {
                return copy(merge, lines, last.nextRecord(), 3L * segmentBytes / 2, uploads);
            }
            merge = new Merge(merge.from(), merge.to(), Lists.append(merge.output(), segment), Optional.of(last));
            lines.skipTo(last.nextRecord());
            bytesToRewrite = 0;
        }
        return copy(merge, lines, Mark.END, segmentBytes, uploads);
    }

    /** Writes one segment, from the lines before {@code end} or from about {@code maxBytes} of them. */
    private static Merge copy(Merge merge, MergedReader lines, Mark end, long maxBytes, Uploads uploads)
            throws IOException {
        Optional<Mark> done = merge.done();
        try (var writer = new SegmentWriter(!merge.makesSnapshot())) {
            for (long bytes = 0; bytes < maxBytes; ) {
                Line line = lines.peek(end);
                if (line == null) {
                    break;
                }
                if (line.document() != null || !merge.makesSnapshot()) {
                    writer.add(line);
                }
                bytes += line.size();
                done = Optional.of(line.mark());
                lines.skipTo(merge.after(line.mark()));
            }
            return new Merge(merge.from(), merge.to(), Lists.concat(merge.output(), writer.finish(uploads)), done);
        }
    }

    /** Puts a merge's output in the place of its inputs. Those of a snapshot live on as a closed generation. */
    private Manifest complete(Manifest manifest, Merge merge, Uploads uploads) throws IOException {
        Generation generation = manifest.current().orElseThrow();
        List<Run> inputs = merge.inputs(generation);
        long to = inputs.get(inputs.size() - 1).to();
        Manifest result = manifest;
        Run run;
        if (merge.makesSnapshot()) {
            List<Run> latest = inputs.stream().filter(input -> input.to() == to).toList();
            run = Run.at(to, Times.lastUpTo(to, latest, bucket).changes(), merge.output());
            List<Run> before =
                    inputs.stream().filter(input -> input.from() < to).toList();
            result = manifest.withEarlier(
                    Lists.append(manifest.earlier(), ClosedGeneration.close(Generation.of(before), to, uploads)));
        } else {
            StoredFile times = Times.store(inputs, bucket, uploads);
            long changes = inputs.stream().mapToLong(Run::changes).sum();
            run = new Run(inputs.get(0).from(), to, changes, merge.output(), Optional.of(times));
        }
        return result.with(
                Generation.of(Lists.replace(generation.runs(), merge.from(), merge.to(), run)), manifest.merge());
    }
}
