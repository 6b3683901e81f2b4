package io.fanstore.backend.archive;

import java.util.List;
import java.util.Optional;

/**
 * A merge that is under way. It goes a segment at a time, so no call is long, and a restart loses none of its work.
 *
 * <p>Its inputs are neighbours among the current generation's runs. If they include the snapshot, which is run 0, it makes a new
 * snapshot with the latest version of each record. Otherwise it joins runs of changes, and keeps every version.
 *
 * @param from the number of its first input
 * @param to the number after that of its last input
 * @param output the segments so far
 * @param done the last line that it has dealt with
 */
record Merge(int from, int to, List<Segment> output, Optional<Mark> done) {
    static Merge of(int from, int to) {
        return new Merge(from, to, List.of(), Optional.empty());
    }

    boolean makesSnapshot() {
        return from == 0;
    }

    List<Run> inputs(Generation generation) {
        return generation.runs().subList(from, to);
    }

    /** Returns the place of the first line that is to be dealt with after this one. */
    Mark after(Mark line) {
        return makesSnapshot() ? line.nextRecord() : line.olderVersion();
    }
}
