package io.fanstore.backend.archive;

import io.fanstore.api.backend.DamagedCopyException;
import java.io.IOException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A search for all files that the manifest does not lead to. It lists the archive's folder, and strikes out the files of every
 * generation. With a long past that takes thousands of requests, so it makes a few before each commit.
 *
 * <p>It holds only as long as each of those commits succeeds, and nobody else makes one.
 */
final class Sweep {
    private static final int REQUESTS_PER_STEP = 20;

    private enum Phase {
        LISTING,
        STRIKING_OUT
    }

    private final Bucket bucket;
    private final Set<String> candidates = new HashSet<>();

    /** The generations that have yet to be read, by their indexes. */
    private final Map<StoredFile, ClosedGeneration> unread = new LinkedHashMap<>();

    /** Damaged indexes. Any file may belong to their generations, so the search ends only when those have expired. */
    private final Set<StoredFile> unreadable = new HashSet<>();

    private Phase phase = Phase.LISTING;
    private String lastListed = "";

    Sweep(Bucket bucket) {
        this.bucket = bucket;
    }

    /** Goes on, just before this manifest is committed. At the end it returns the files that will then be garbage. */
    Optional<Set<String>> step(Manifest next) throws IOException {
        Set<StoredFile> indexes =
                next.earlier().stream().map(ClosedGeneration::index).collect(Collectors.toSet());
        unread.keySet().retainAll(indexes);
        unreadable.retainAll(indexes);
        for (int requests = 0; requests < REQUESTS_PER_STEP; requests++) {
            if (phase == Phase.LISTING) {
                listSome(next);
            } else if (!unread.isEmpty()) {
                strikeOut(unread.values().iterator().next());
            }
        }
        return phase == Phase.STRIKING_OUT && unread.isEmpty() && unreadable.isEmpty()
                ? Optional.of(candidates)
                : Optional.empty();
    }

    private void listSome(Manifest next) throws IOException {
        List<String> names = bucket.list(next.header().folder(), lastListed);
        if (names.isEmpty()) {
            // Of the files that were listed, no later manifest can name one that this one does not lead to.
            next.ownFiles().map(StoredFile::name).forEach(candidates::remove);
            next.earlier().forEach(generation -> unread.put(generation.index(), generation));
            phase = Phase.STRIKING_OUT;
        } else {
            names.stream().filter(Uploads::isOurs).forEach(candidates::add);
            lastListed = names.get(names.size() - 1);
        }
    }

    private void strikeOut(ClosedGeneration generation) throws IOException {
        try {
            generation.fileNames(bucket).forEach(candidates::remove);
        } catch (DamagedCopyException damage) {
            unreadable.add(generation.index());
        }
        unread.remove(generation.index());
    }
}
