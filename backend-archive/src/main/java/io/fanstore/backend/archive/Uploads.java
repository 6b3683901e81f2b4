package io.fanstore.backend.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.zip.GZIPOutputStream;

/**
 * Writes the new files of one commit. They are named in the commit that directly follows the manifest they were begun from, or
 * never. That is what lets {@link Garbage} delete a file which another writer has just written.
 */
final class Uploads {
    private final Bucket bucket;
    private final Manifest.Header base;
    private final List<String> names = new ArrayList<>();

    Uploads(Bucket bucket, Manifest.Header base) {
        this.bucket = bucket;
        this.base = base;
    }

    static String randomName() {
        return UUID.randomUUID().toString().substring(0, 8);
    }

    /** Tells whether a file in an archive's folder has a name that this class gives. */
    static boolean isOurs(String name) {
        return name.matches(".*/[0-9]{10,}-[0-9a-f]{8}\\.jsonl?\\.gz");
    }

    List<String> names() {
        return names;
    }

    StoredFile packed(String extension, byte[] content) throws IOException {
        String name =
                String.format(Locale.ROOT, "%s%010d-%s%s", base.folder(), base.revision() + 1, randomName(), extension);
        bucket.write(name, content);
        names.add(name);
        return StoredFile.of(name, content);
    }

    StoredFile text(String extension, String text) throws IOException {
        var packed = new ByteArrayOutputStream();
        try (var out = new GZIPOutputStream(packed)) {
            out.write(text.getBytes(UTF_8));
        }
        return packed(extension, packed.toByteArray());
    }
}
