package io.fanstore.backend.files;

import static io.fanstore.backend.files.ThreeRecordCopy.FIRST;
import static io.fanstore.backend.files.ThreeRecordCopy.SECOND;
import static io.fanstore.backend.files.ThreeRecordCopy.put;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.backend.RecordRefusedException;
import io.fanstore.backend.files.volume.Contents;
import io.fanstore.backend.files.volume.Volume;
import io.fanstore.backend.files.volume.VolumeProvider;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A copy on file systems that lack something: writing, locks, the syncing of folders, or some names. */
class FileSystemsTest {

    private final Volume volume = new Volume();
    private final Path root = new VolumeProvider(volume).path("/mount/copy");
    private FileConnection copy = open();

    @AfterEach
    void close() throws IOException {
        copy.close();
    }

    @Test
    void aReadOnlyCopyIsReadAndTakesWritesOnceItCan() throws IOException {
        copy.apply(List.of(put("a", 1)), FIRST);
        copy.close();
        volume.readOnly = true;
        copy = open();

        assertThat(copy.position()).isEqualTo(FIRST);
        assertThat(Contents.of(copy)).containsOnlyKeys(new RecordId("people", "a"));
        assertThatThrownBy(() -> copy.apply(List.of(put("b", 2)), SECOND)).hasMessageContaining("Read-only");

        volume.readOnly = false;
        copy.apply(List.of(put("b", 2)), SECOND);
        assertThat(Contents.of(copy)).hasSize(2);
    }

    @Test
    void aFolderThatCannotBeCreatedIsNotTakenForAnEmptyCopy() {
        volume.readOnly = true;

        assertThatThrownBy(copy::position).hasMessageContaining("Read-only");
    }

    @Test
    void aFolderThatHasGoneIsNotCreatedAgainByAReadOrByAWriteThatExpectedIt() throws IOException {
        copy.apply(List.of(put("a", 1)), FIRST);
        Files.move(root, root.getParent().resolveSibling("unmounted"));

        assertThatThrownBy(() -> copy.apply(List.of(), SECOND)).hasMessageContaining("deleted or replaced");
        assertThat(copy.position()).isEqualTo(Position.NONE);
        assertThat(copy.collections()).isEmpty();
        assertThat(Files.exists(root)).isFalse();

        copy.apply(List.of(put("b", 2)), SECOND);
        assertThat(Contents.of(copy)).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"Invalid argument", "Bad file descriptor", "Operation not supported"})
    void aFileSystemThatCannotSyncAFolderHoldsACopy(String failure) throws IOException {
        volume.folderSyncFailure = failure;

        copy.apply(List.of(put("a", 1)), FIRST);
        copy.salvage(SECOND);

        assertThat(Contents.of(copy)).hasSize(1);
    }

    @Test
    void aDiskErrorInSyncingAFolderFailsTheWrite() {
        volume.folderSyncFailure = "Input/output error";

        assertThatThrownBy(() -> copy.apply(List.of(put("a", 1)), FIRST)).hasMessageContaining("Input/output error");
    }

    @Test
    void nothingIsWrittenWhileTheLockCannotBeTaken() throws IOException {
        volume.lockFailure = "No locks available";

        for (int attempt = 0; attempt < 2; attempt++) {
            assertThatThrownBy(() -> copy.apply(List.of(put("a", 1)), FIRST))
                    .hasMessageContainingAll("/mount/copy/.lock", "No locks available");
        }
        assertThat(Files.exists(root.resolve(".index"))).isFalse();

        volume.lockFailure = null;
        copy.apply(List.of(put("a", 1)), FIRST);
        assertThat(copy.position()).isEqualTo(FIRST);
    }

    @ParameterizedTest
    @ValueSource(strings = {"aux", "con", "nul", "prn", "com1", "lpt9"})
    void aCollectionThatIsNamedLikeADeviceIsRefusedOnWindowsOnly(String collection) throws IOException {
        var id = new RecordId(collection, "a");
        List<Change> changes = List.of(new Change.Put(id, Document.parse("{}")));
        volume.separator = "\\";

        assertThatThrownBy(() -> copy.apply(changes, FIRST))
                .isInstanceOfSatisfying(
                        RecordRefusedException.class, e -> assertThat(e.id()).isEqualTo(id))
                .hasMessageContaining("Windows");
        copy.apply(List.of(new Change.Delete(id)), FIRST);

        volume.separator = "/";
        copy.apply(changes, SECOND);
        assertThat(Contents.of(copy)).containsOnlyKeys(id);
    }

    private FileConnection open() {
        return new FileConnection(new LineFormat(), "txt", root);
    }
}
