package io.fanstore.backend.disk;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An exclusive lock on a file, against other processes and against the rest of this one. It is not thread-safe.
 *
 * <p>On POSIX systems, a process loses its lock on a file as soon as it closes any channel to that file. So a second
 * taker in this process must be turned away before it opens the file. For that, the holder sets a system property that is
 * named after the file's inode. Unlike a static field, a system property is seen from every class loader.
 */
public final class LockFile {

    private static final String IN_THIS_PROCESS = "another host in this process";

    private record Held(String property, FileChannel channel) {}

    private final Path file;
    private final Function<String, IOException> inUse;
    private @Nullable Held held;

    /**
     * Touches nothing yet.
     *
     * @param inUse makes the failure for a lock that is taken, from words such as "another process"
     */
    public LockFile(Path file, Function<String, IOException> inUse) {
        this.file = file;
        this.inUse = inUse;
    }

    /** Tells whether the lock is held, and its file has not been deleted or replaced since. */
    public boolean isHeld() throws IOException {
        try {
            return held != null && held.property().equals(property());
        } catch (NoSuchFileException deleted) {
            return false;
        }
    }

    /**
     * Takes the lock, creating its file if need be. The channel that is returned is the only safe way to read or write
     * the file, and must be left open.
     *
     * @throws FileSystemException if the file cannot be created or written
     */
    public FileChannel take() throws IOException {
        release();
        synchronized (monitor()) {
            try {
                Files.createFile(file);
            } catch (FileAlreadyExistsException expected) {
                // The file outlasts its holders.
            }
            return lock(false);
        }
    }

    /** Throws if somebody else has the lock. This is for a reader that may not write the file, and so cannot take it. */
    public void checkNoOtherHolder() throws IOException {
        if (!isHeld() && Files.isReadable(file)) {
            release();
            synchronized (monitor()) {
                lock(true);
                release();
            }
        }
    }

    public void release() throws IOException {
        Held released = held;
        held = null;
        if (released != null) {
            try {
                released.channel().close();
            } finally {
                System.clearProperty(released.property());
            }
        }
    }

    private FileChannel lock(boolean shared) throws IOException {
        String property = property();
        if (System.getProperties().putIfAbsent(property, file.toString()) != null) {
            throw inUse.apply(IN_THIS_PROCESS);
        }
        try {
            FileChannel channel = shared
                    ? FileChannel.open(file)
                    : FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE);
            held = new Held(property, channel);
            if (!tryLock(channel, shared)) {
                throw inUse.apply("another process");
            }
            return channel;
        } catch (IOException | RuntimeException | Error e) {
            if (held == null) {
                System.clearProperty(property);
            }
            release();
            throw e;
        }
    }

    private boolean tryLock(FileChannel channel, boolean shared) throws IOException {
        try {
            return channel.tryLock(0, Long.MAX_VALUE, shared) != null;
        } catch (OverlappingFileLockException e) {
            throw inUse.apply(IN_THIS_PROCESS);
        } catch (IOException e) {
            throw new IOException("cannot lock " + file + ": " + e.getMessage(), e);
        }
    }

    /** Windows gives no key for a file. */
    private String property() throws IOException {
        Object key = Files.readAttributes(file, BasicFileAttributes.class).fileKey();
        return "io.fanstore.backend.lock." + requireNonNullElse(key, file);
    }

    /** Creating the file opens and closes it too, so takers go one at a time. All class loaders share interned strings. */
    private String monitor() throws IOException {
        return ("lock in " + file.resolveSibling(".").toRealPath()).intern();
    }
}
