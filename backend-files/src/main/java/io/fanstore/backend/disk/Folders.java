package io.fanstore.backend.disk;

import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Makes the names in a folder survive a power cut, where the file system offers that. */
public final class Folders {

    /** How a file system says that it does not sync folders. Java gives the text of the error, and not its number. */
    private static final List<String> UNSUPPORTED =
            List.of("Invalid argument", "Bad file descriptor", "Operation not supported");

    private Folders() {}

    /**
     * Creates a folder and any that lead to it, durably. One that exists and is empty may have been left by a call that
     * failed before its sync, so its name is synced too.
     */
    public static void create(Path folder) throws IOException {
        Path parent = folder.getParent();
        if (parent == null || holdsSomething(folder)) {
            return;
        }
        if (!Files.isDirectory(folder)) {
            create(parent);
            Files.createDirectories(folder);
        }
        // A parent that this process may not read or write is somebody else's to sync.
        if (Files.isReadable(parent) && Files.isWritable(parent)) {
            sync(parent);
        }
    }

    /**
     * Syncs a folder. Windows and some network and FUSE file systems have no such operation, and that is no failure.
     *
     * @return whether the file system has the operation
     */
    public static boolean sync(Path folder) throws IOException {
        if (File.separatorChar != '/') {
            return false;
        }
        try (var channel = FileChannel.open(folder)) {
            channel.force(true);
            return true;
        } catch (IOException e) {
            String message = String.valueOf(e.getMessage());
            if (e instanceof FileSystemException
                    || !(UNSUPPORTED.stream().anyMatch(message::contains) || isTranslatedInvalidArgument(message))) {
                throw e;
            }
            return false;
        }
    }

    /** Adds the reason to the commonest failures, whose message is only a path. */
    public static IOException explained(FileSystemException e) {
        String problem = e instanceof AccessDeniedException
                ? "permission denied"
                : e instanceof NoSuchFileException
                        ? "no such file or folder"
                        : e instanceof FileAlreadyExistsException ? "a file is in the way" : null;
        return problem == null || e.getReason() != null ? e : new IOException(e.getFile() + ": " + problem, e);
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

    /** The text of an error is in the user's language. Syncing /dev/null shows what "Invalid argument" is in that. */
    private static boolean isTranslatedInvalidArgument(String message) {
        try (var channel = FileChannel.open(Path.of("/dev/null"))) {
            channel.force(true);
            return false;
        } catch (IOException e) {
            return message.equals(e.getMessage());
        }
    }
}
