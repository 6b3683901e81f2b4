package io.fanstore.launcher;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.AccessMode;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Checks that this user may run a host on a home, and finds out why a host could not start there. */
final class HomeAccess {

    private static final List<String> JOURNAL_FILES =
            List.of(".lock", "journal.db", "journal.db-wal", "journal.db-shm");

    /** More than a start writes, apart from unpacked bundles. */
    private static final int PROBE_BYTES = 2 << 20;

    private HomeAccess() {}

    /**
     * Refuses a home that belongs to another user, because a host would leave files there that its owner cannot write.
     * Also refuses a home whose journal or state has such files already, because they would fail only after the start.
     */
    static void requireOwn(HomeFolder home) throws IOException {
        Optional<Path> folder = folderOfAnotherUser(home);
        if (folder.isPresent()) {
            String owner = ownerOf(folder.get());
            throw refusal(
                    home,
                    folder.get() + " belongs to " + owner + ": run the command with sudo -u " + owner
                            + ", or take over the home with chown -R");
        }
        var files = new ArrayList<Path>();
        JOURNAL_FILES.forEach(name -> files.add(home.root().resolve("journal").resolve(name)));
        addTree(home.root().resolve("state"), files);
        requireWritable(home, files);
    }

    /** Tells whether the files that this process makes in a home would belong to the home's owner. */
    static boolean isOwn(HomeFolder home) throws IOException {
        return folderOfAnotherUser(home).isEmpty();
    }

    /** Returns an exception whose message says, in one sentence, why a start failed. Felix's own messages do not. */
    static IOException explain(HomeFolder home, IOException failure) {
        var files = new ArrayList<Path>();
        List.of(home.run(), home.log(), home.cache()).forEach(folder -> addTree(folder, files));
        try {
            requireWritable(home, files);
            if (failure instanceof AccessDeniedException denied) {
                Path file = Path.of(denied.getFile());
                Path existing = Files.exists(file) ? file : requireNonNullElse(file.getParent(), file);
                throw refusal(home, "permission denied for " + existing + ", which belongs to " + ownerOf(existing));
            }
            if (failure instanceof FileAlreadyExistsException exists) {
                throw refusal(home, exists.getFile() + " is not a folder");
            }
            requireRoom(home);
            return failure instanceof FileSystemException ? refusal(home, describe(failure)) : failure;
        } catch (IOException explained) {
            explained.addSuppressed(failure);
            return explained;
        }
    }

    /** A home's owner is that of its journal and its socket's folder. Only for a new home is it that of the home itself. */
    private static Optional<Path> folderOfAnotherUser(HomeFolder home) throws IOException {
        var folders = new ArrayList<>(List.of(home.root().resolve("journal"), home.run()));
        folders.removeIf(folder -> !Files.isDirectory(folder));
        if (folders.isEmpty() && Files.isDirectory(home.root())) {
            folders.add(home.root());
        }
        for (Path folder : folders) {
            if (HomeFolder.isPosix(folder) && !isOwnOrShared(folder)) {
                return Optional.of(folder);
            }
        }
        return Optional.empty();
    }

    /** A folder that root has opened to others, as a container's volume often is, counts as shared. */
    private static boolean isOwnOrShared(Path folder) throws IOException {
        String owner = ownerOf(folder);
        if (owner.equals(System.getProperty("user.name")) || (owner.equals("root") && Files.isWritable(folder))) {
            return true;
        }
        // A user may have no name, and some file systems give all files to one user. A new file shows what counts.
        try {
            Path probe = Files.createTempFile(folder, ".owner", ".tmp");
            String ours = ownerOf(probe);
            Files.delete(probe);
            return ours.equals(owner);
        } catch (FileSystemException e) {
            return false;
        }
    }

    private static void requireWritable(HomeFolder home, List<Path> files) throws IOException {
        for (Path file : files) {
            if (isUnwritable(file) && !ownerOf(file).equals(System.getProperty("user.name"))) {
                throw refusal(
                        home,
                        file + " belongs to " + ownerOf(file)
                                + " and cannot be written: give the whole home to one user with chown -R");
            }
        }
    }

    /** Asks in one step, because a host that is starting or stopping may remove the file at any moment. */
    private static boolean isUnwritable(Path file) {
        try {
            file.getFileSystem().provider().checkAccess(file, AccessMode.WRITE);
            return false;
        } catch (NoSuchFileException gone) {
            return false;
        } catch (IOException e) {
            return Files.exists(file);
        }
    }

    /** Writes a file, because a count of free bytes would miss a quota or a lack of inodes. */
    private static void requireRoom(HomeFolder home) throws IOException {
        Path probe = home.run().resolve("probe-" + ProcessHandle.current().pid() + ".tmp");
        if (Files.isDirectory(home.run())) {
            try {
                Files.write(probe, new byte[PROBE_BYTES]);
            } catch (IOException e) {
                throw refusal(home, describe(e));
            } finally {
                probe.toFile().delete();
            }
        }
    }

    private static String describe(IOException failure) {
        String message = String.valueOf(failure.getMessage());
        return message.contains("No space left") ? "its disk is full: make room and try again" : message;
    }

    private static void addTree(Path file, List<Path> files) {
        files.add(file);
        File[] children =
                Files.isDirectory(file, NOFOLLOW_LINKS) ? file.toFile().listFiles() : null;
        for (File child : requireNonNullElse(children, new File[0])) {
            addTree(child.toPath(), files);
        }
    }

    private static String ownerOf(Path file) {
        try {
            return Files.getOwner(file).getName();
        } catch (IOException e) {
            return "an unknown user";
        }
    }

    private static IOException refusal(HomeFolder home, String reason) {
        return new IOException("cannot use " + home.root() + " as the home folder: " + reason);
    }
}
