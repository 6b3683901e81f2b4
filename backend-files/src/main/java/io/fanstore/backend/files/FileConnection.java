package io.fanstore.backend.files;

import io.fanstore.api.Change;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.backend.BackendSettings;
import io.fanstore.api.backend.Entry;
import io.fanstore.api.backend.SharedConnection;
import io.fanstore.backend.disk.Folders;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * A copy of the store in a folder, in some {@link Format}.
 *
 * <p>Every part is at all times a whole document, and after a crash or power cut the copy holds at least what its
 * position says. A part that is not as it should be is reported, and is never read as fewer records.
 *
 * <p>A change rewrites only the parts that it falls in, so its cost does not grow with the store. One connection at a
 * time may have a folder, and one thread at a time may use a connection. A folder that cannot be written can still be
 * read.
 *
 * <pre>
 * people/000001.txt   a part: one range of a collection's keys
 * .index              the position, and each part's range and checksum
 * .pending/           parts that are being written
 * .aside/             files that a repair took out
 * .lock
 * </pre>
 */
public class FileConnection implements SharedConnection, AutoCloseable {

    private final Folder folder;
    private final Format format;
    private final FolderLock folderLock;
    private final ReentrantLock busy = new ReentrantLock();
    private volatile boolean closed;

    private @Nullable Copy copy;

    /** The position last returned or written. If the copy has another at the next write, it was replaced. */
    private @Nullable Position reported;

    /**
     * Keeps a copy where a component's settings say. Nothing is read or created until it is first used.
     *
     * @param extension the file name extension of the parts, such as {@code txt}
     */
    public FileConnection(Format format, String extension, BackendSettings settings) {
        this(format, new Folder(settings.directory(), extension), settings.name());
    }

    /**
     * Keeps a copy in a given folder. Nothing is read or created until it is first used.
     *
     * @param extension the file name extension of the parts, such as {@code txt}
     */
    public FileConnection(Format format, String extension, Path directory) {
        this(format, new Folder(directory.toAbsolutePath(), extension), String.valueOf(directory.getFileName()));
    }

    private FileConnection(Format format, Folder folder, String name) {
        this.folder = folder;
        this.format = format;
        this.folderLock = new FolderLock(folder.root(), name);
    }

    @Override
    public final Position position() throws IOException {
        reported = reading(Copy::position);
        return reported;
    }

    @Override
    public final void apply(List<Change> changes, Position position) throws IOException {
        // Checked before the lock is taken, which would create the folder again.
        if (reported != null && !reported.equals(Position.NONE) && Files.notExists(folder.root())) {
            throw folder.replaced();
        }
        writing(copy -> {
            if (reported != null && !reported.equals(copy.position())) {
                throw folder.replaced();
            }
            copy.apply(changes, position);
            reported = position;
            return position;
        });
    }

    @Override
    public final void salvage(Position position) throws IOException {
        writing(copy -> {
            copy.salvage(position);
            reported = position;
            return position;
        });
    }

    @Override
    public final Set<String> collections() throws IOException {
        return reading(Copy::collections);
    }

    @Override
    public final List<Entry> scan(String collection, String fromKey, int limit) throws IOException {
        return reading(copy -> copy.scan(RecordId.checkCollection(collection), fromKey, limit));
    }

    /** Counts the bytes of the parts and the index. What the file system writes for itself comes on top. */
    @Override
    public OptionalLong totalBytesWritten() {
        return OptionalLong.of(folder.bytesWritten().sum());
    }

    /** A folder is shared only if its setting {@code shared} says so. */
    @Override
    public Optional<String> sharedLocation() {
        return Optional.empty();
    }

    /** The folder's lock keeps this host out for as long as an earlier holder has it, so no term need be stored. */
    @Override
    public void takeOver(String store, long term) {}

    @Override
    public void letGo() throws IOException {
        busy.lock();
        try {
            copy = null;
            reported = null;
            folderLock.release();
        } finally {
            busy.unlock();
        }
    }

    /** Gives up the folder: at once, or when the call that is under way ends. Any thread may call this. */
    @Override
    public final void close() throws IOException {
        closed = true;
        if (busy.tryLock()) {
            try {
                folderLock.release();
            } finally {
                busy.unlock();
            }
        }
    }

    private interface Work<T> {
        T on(Copy copy) throws IOException;
    }

    private <T> T writing(Work<T> work) throws IOException {
        return call(work, true);
    }

    private <T> T reading(Work<T> work) throws IOException {
        return call(work, false);
    }

    private <T> T call(Work<T> work, boolean writes) throws IOException {
        busy.lock();
        try {
            if (closed) {
                throw new IOException("the connection to " + folder.root() + " is closed");
            }
            return work.on(writes ? openToWrite() : openToRead());
        } catch (FileSystemException e) {
            throw Folders.explained(e);
        } finally {
            busy.unlock();
            if (closed) {
                close();
            }
        }
    }

    private Copy openToWrite() throws IOException {
        folderLock.hold();
        return open(true);
    }

    /** Locks and recovers the copy as for a write if that is possible, and otherwise only reads it. */
    private Copy openToRead() throws IOException {
        if (copy != null && Files.notExists(folder.root())) {
            // The folder's disk may have been unmounted, so a read must not create the folder again.
            folderLock.release();
            return open(false);
        }
        try {
            return openToWrite();
        } catch (FileSystemException readOnly) {
            if (!Files.isDirectory(folder.root())) {
                throw readOnly;
            }
            folderLock.checkNoOtherHolder();
            return open(false);
        }
    }

    private Copy open(boolean writable) throws IOException {
        if (copy == null || !copy.isCurrent(writable)) {
            copy = Copy.open(folder, format, writable);
        }
        return copy;
    }
}
