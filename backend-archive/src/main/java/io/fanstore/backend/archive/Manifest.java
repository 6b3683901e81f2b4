package io.fanstore.backend.archive;

import io.fanstore.api.Position;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * All that an archive holds. Replacing this one file is the only commit, and a file that it does not lead to is garbage.
 *
 * @param header who wrote it, and the copy's position
 * @param earlier oldest first
 * @param current none before the first kept time
 * @param pending runs that are part of the present state and of no kept one, because their round has not ended
 */
record Manifest(
        Header header,
        List<ClosedGeneration> earlier,
        Optional<Generation> current,
        List<Run> pending,
        Optional<Merge> merge) {
    /**
     * What a manifest says of itself.
     *
     * @param folder where its files are; a new manifest has a new one, so the files of a lost manifest are left alone
     * @param revision counts the commits
     * @param writer a random name of the connection that made this commit, so that no two commits have the same bytes
     * @param terms for each store, the highest term of a host that has taken the copy over
     */
    record Header(String folder, long revision, String writer, Position position, Map<String, Long> terms) {
        Header at(Position next) {
            return new Header(folder, revision, writer, next, terms);
        }

        Header withTerm(String store, long term) {
            var all = new TreeMap<>(terms);
            all.put(store, term);
            return new Header(folder, revision, writer, position, all);
        }

        Header nextRevision(String by) {
            return new Header(folder, revision + 1, by, position, terms);
        }
    }

    static Manifest empty() {
        var header = new Header(Bucket.SEGMENTS + Uploads.randomName() + "/", 0, "", Position.NONE, Map.of());
        return new Manifest(header, List.of(), Optional.empty(), List.of(), Optional.empty());
    }

    /** Returns the runs that add up to the present state, oldest first. */
    List<Run> presentRuns() {
        return Lists.concat(current.map(Generation::runs).orElse(List.of()), pending);
    }

    /** Returns the files that it names itself, and not through the index of a closed generation. */
    Stream<StoredFile> ownFiles() {
        return Stream.concat(
                presentRuns().stream().flatMap(Run::files),
                merge.stream().flatMap(underWay -> underWay.output().stream()).map(Segment::file));
    }

    Manifest with(Header next) {
        return new Manifest(next, earlier, current, pending, merge);
    }

    Manifest with(Generation generation, Optional<Merge> underWay) {
        return new Manifest(header, earlier, Optional.of(generation), pending, underWay);
    }

    Manifest withEarlier(List<ClosedGeneration> generations) {
        return new Manifest(header, generations, current, pending, merge);
    }

    /** Adds a page of a round. The pages of one pass come in order, and so make one run. */
    Manifest withPage(List<Segment> segments, long changes) {
        if (segments.isEmpty()) {
            return this;
        }
        List<Run> runs = Lists.append(pending, Run.at(Mark.NOW, changes, segments));
        if (!pending.isEmpty()) {
            Run last = pending.get(pending.size() - 1);
            if (last.segments()
                            .get(last.segments().size() - 1)
                            .last()
                            .compareTo(segments.get(0).first())
                    < 0) {
                Run longer = Run.at(Mark.NOW, last.changes() + changes, Lists.concat(last.segments(), segments));
                runs = Lists.replace(pending, pending.size() - 1, pending.size(), longer);
            }
        }
        return new Manifest(header, earlier, current, runs, merge);
    }

    /** Keeps the present state, unless it is kept already. Times rise even if the clock is set back. */
    Manifest keptAt(long now) {
        if (pending.isEmpty() && current.isPresent()) {
            return this;
        }
        long lastTime = current.map(Generation::lastTime)
                .orElse(earlier.stream()
                        .mapToLong(ClosedGeneration::until)
                        .max()
                        .orElse(0));
        long time = Math.max(now, lastTime + 1);
        List<Run> runs = Lists.concat(
                current.map(Generation::runs).orElse(List.of()),
                pending.stream()
                        .map(run -> Run.at(time, run.changes(), run.segments()))
                        .toList());
        Generation generation = Generation.of(runs.isEmpty() ? List.of(Run.at(time, 0, List.of())) : runs);
        return new Manifest(header, earlier, Optional.of(generation), List.of(), merge);
    }

    /** Drops the generations that no time from this one on needs. */
    Manifest keepingFrom(long time) {
        return withEarlier(earlier.stream()
                .dropWhile(generation -> generation.until() <= time)
                .toList());
    }
}
