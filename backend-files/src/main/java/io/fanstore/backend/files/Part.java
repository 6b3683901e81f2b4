package io.fanstore.backend.files;

import java.io.IOException;
import java.nio.file.Path;
import java.util.regex.Pattern;

/**
 * What the index knows of a part.
 *
 * @param collection the folder that it is in
 * @param file its name there
 * @param firstKey the lowest key that was written to it, where its range begins
 * @param lastKey the highest key that was written to it
 * @param checksum the checksum of the bytes that were written
 */
record Part(String collection, String file, String firstKey, String lastKey, Checksum checksum) {

    private static final Pattern FILE = Pattern.compile("\\w[\\w.-]*");

    static boolean isFileName(String name) {
        return FILE.matcher(name).matches();
    }

    /** Tells whether a file holds exactly the bytes that were written to this part. */
    boolean matches(Path file) throws IOException {
        return hasSizeOf(file) && Checksum.of(file).equals(checksum);
    }

    boolean hasSizeOf(Path file) throws IOException {
        Disk.Stamp stamp = Disk.stamp(file);
        return stamp != null && stamp.size() == checksum.size();
    }

    String path() {
        return collection + "/" + file;
    }
}
