package io.fanstore.launcher;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.stream.Stream;

/** The folders and files of a home that the launcher uses. */
final class HomeFolder {

    private final Path root;

    HomeFolder(Path root) {
        this.root = root.toAbsolutePath().normalize();
    }

    Path root() {
        return root;
    }

    Path cache() {
        return root.resolve("cache");
    }

    /** Returns the framework's folder, which is emptied at each start. */
    Path frameworkCache() {
        return cache().resolve("felix");
    }

    Path log() {
        return root.resolve("log");
    }

    Path socket() {
        return run().resolve("socket");
    }

    Path lock() {
        return run().resolve("lock");
    }

    Path history() {
        return run().resolve("history");
    }

    Path journal() {
        return root.resolve("journal/journal.db");
    }

    /** Tells whether the home has no journal, no copy and no note of which store it held. */
    boolean hasNoTraceOfStore() {
        return Stream.of(journal(), root.resolve("data"), root.resolve("state/store.json"))
                .allMatch(Files::notExists);
    }

    /** Creates a home that only its owner can enter. An existing home keeps its permissions, except on {@code run/}. */
    void create() throws IOException {
        Path parent = root.getParent();
        if (parent != null && !Files.isDirectory(parent)) {
            Files.createDirectories(parent);
        }
        createPrivate(root);
        createPrivate(run());
        restrict(run(), "rwx------");
    }

    static void restrict(Path file, String permissions) throws IOException {
        if (isPosix(file)) {
            Files.setPosixFilePermissions(file, PosixFilePermissions.fromString(permissions));
        }
    }

    Path run() {
        return root.resolve("run");
    }

    private static void createPrivate(Path folder) throws IOException {
        if (Files.isDirectory(folder)) {
            return;
        }
        if (isPosix(folder)) {
            Files.createDirectories(
                    folder, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
        } else {
            Files.createDirectories(folder);
        }
    }

    static boolean isPosix(Path file) {
        return file.getFileSystem().supportedFileAttributeViews().contains("posix");
    }
}
