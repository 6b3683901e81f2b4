package io.fanstore.backend.archive;

import io.fanstore.api.backend.DamagedCopyException;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads and commits the manifest. Every call reads it afresh, because the archive may have been replaced or taken over. */
final class ManifestFile {
    interface Edit {
        /** Writes any new files, and returns the manifest that names them. */
        Manifest of(Manifest before, Uploads uploads) throws IOException;
    }

    private final Bucket bucket;
    private final Garbage garbage;
    private final String writer = Uploads.randomName();
    private byte[] parsedText = {};
    private @Nullable Manifest parsed;

    /** Spares an archive that has yet to get its first write a listing each time it is asked for its position. */
    private boolean isKnownToBeNew;

    ManifestFile(Bucket bucket) {
        this.bucket = bucket;
        this.garbage = new Garbage(bucket);
    }

    /** Returns the manifest, or for an archive that has never been written an empty one of revision 0. */
    Manifest read() throws IOException {
        Optional<byte[]> text = bucket.readManifest();
        if (text.isEmpty()) {
            garbage.forget();
            if (!isKnownToBeNew) {
                checkIsNew();
            }
            return Manifest.empty();
        }
        isKnownToBeNew = false;
        if (parsed == null || !Arrays.equals(text.get(), parsedText)) {
            garbage.forget();
            parsed = ArchiveJson.readManifest(text.get(), bucket.describe(Bucket.MANIFEST));
            parsedText = text.get();
        }
        return parsed;
    }

    /** Commits a change to the manifest that {@link #read} has just given. */
    void commit(Manifest read, Edit edit) throws IOException {
        try {
            Manifest before = read;
            if (read.header().revision() == 0) {
                checkIsNew();
                before = replace(read);
            }
            var uploads = new Uploads(bucket, before.header());
            Manifest after = edit.of(before, uploads);
            Set<String> unneeded = garbage.find(before, after, uploads.names());
            replace(after);
            garbage.delete(unneeded);
        } catch (IOException | RuntimeException | Error e) {
            garbage.forget();
            throw e;
        }
    }

    /** Puts an empty manifest in the place of one that is lost or damaged. The old one and all its files are left aside. */
    void beginAnew() throws IOException {
        Optional<byte[]> damaged = bucket.readManifest();
        if (damaged.isPresent()) {
            bucket.write(".aside/manifest-" + Uploads.randomName() + ".json", damaged.get());
        }
        replace(Manifest.empty());
    }

    /** The first commit comes before the first segment, so segments with no manifest mean that it was lost. */
    private void checkIsNew() throws IOException {
        isKnownToBeNew = false;
        for (List<String> names = bucket.list(Bucket.SEGMENTS, "");
                !names.isEmpty();
                names = bucket.list(Bucket.SEGMENTS, names.get(names.size() - 1))) {
            if (names.stream().anyMatch(Uploads::isOurs)) {
                throw new DamagedCopyException(bucket.describe(Bucket.MANIFEST) + " is missing");
            }
        }
        isKnownToBeNew = true;
    }

    private Manifest replace(Manifest manifest) throws IOException {
        isKnownToBeNew = false;
        Manifest next = manifest.with(manifest.header().nextRevision(writer));
        byte[] text = ArchiveJson.write(next);
        bucket.replaceManifest(text);
        parsed = next;
        parsedText = text;
        return next;
    }
}
