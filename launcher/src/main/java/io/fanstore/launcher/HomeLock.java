package io.fanstore.launcher;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The right to run a host on a home. The operating system takes it back from a process that dies.
 *
 * <p>On Unix, a process loses its lock on a file when it closes any channel to that file. So a second attempt in the same
 * JVM must not even open {@code run/lock}. A static field cannot prevent that, because each class loader has its own. The
 * JVM's table of file locks can: every attempt first takes a shared lock on {@code run/lock.jvm}, which never keeps out
 * another process, but which one JVM can hold only once.
 */
final class HomeLock implements Closeable {

    private final Deque<FileChannel> channels = new ArrayDeque<>();

    private HomeLock() {}

    /** Creates the home if need be, and locks it. Returns null if another host has it. */
    static @Nullable HomeLock tryAcquire(HomeFolder home) throws IOException {
        HomeAccess.requireOwn(home);
        var attempt = new HomeLock();
        boolean held = false;
        try {
            home.create();
            held = attempt.tryLock(Path.of(home.lock() + ".jvm"), true)
                    && attempt.tryLock(home.lock(), false)
                    && !isListening(home);
            return held ? attempt : null;
        } catch (IOException e) {
            throw HomeAccess.explain(home, e);
        } finally {
            if (!held) {
                attempt.close();
            }
        }
    }

    /** Releases the two locks, the later one first. */
    @Override
    public void close() throws IOException {
        while (!channels.isEmpty()) {
            channels.pop().close();
        }
    }

    private boolean tryLock(Path file, boolean shared) throws IOException {
        FileChannel channel = FileChannel.open(file, CREATE, READ, WRITE);
        channels.push(channel);
        try {
            return channel.tryLock(0, Long.MAX_VALUE, shared) != null;
        } catch (OverlappingFileLockException heldInThisJvm) {
            return false;
        } catch (IOException e) {
            throw new IOException(
                    "cannot lock " + file + " (" + e.getMessage() + "): keep the home on a local disk", e);
        }
    }

    /** Finds a host that has lost its lock, because the file was deleted or the host's own process copied it. */
    private static boolean isListening(HomeFolder home) throws IOException {
        try (Wire host = Wire.connect(home.socket())) {
            return host != null;
        }
    }
}
