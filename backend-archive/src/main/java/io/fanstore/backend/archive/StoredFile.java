package io.fanstore.backend.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.backend.DamagedCopyException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Optional;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** A gzipped file of the archive. It is written once, and is only ever read through its checksum. */
record StoredFile(String name, String sha256) {
    static StoredFile of(String name, byte[] content) {
        return new StoredFile(name, sha256(content));
    }

    static String sha256(byte[] content) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(content));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java has SHA-256", e);
        }
    }

    /**
     * Returns the unpacked content.
     *
     * @param resumeKey what to tell the host if the file is damaged
     */
    InputStream open(Bucket bucket, @Nullable String resumeKey) throws IOException {
        Optional<byte[]> packed = bucket.read(name);
        if (packed.isEmpty() || !sha256(packed.get()).equals(sha256)) {
            throw new DamagedCopyException(
                    bucket.describe(name) + (packed.isEmpty() ? " is missing" : " has been altered"), resumeKey, false);
        }
        return new GZIPInputStream(new ByteArrayInputStream(packed.get()), 1 << 16);
    }

    String readText(Bucket bucket) throws IOException {
        try (InputStream in = open(bucket, null)) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }
}
