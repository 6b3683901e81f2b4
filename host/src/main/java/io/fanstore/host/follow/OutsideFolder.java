package io.fanstore.host.follow;

import io.fanstore.api.Position;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.util.stream.Stream;

/**
 * Keeps a copy outside the home from being filled again when its folder has gone. Most likely its disk is not mounted,
 * and the new copy would land under the mount point, on another disk.
 */
final class OutsideFolder {
    private final Backend backend;
    private final Context context;
    private final Path directory;
    private boolean remembered;

    OutsideFolder(Backend backend, Context context) {
        this.backend = backend;
        this.context = context;
        this.directory = backend.directory();
    }

    /** Goes before any call, since a back end may create its folder as soon as it is asked anything. */
    void checkPresent() throws IOException {
        if (isExpected() && isEmpty()) {
            throw gone();
        }
    }

    void checkNotBlank(Position reported) throws IOException {
        if (isExpected() && reported.equals(Position.NONE)) {
            throw gone();
        }
    }

    /** Notes where the copy is, once it holds something. */
    void remember(Position reached) throws IOException {
        if (reached.sequence() == 0) {
            remembered = false;
        } else if (!remembered || context.known().outsideFolder(backend.name()).isEmpty()) {
            boolean outside = !isEmpty()
                    && !directory.toRealPath().startsWith(context.home().root().toRealPath());
            context.known().noteOutsideFolder(backend.name(), outside ? directory.toString() : "");
            remembered = true;
        }
    }

    /** If the home has no note of the folder, as after an upgrade, the journal tells whether the copy was ever filled. */
    private boolean isExpected() {
        return context.known()
                .outsideFolder(backend.name())
                .map(directory.toString()::equals)
                .orElseGet(() -> !directory.startsWith(context.home().root().normalize())
                        && context.known().get(backend.name()).position().sequence() > 0);
    }

    private boolean isEmpty() throws IOException {
        try (Stream<Path> files = Files.list(directory)) {
            return files.findAny().isEmpty();
        } catch (NoSuchFileException | NotDirectoryException e) {
            return true;
        }
    }

    private IOException gone() {
        return new IOException(
                "its copy in %s has gone: mount its disk or put it back, or run repair %s to fill it anew"
                        .formatted(directory, backend.name()));
    }
}
