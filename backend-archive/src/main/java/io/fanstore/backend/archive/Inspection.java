package io.fanstore.backend.archive;

import io.fanstore.api.backend.ArchiveConnection;
import io.fanstore.api.backend.DamagedCopyException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;

/** Looks for missing and altered files among all that a manifest needs, and works out what is left without them. */
record Inspection(Manifest manifest, Bucket bucket) {
    private static final int FILES_PER_CALL = 4;

    /** Sorts after the name of every closed generation's index. */
    private static final String PRESENT = "~";

    /**
     * See {@link ArchiveConnection#checkPast}. A place is a generation's name, a space and a file's name. Names rise with
     * time, so a place stays good while the archive is written.
     */
    Optional<String> check(String from) throws IOException {
        String[] place = (from + " ").split(" ", -1);
        Optional<ClosedGeneration> closed = manifest.earlier().stream()
                .filter(one -> !one.isEmpty() && one.index().name().compareTo(place[0]) >= 0)
                .min(Comparator.comparing(one -> one.index().name()));
        String group = closed.map(one -> one.index().name()).orElse(PRESENT);
        String afterGroup = group + "!";
        Stream<StoredFile> files = manifest.ownFiles();
        if (closed.isPresent()) {
            closed.get().index().open(bucket, afterGroup).close();
            files = neededRuns(closed.get()).stream().flatMap(Run::files);
        }
        String afterFile = group.equals(place[0]) ? place[1] : "";
        List<StoredFile> next = files.filter(file -> file.name().compareTo(afterFile) > 0)
                .sorted(Comparator.comparing(StoredFile::name))
                .limit(FILES_PER_CALL)
                .toList();
        Optional<String> resume = closed.map(one -> afterGroup);
        for (StoredFile file : next) {
            resume = Optional.of(group + " " + file.name());
            file.open(bucket, resume.get()).close();
        }
        return resume;
    }

    /**
     * Returns the manifest without the times that need a damaged file. If the present state needs one, the current generation is
     * closed and the present is empty. The files stay until their generation expires.
     */
    Manifest withoutDamage(Uploads uploads) throws IOException {
        var earlier = new ArrayList<ClosedGeneration>();
        for (ClosedGeneration closed : manifest.earlier()) {
            long until = closed.isEmpty() || !isWhole(Stream.of(closed.index()))
                    ? closed.from()
                    : firstDamage(neededRuns(closed)).orElse(closed.until());
            earlier.add(new ClosedGeneration(closed.from(), until, closed.index()));
        }
        Optional<Generation> current = manifest.current();
        OptionalLong damage = firstDamage(current.map(Generation::runs).orElse(List.of()));
        if (damage.isPresent()) {
            earlier.add(ClosedGeneration.close(current.orElseThrow(), damage.getAsLong(), uploads));
            current = Optional.empty();
        }
        // The host sends all that differs from the last kept state, and a merge can be made again.
        return new Manifest(manifest.header(), earlier, current, List.of(), Optional.empty());
    }

    private List<Run> neededRuns(ClosedGeneration closed) throws IOException {
        return closed.read(bucket).runs().stream()
                .filter(run -> run.from() < closed.until())
                .toList();
    }

    /** Returns the first time of the first run that is damaged. */
    private OptionalLong firstDamage(List<Run> runs) throws IOException {
        for (Run run : runs) {
            if (!isWhole(run.files())) {
                return OptionalLong.of(run.from());
            }
        }
        return OptionalLong.empty();
    }

    private boolean isWhole(Stream<StoredFile> files) throws IOException {
        try {
            for (StoredFile file : files.toList()) {
                file.open(bucket, null).close();
            }
            return true;
        } catch (DamagedCopyException damage) {
            return false;
        }
    }
}
