package io.fanstore.host.home;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;

/** For files that must outlast a power cut, and that others may be reading. */
public final class Durable {

    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("uuuuMMdd-HHmmss.SSS", Locale.ROOT).withZone(ZoneOffset.UTC);

    private Durable() {}

    /** Replaces a file in one step with one that only its owner can read. A crash leaves the old or the new. */
    public static void replace(Path file, InputStream content) throws IOException {
        Path draft = draft(folderOf(file), content);
        try {
            publish(draft, file);
        } finally {
            Files.deleteIfExists(draft);
        }
    }

    /** Gives a draft its name, for good. */
    public static void publish(Path draft, Path file) throws IOException {
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        syncFolder(folderOf(file));
    }

    /** Writes a new dot file in a folder, which it creates if need be, and returns once the content is on disk. */
    public static Path draft(Path folder, InputStream content) throws IOException {
        createFolder(folder);
        // Not Files.createTempFile, whose secure random numbers are slow to start.
        Path draft = folder.resolve(
                "." + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".tmp");
        FileAttribute<?>[] ownerOnly =
                draft.getFileSystem().supportedFileAttributeViews().contains("posix")
                        ? new FileAttribute<?>[] {
                            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------"))
                        }
                        : new FileAttribute<?>[0];
        try (var channel =
                FileChannel.open(draft, Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE), ownerOnly)) {
            content.transferTo(Channels.newOutputStream(channel));
            channel.force(true);
        } catch (IOException e) {
            Files.deleteIfExists(draft);
            throw e;
        }
        return draft;
    }

    /**
     * Creates a folder and any that lead to it. While the folder is new or empty, the names of all folders above it are synced
     * too. They may have been made a moment ago with no sync: by the launcher, by the user, or by a call that failed.
     */
    public static void createFolder(Path folder) throws IOException {
        if (holdsSomething(folder)) {
            return;
        }
        if (!Files.isDirectory(folder)) {
            Files.createDirectories(folder);
        }
        Path above = folder.toAbsolutePath().getParent();
        while (above != null && Files.isReadable(above) && Files.isWritable(above)) {
            syncFolder(above);
            above = above.getParent();
        }
    }

    /** Makes the names in a folder durable, except on Windows and on file systems that cannot sync a folder. */
    public static void syncFolder(Path folder) throws IOException {
        if (File.separatorChar == '/') {
            try {
                sync(folder);
            } catch (IOException e) {
                if (!meansThatSyncIsUnsupported(e)) {
                    throw e;
                }
            }
        }
    }

    /** Returns the present time, as part of a name for something that is kept aside. */
    public static String timestamp() {
        return TIME.format(Instant.now());
    }

    private static boolean holdsSomething(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            return false;
        }
        try (Stream<Path> names = Files.list(folder)) {
            return names.findAny().isPresent();
        } catch (AccessDeniedException notOurs) {
            return true;
        }
    }

    private static void sync(Path path) throws IOException {
        // An interrupt would close a FileChannel, and so fail a rename that has already been made.
        try (var channel = AsynchronousFileChannel.open(path)) {
            channel.force(true);
        }
    }

    /** Java gives only the system's text for an error. A sync of /dev/null shows that text in the user's language. */
    private static boolean meansThatSyncIsUnsupported(IOException failure) {
        String text = String.valueOf(failure.getMessage());
        try {
            sync(Path.of("/dev/null"));
        } catch (IOException unsupported) {
            if (text.equals(unsupported.getMessage())) {
                return true;
            }
        }
        return text.matches("(Invalid argument|Bad file descriptor|Operation not supported).*");
    }

    private static Path folderOf(Path file) {
        return requireNonNull(file.toAbsolutePath().getParent());
    }
}
