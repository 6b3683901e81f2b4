package io.fanstore.backend.archive;

import io.fanstore.api.backend.DamagedCopyException;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Deletes the files that the manifest no longer leads to, and only after that manifest is committed. No later manifest can
 * name such a file again, so a kill at any point leaves too many files at worst.
 */
final class Garbage {
    /** The rest waits for the next write, so that deleting never makes a call long. */
    private static final Duration PER_WRITE = Duration.ofSeconds(2);

    /** If more generations than this expire at once, reading them all would make the call long. */
    private static final int MOST_EXPIRED = 8;

    private final Bucket bucket;
    private final Set<String> names = new LinkedHashSet<>();

    /** There is one while garbage may be unaccounted for, such as the files of a write that was cut off. */
    private Optional<Sweep> sweep;

    Garbage(Bucket bucket) {
        this.bucket = bucket;
        this.sweep = Optional.of(new Sweep(bucket));
    }

    /** Says that the manifest is not the one that this connection committed last. It may even be an older one, put back. */
    void forget() {
        names.clear();
        sweep = Optional.of(new Sweep(bucket));
    }

    /**
     * Returns files that will be garbage once {@code after} has replaced {@code before}. It must be called before that
     * commit: then whoever else wrote one of these files began from a manifest that is replaced, and cannot commit.
     */
    Set<String> find(Manifest before, Manifest after, List<String> uploaded) throws IOException {
        var found = new HashSet<String>();
        droppedBy(before, after, uploaded).ifPresentOrElse(found::addAll, () -> sweep = Optional.of(new Sweep(bucket)));
        Optional<Set<String>> swept = sweep.isPresent() ? sweep.get().step(after) : Optional.empty();
        if (swept.isPresent()) {
            found.addAll(swept.get());
            sweep = Optional.empty();
        }
        return found;
    }

    /** Deletes what {@link #find} gave, now that the commit is made. What cannot be deleted is tried again later. */
    void delete(Set<String> found) {
        names.addAll(found);
        long start = System.nanoTime();
        try {
            for (var left = names.iterator(); left.hasNext() && System.nanoTime() - start < PER_WRITE.toNanos(); ) {
                bucket.delete(left.next());
                left.remove();
            }
        } catch (IOException e) {
            // The write itself has succeeded, and must not be called failed.
        }
    }

    /** Returns the files that this one commit makes garbage, unless that cannot be told with a few requests. */
    private Optional<Set<String>> droppedBy(Manifest before, Manifest after, List<String> uploaded) throws IOException {
        List<ClosedGeneration> expired = without(before.earlier(), after.earlier());
        if (expired.size() > MOST_EXPIRED) {
            return Optional.empty();
        }
        // Only a generation's direct successor can share segments with it.
        Stream<ClosedGeneration> mayShare = Stream.concat(
                without(after.earlier(), before.earlier()).stream(),
                after.earlier().stream().limit(expired.isEmpty() ? 0 : 1));
        try {
            var dropped = new HashSet<>(uploaded);
            before.ownFiles().map(StoredFile::name).forEach(dropped::add);
            dropped.addAll(filesOf(expired));
            after.ownFiles().map(StoredFile::name).forEach(dropped::remove);
            dropped.removeAll(filesOf(mayShare.toList()));
            return Optional.of(dropped);
        } catch (DamagedCopyException notKnownWhatIsNeeded) {
            return Optional.empty();
        }
    }

    private Set<String> filesOf(List<ClosedGeneration> generations) throws IOException {
        var files = new HashSet<String>();
        for (ClosedGeneration generation : generations) {
            files.addAll(generation.fileNames(bucket));
        }
        return files;
    }

    private static List<ClosedGeneration> without(List<ClosedGeneration> these, List<ClosedGeneration> those) {
        Set<StoredFile> indexes = those.stream().map(ClosedGeneration::index).collect(Collectors.toSet());
        return these.stream().filter(one -> !indexes.contains(one.index())).toList();
    }
}
