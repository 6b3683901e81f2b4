package io.fanstore.host.journal.sqlite;

import io.fanstore.api.StorageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A scratch copy of a journal that cannot be opened, so that reading it leaves the original as it is. */
final class ReadableCopy {

    private ReadableCopy() {}

    static Database open(Path file, Path scratchFolder) {
        Path copy = scratchFolder.resolve("old.db");
        try {
            if (Files.isRegularFile(file)) {
                Files.copy(file, copy);
            }
            if (Files.isRegularFile(Database.logOf(file))) {
                Files.copy(Database.logOf(file), Database.logOf(copy));
            }
        } catch (IOException e) {
            throw new StorageException(
                    "the journal " + file + " could not be copied in order to read it: check the disk (" + e + ")", e);
        }
        return Database.openUnchecked(copy);
    }
}
