package io.fanstore.host.journal.sqlite;

import io.fanstore.api.StorageException;
import io.fanstore.host.home.Durable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The folder that holds the journal, locked for one host.
 *
 * <pre>
 * .lock, .lock-jvm         see {@link FolderLock}
 * journal.db, -wal, -shm   the journal, its write-ahead log and the log's index
 * staging-N.db             the changes of an import or restore that is under way
 * draft-N/                 a new journal that is being built
 * replacement-TIME         a finished draft, which takes the place of journal.db before that is next opened
 * damaged-TIME/            the files that it replaced
 * </pre>
 */
final class JournalFolder implements AutoCloseable {

    private static final String DATABASE = "journal.db";
    private static final String REPLACEMENT = "replacement-";

    private final Path folder;
    private final AtomicLong names = new AtomicLong();
    private @Nullable FolderLock lock;

    JournalFolder(Path folder) {
        this.folder = folder;
    }

    /** Takes the folder, and clears away what a killed host left in it. A folder that was deleted is made again. */
    void lock() {
        if (lock != null && lock.isHeld()) {
            return;
        }
        close();
        try {
            Durable.createFolder(folder);
            lock = new FolderLock(folder);
            for (Path leftover : list(folder, "{staging,draft}-*")) {
                delete(leftover);
            }
        } catch (IOException e) {
            throw new StorageException(folder + " cannot be written: check its permissions (" + e + ")", e);
        }
    }

    Path database() {
        return folder.resolve(DATABASE);
    }

    Path newStagingFile() {
        return folder.resolve("staging-" + names.incrementAndGet() + ".db");
    }

    Path newDraftFolder() {
        return folder.resolve("draft-" + names.incrementAndGet());
    }

    /** The commit point of a replacement. Once the draft's closed database has this name, it is the journal. */
    void commitReplacement(Path draft) throws IOException {
        Durable.publish(draft, folder.resolve(REPLACEMENT + Durable.timestamp()));
    }

    /**
     * Puts a committed replacement in place, if there is one. It can be run again after a kill at any step.
     *
     * @return the folder to which the old files went, if there were any
     */
    Optional<Path> finishReplacement() {
        try {
            Optional<Path> kept = Optional.empty();
            for (Path replacement : list(folder, REPLACEMENT + "*")) {
                Path aside =
                        moveDatabaseTo(String.valueOf(replacement.getFileName()).replace(REPLACEMENT, "damaged-"));
                // After a power cut, the old log must not be found beside the new database.
                Durable.syncFolder(folder);
                Durable.publish(replacement, database());
                kept = Optional.of(aside).filter(Files::exists);
            }
            return kept;
        } catch (IOException e) {
            throw new StorageException(
                    "the rebuilt journal in " + folder + " could not be put in place: check the disk (" + e + ")", e);
        }
    }

    /** Moves the database and its log, as far as they are there, into a folder of the given name, and returns that. */
    Path moveDatabaseTo(String name) throws IOException {
        Path aside = folder.resolve(name);
        for (String file : List.of(DATABASE, DATABASE + "-wal", DATABASE + "-shm")) {
            if (Files.exists(folder.resolve(file), LinkOption.NOFOLLOW_LINKS)) {
                Durable.createFolder(aside);
                Durable.publish(folder.resolve(file), aside.resolve(file));
            }
        }
        return aside;
    }

    @Override
    public void close() {
        try {
            if (lock != null) {
                lock.close();
                lock = null;
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Deletes what does no harm if it stays, and tells whether it has gone. */
    static boolean tryDelete(Path path) {
        try {
            delete(path);
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    private static void delete(Path path) throws IOException {
        if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
            for (Path inside : list(path, "*")) {
                delete(inside);
            }
        }
        Files.deleteIfExists(path);
    }

    private static List<Path> list(Path folder, String glob) throws IOException {
        var paths = new ArrayList<Path>();
        try (DirectoryStream<Path> found = Files.newDirectoryStream(folder, glob)) {
            found.forEach(paths::add);
        }
        return paths;
    }
}
