package io.fanstore.backend.archive;

import java.util.List;
import java.util.stream.Stream;

/**
 * A snapshot of all records and the changes after it, oldest first. It gives any state in that time, with no other file.
 */
record Generation(Run snapshot, List<Run> changes) {
    static Generation of(List<Run> runs) {
        return new Generation(runs.get(0), List.copyOf(runs.subList(1, runs.size())));
    }

    List<Run> runs() {
        return Lists.concat(List.of(snapshot), changes);
    }

    long from() {
        return snapshot.to();
    }

    long lastTime() {
        return changes.isEmpty() ? from() : changes.get(changes.size() - 1).to();
    }

    Stream<StoredFile> files() {
        return runs().stream().flatMap(Run::files);
    }
}
