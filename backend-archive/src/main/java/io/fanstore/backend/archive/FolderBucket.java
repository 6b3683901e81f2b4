package io.fanstore.backend.archive;

import static java.util.Objects.requireNonNull;

import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.backend.disk.Folders;
import io.fanstore.backend.disk.LockFile;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** An archive's files in a folder. Writing takes a lock on it; a folder that cannot be written can still be read. */
final class FolderBucket implements Bucket {
    private final Path root;
    private final LockFile lock;
    private Optional<byte[]> seen = Optional.empty();

    FolderBucket(Path root) {
        this.root = root.toAbsolutePath();
        this.lock = new LockFile(
                this.root.resolve(".lock"), holder -> new IOException(this.root + " is in use by " + holder));
    }

    private interface Work<T> {
        T run() throws IOException;
    }

    @Override
    public Optional<byte[]> readManifest() throws IOException {
        seen = read(MANIFEST);
        return seen;
    }

    @Override
    public void replaceManifest(byte[] content) throws IOException {
        explained(() -> {
            holdLock();
            Path next = root.resolve(MANIFEST + ".new");
            writeAndSync(next, content);
            if (!Arrays.equals(read(MANIFEST).orElse(null), seen.orElse(null))) {
                throw changedMeanwhile();
            }
            Files.move(next, root.resolve(MANIFEST), StandardCopyOption.ATOMIC_MOVE);
            return Folders.sync(root);
        });
        seen = Optional.of(content);
    }

    @Override
    public Optional<byte[]> read(String name) throws IOException {
        return explained(() -> {
            try {
                return Optional.of(Files.readAllBytes(path(name)));
            } catch (NoSuchFileException missing) {
                return Optional.empty();
            }
        });
    }

    @Override
    public void write(String name, byte[] content) throws IOException {
        explained(() -> {
            holdLock();
            Path file = path(name);
            Path folder = requireNonNull(file.getParent());
            Folders.create(folder);
            writeAndSync(file, content);
            return Folders.sync(folder);
        });
    }

    @Override
    public List<String> list(String folder, String after) throws IOException {
        return explained(() -> {
            try (Stream<Path> files = Files.walk(path(folder))) {
                return files.filter(Files::isRegularFile)
                        .map(file -> root.relativize(file).toString().replace(File.separatorChar, '/'))
                        .filter(name -> name.compareTo(after) > 0)
                        .sorted()
                        .toList();
            } catch (NoSuchFileException missing) {
                return List.of();
            } catch (UncheckedIOException e) {
                throw e.getCause();
            }
        });
    }

    @Override
    public void delete(String name) throws IOException {
        explained(() -> Files.deleteIfExists(path(name)));
    }

    @Override
    public String describe(String name) {
        return root.resolve(name).toString();
    }

    @Override
    public void release() throws IOException {
        lock.release();
    }

    /** Names come from the manifest, which may have been made elsewhere. */
    private Path path(String name) throws IOException {
        Path file = root.resolve(name).normalize();
        if (!file.startsWith(root.normalize())) {
            throw new DamagedCopyException(describe(MANIFEST) + " names a file outside its folder");
        }
        return file;
    }

    /** A folder that has gone since it was read may be on a disk that was unmounted, so it is not created again. */
    private void holdLock() throws IOException {
        if (!lock.isHeld()) {
            if (seen.isEmpty()) {
                Folders.create(root);
            }
            lock.take();
        }
    }

    private static void writeAndSync(Path file, byte[] content) throws IOException {
        try (var channel = FileChannel.open(
                file, StandardOpenOption.CREATE, StandardOpenOption.TRUNCATE_EXISTING, StandardOpenOption.WRITE)) {
            Channels.newOutputStream(channel).write(content);
            channel.force(true);
        }
    }

    private static <T> T explained(Work<T> work) throws IOException {
        try {
            return work.run();
        } catch (FileSystemException e) {
            throw Folders.explained(e);
        }
    }
}
