package io.fanstore.backend.archive;

import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** Where an archive's files are: in a folder, or under a prefix in S3. Names have {@code /} between their parts. */
interface Bucket {
    String MANIFEST = "manifest.json";
    String SEGMENTS = "segments/";

    /** Returns the manifest as it is now. This is all that an idle archive does, so it must be cheap. */
    Optional<byte[]> readManifest() throws IOException;

    /**
     * Replaces the manifest, atomically and durably, if it is still as {@link #readManifest} or this method last saw it.
     *
     * @throws IOException if it is not, and for other failures, after which it may or may not have been replaced
     */
    void replaceManifest(byte[] content) throws IOException;

    Optional<byte[]> read(String name) throws IOException;

    /** Writes a file whose name has never been used, and returns once it would survive a power cut. */
    void write(String name, byte[] content) throws IOException;

    /**
     * Returns the names of some files in a folder and in the folders within it, in order. Only an empty list means the end.
     *
     * @param after the last name that the previous call gave, or empty text
     */
    List<String> list(String folder, String after) throws IOException;

    /** Deletes a file, unless it is gone already. */
    void delete(String name) throws IOException;

    /** Returns the path or the URL of a file, for messages. */
    String describe(String name);

    /** Gives up locks and connections. The next call takes them again. */
    void release() throws IOException;

    default IOException changedMeanwhile() {
        return new IOException(describe(MANIFEST) + " was changed by someone else during a write");
    }
}
