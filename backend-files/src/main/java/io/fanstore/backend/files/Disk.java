package io.fanstore.backend.files;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import java.util.zip.CheckedOutputStream;
import org.jspecify.annotations.Nullable;

/** File operations that say when their effect is durable. */
final class Disk {

    private static final int BUFFER = 64 << 10;

    /** Writes the bytes of a file. */
    interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    /** Changes whenever a file is written or replaced. */
    record Stamp(@Nullable Object fileKey, long size, FileTime modified) {}

    private Disk() {}

    /** Returns null if there is no such file. */
    static @Nullable Stamp stamp(Path file) throws IOException {
        try {
            var attributes = Files.readAttributes(file, BasicFileAttributes.class);
            return new Stamp(attributes.fileKey(), attributes.size(), attributes.lastModifiedTime());
        } catch (NoSuchFileException e) {
            return null;
        }
    }

    /** Returns the names in a folder, sorted, and none if there is no such folder. */
    static List<String> list(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.map(file -> String.valueOf(file.getFileName()))
                    .sorted()
                    .toList();
        } catch (NoSuchFileException | NotDirectoryException e) {
            return List.of();
        }
    }

    /** Writes a file and syncs its content. Its name is durable once its folder is synced. */
    static Checksum write(Path file, Content content) throws IOException {
        try (var channel = FileChannel.open(
                file, StandardOpenOption.CREATE, StandardOpenOption.TRUNCATE_EXISTING, StandardOpenOption.WRITE)) {
            var checked = new CheckedOutputStream(Channels.newOutputStream(channel), new CRC32C());
            var out = new BufferedOutputStream(checked, BUFFER) {
                /** Does nothing, because a format may close its stream before the channel has been synced. */
                @Override
                public void close() {}
            };
            content.writeTo(out);
            out.flush();
            channel.force(false);
            return new Checksum(channel.size(), checked.getChecksum().getValue());
        } catch (IOException e) {
            throw named(file, e);
        }
    }

    /** Adds to a file that exists, and syncs it. */
    static void append(Path file, byte[] bytes) throws IOException {
        try (var channel = FileChannel.open(file, StandardOpenOption.APPEND)) {
            Channels.newOutputStream(channel).write(bytes);
            channel.force(false);
        } catch (IOException e) {
            throw named(file, e);
        }
    }

    static void syncFile(Path file) throws IOException {
        append(file, new byte[0]);
    }

    /** Replaces a file atomically. That is durable once the target's folder is synced. */
    static void rename(Path from, Path to) throws IOException {
        Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
    }

    /** Adds the file's name to an error that lacks it, such as that of a full disk. */
    private static IOException named(Path file, IOException e) {
        return e.getClass() == IOException.class ? new IOException(file + ": " + e.getMessage(), e) : e;
    }
}
