package io.fanstore.host.journal.sqlite;

import io.fanstore.api.StorageException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;

/**
 * Keeps other hosts out of a folder, whether they are in other processes or in this one.
 *
 * <p>Closing any channel to a file drops all of the process's locks on it, so a second host in this process must not even
 * open {@code .lock}. It is stopped at {@code .lock-jvm}. The JVM keeps its own table of locked files, which every class
 * loader shares and which the closing of another channel does not affect.
 */
final class FolderLock implements AutoCloseable {

    private final List<FileChannel> channels = new ArrayList<>();
    private final OpenedFile file;

    /** Takes the lock, or throws. */
    FolderLock(Path folder) throws IOException {
        try {
            lock(folder.resolve(".lock-jvm"), folder);
            lock(folder.resolve(".lock"), folder);
        } catch (IOException | RuntimeException e) {
            close();
            throw e;
        }
        file = OpenedFile.of(folder.resolve(".lock"));
    }

    /** Tells whether the lock still keeps others out, which it does not once its file has been deleted. */
    boolean isHeld() {
        return file.isInPlace();
    }

    @Override
    public void close() throws IOException {
        while (!channels.isEmpty()) {
            channels.remove(channels.size() - 1).close();
        }
    }

    private void lock(Path path, Path folder) throws IOException {
        FileChannel channel =
                FileChannel.open(path, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
        channels.add(channel);
        try {
            // The first lock is shared, because it is not meant for other processes.
            if (channel.tryLock(0, Long.MAX_VALUE, channels.size() == 1) == null) {
                throw inUse(folder);
            }
        } catch (OverlappingFileLockException heldInThisProcess) {
            throw inUse(folder);
        } catch (IOException e) {
            throw new StorageException(
                    folder + " cannot be locked (" + e.getMessage() + "): keep the home on a local disk", e);
        }
    }

    private static StorageException inUse(Path folder) {
        return new StorageException("another host is using " + folder + ": stop it, or choose another home");
    }
}
