package io.fanstore.host.journal.sqlite;

import io.fanstore.api.StorageException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;

/** A scratch copy of a journal that cannot be opened, so that reading it leaves the original as it is. */
final class ReadableCopy {

    private static final int PAGE_SIZE = 4096;

    /** Where the header has the number of pages. If that is 0, SQLite goes by the size of the file. */
    private static final int PAGE_COUNT_OFFSET = 28;

    private ReadableCopy() {}

    static Database open(Path file, boolean withLog, Path scratchFolder) {
        Path copy = scratchFolder.resolve("old.db");
        try {
            if (Files.isRegularFile(file)) {
                copy(file, copy);
            }
            if (withLog && Files.isRegularFile(WriteAheadLog.fileOf(file))) {
                copy(WriteAheadLog.fileOf(file), WriteAheadLog.fileOf(copy));
            }
            if (!hasSchema(copy)) {
                Files.write(copy, soundFirstPage(scratchFolder.resolve("empty.db")), StandardOpenOption.WRITE);
            }
        } catch (IOException e) {
            throw new StorageException(
                    "the journal " + file + " could not be copied in order to read it: check the disk (" + e + ")", e);
        }
        return Database.openUnchecked(copy);
    }

    /** Copies the content alone, so that the copy of a read-only file can be written. */
    private static void copy(Path from, Path to) throws IOException {
        try (InputStream content = Files.newInputStream(from)) {
            Files.copy(content, to);
        }
    }

    private static boolean hasSchema(Path file) {
        try (Database database = Database.openUnchecked(file)) {
            return new DamagedFile(database).hasSchema();
        }
    }

    /**
     * The first page holds the header and the schema, and no data. Every journal is created with its tables on the same
     * pages, so the first page of an empty one can stand in for it, even if the journal is of an older format.
     */
    private static byte[] soundFirstPage(Path empty) throws IOException {
        Database.open(empty).close();
        byte[] page = Arrays.copyOf(Files.readAllBytes(empty), PAGE_SIZE);
        ByteBuffer.wrap(page).putInt(PAGE_COUNT_OFFSET, 0);
        return page;
    }
}
