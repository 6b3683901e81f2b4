package io.fanstore.host.journal.sqlite;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Optional;

/**
 * A file that this process has open. It can still be written after it has been deleted, and nobody would find the data.
 *
 * @param key what the file system knows it by, or empty where there is no such thing
 */
record OpenedFile(Path path, Optional<Object> key) {

    static OpenedFile of(Path path) {
        try {
            return new OpenedFile(
                    path,
                    Optional.ofNullable(Files.readAttributes(path, BasicFileAttributes.class)
                            .fileKey()));
        } catch (IOException gone) {
            return new OpenedFile(path, Optional.empty());
        }
    }

    /** Tells whether the path still leads to the same file. */
    boolean isInPlace() {
        return equals(of(path));
    }
}
