package io.fanstore.backend.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.backend.disk.Folders;
import io.fanstore.backend.disk.LockFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/**
 * Keeps a folder to one back end. A {@link LockFile} keeps out others while the back end runs, and the back end's name in
 * that file keeps them out while it is stopped.
 */
final class FolderLock {

    /** The real path of each folder that is locked, so that no back end is given a folder inside another's. */
    private static final Map<FolderLock, Path> FOLDERS = new HashMap<>();

    private final Path root;
    private final Path file;
    private final String owner;
    private final LockFile lock;

    FolderLock(Path root, String owner) {
        this.root = root;
        this.file = root.resolve(".lock");
        this.owner = owner;
        this.lock = new LockFile(file, this::inUse);
    }

    /** Creates the folder and takes the lock, unless it has the lock already and the folder is still the same. */
    void hold() throws IOException {
        if (lock.isHeld()) {
            return;
        }
        release();
        Folders.create(root);
        Path realPath = root.toRealPath();
        register(realPath);
        try {
            checkOwner(lock.take(), realPath);
        } catch (IOException | RuntimeException | Error e) {
            release();
            throw e;
        }
    }

    void checkNoOtherHolder() throws IOException {
        lock.checkNoOtherHolder();
    }

    void release() throws IOException {
        try {
            lock.release();
        } finally {
            synchronized (FOLDERS) {
                FOLDERS.remove(this);
            }
        }
    }

    /** Refuses a folder whose lock file names another back end, unless the folder has since been copied or moved. */
    private void checkOwner(FileChannel channel, Path realPath) throws IOException {
        String place = "\n" + realPath + "\n";
        String noted = new String(Channels.newInputStream(channel).readNBytes(8192), UTF_8);
        if (noted.equals(owner + place)) {
            return;
        }
        if (noted.endsWith(place)) {
            throw new IOException(
                    "%s belongs to the back end %s: give %s a directory of its own, or delete %s to hand it over"
                            .formatted(root, noted.substring(0, noted.length() - place.length()), owner, file));
        }
        channel.truncate(0).write(ByteBuffer.wrap((owner + place).getBytes(UTF_8)));
    }

    private void register(Path realPath) throws IOException {
        synchronized (FOLDERS) {
            for (Map.Entry<FolderLock, Path> other : FOLDERS.entrySet()) {
                if (other.getValue().startsWith(realPath) || realPath.startsWith(other.getValue())) {
                    throw inUse("the back end " + other.getKey().owner);
                }
            }
            FOLDERS.put(this, realPath);
        }
    }

    private IOException inUse(String user) {
        return new IOException(root + " is in use by " + user + ": give " + owner + " a directory of its own");
    }
}
