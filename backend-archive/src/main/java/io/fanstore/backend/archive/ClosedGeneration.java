package io.fanstore.backend.archive;

import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/**
 * A generation that gets no more changes. Its runs are listed in a file of their own, which keeps the manifest small.
 *
 * @param from its first time
 * @param until the first time that it does not give: the start of the next generation, or that of damage
 */
record ClosedGeneration(long from, long until, StoredFile index) {
    static ClosedGeneration close(Generation generation, long until, Uploads uploads) throws IOException {
        return new ClosedGeneration(generation.from(), until, uploads.text(".json.gz", ArchiveJson.write(generation)));
    }

    Generation read(Bucket bucket) throws IOException {
        return ArchiveJson.readGeneration(index.readText(bucket));
    }

    /** Returns the names of all its files, the index among them. */
    List<String> fileNames(Bucket bucket) throws IOException {
        return Stream.concat(Stream.of(index), read(bucket).files())
                .map(StoredFile::name)
                .toList();
    }

    /** Tells whether a repair has left it with no time at all. */
    boolean isEmpty() {
        return until <= from;
    }
}
