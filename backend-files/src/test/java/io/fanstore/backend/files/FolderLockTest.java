package io.fanstore.backend.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.backend.Connection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class FolderLockTest extends ThreeRecordCopy {

    public static final class Opener implements Function<Path, Connection> {
        @Override
        public Connection apply(Path root) {
            return new FileConnection(new LineFormat(), "txt", root);
        }
    }

    @Test
    void aRivalFromAnotherClassLoaderIsRefusedAndTheLockStillHolds() throws Exception {
        Connection rival = Rivals.openInAnotherClassLoader(Opener.class, root);
        try (var closeable = (AutoCloseable) rival) {
            assertThatThrownBy(rival::position).hasMessageContaining("in use");
            assertThat(Rivals.isLockedForOtherProcesses(root.resolve(".lock"))).isTrue();

            copy.close();
            assertThat(rival.position()).isEqualTo(FIRST);
        }
        assertThat(Rivals.isLockedForOtherProcesses(root.resolve(".lock"))).isFalse();
    }

    @Test
    void aRivalThatReachesTheLockByAHardLinkIsRefusedAndTheLockStillHolds() throws IOException {
        Path backup = Files.createDirectory(folder.resolve("backup"));
        Files.createLink(backup.resolve(".lock"), root.resolve(".lock"));

        try (var rival = open(backup)) {
            assertThatThrownBy(rival::position).hasMessageContaining("in use");
        }
        assertThat(Rivals.isLockedForOtherProcesses(root.resolve(".lock"))).isTrue();
    }

    @Test
    void aFolderThatAnotherProcessHasIsRefusedUntilThatEnds() throws IOException {
        reopen();

        Rivals.lockInAnotherProcess(
                root.resolve(".lock"),
                () -> assertThatThrownBy(copy::position).hasMessageContaining("in use by another process"));

        assertThat(copy.position()).isEqualTo(FIRST);
    }
}
