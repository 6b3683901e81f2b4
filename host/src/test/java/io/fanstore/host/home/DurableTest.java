package io.fanstore.host.home;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.host.SecondProcess;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DurableTest {

    /** Writes a file, in a folder that may be new. */
    static final class Writer {
        public static void main(String[] arguments) {
            try {
                Durable.replace(Path.of(arguments[0]), new ByteArrayInputStream("new".getBytes(UTF_8)));
                System.out.println("written");
            } catch (IOException e) {
                System.out.println("failed");
            }
        }
    }

    @TempDir
    Path folder;

    @TempDir
    Path scratch;

    @Test
    void aWriteThatFailsLeavesTheOldContentAndNoDraft() throws IOException {
        Path file = Files.writeString(folder.resolve("file"), "old");
        InputStream closed = InputStream.nullInputStream();
        closed.close();

        assertThatThrownBy(() -> Durable.replace(file, closed)).isInstanceOf(IOException.class);

        assertThat(file).hasContent("old");
        assertThat(folder.toFile().list()).containsExactly("file");
    }

    @Test
    void aFileSystemThatCannotSyncAFolderIsWrittenToAllTheSame() throws Exception {
        Path file = folder.resolve("sub/file");

        assertThat(new SecondProcess(scratch)
                        .injecting("fsync", "error=EINVAL", folder, folder.resolve("sub"))
                        .run(Writer.class, file.toString()))
                .containsExactly("written");
        assertThat(file).hasContent("new");
    }

    @Test
    void theFirstFileInAFolderNeedsTheNamesOfAllFoldersAboveItSynced() throws Exception {
        Path madeWithNoSync = Files.createDirectories(folder.resolve("home/state"));

        assertThat(new SecondProcess(scratch)
                        .injecting("fsync", "error=EIO", folder)
                        .run(Writer.class, madeWithNoSync.resolve("file").toString()))
                .containsExactly("failed");
    }

    @Test
    void aFolderWhoseSyncFailsOnTheDiskIsAFailure() throws Exception {
        assertThat(new SecondProcess(scratch)
                        .injecting("fsync", "error=EIO", folder)
                        .run(Writer.class, folder.resolve("file").toString()))
                .containsExactly("failed");
    }
}
