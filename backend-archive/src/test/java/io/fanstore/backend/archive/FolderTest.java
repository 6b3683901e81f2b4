package io.fanstore.backend.archive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.backend.DamagedCopyException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FolderTest {
    private static final List<Change> PAGE = List.of(new Change.Put(new RecordId("c", "k"), Document.parse("{}")));

    @TempDir
    Path folder;

    @Test
    void aSecondWriterIsKeptOutUntilTheFirstLetsGo() throws IOException {
        try (var first = open(folder);
                var second = open(folder)) {
            first.applyAndKeep(PAGE, new Position("s", 1));
            assertThatThrownBy(() -> second.takeOver("s", 2)).hasMessageContaining("is in use by");

            first.letGo();
            second.takeOver("s", 2);
            assertThat(second.collections()).containsExactly("c");
        }
    }

    @Test
    void anArchiveThatWasPutBackBetweenTwoPagesIsNotGivenTheSecond() throws IOException {
        try (var copy = open(folder)) {
            copy.applyAndKeep(PAGE, new Position("s", 1));
            byte[] older = Files.readAllBytes(folder.resolve("manifest.json"));
            copy.apply(List.of(), new Position("s", 2));
            Files.write(folder.resolve("manifest.json"), older);

            assertThatThrownBy(() -> copy.apply(PAGE, new Position("s", 3)))
                    .hasMessageContaining("changed by someone else");
            assertThat(copy.position().sequence()).isEqualTo(1);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "s:1, s:7, has been altered",
        "\"content\", \"other\", is not the manifest of an archive",
        "{, <, is not the manifest of an archive"
    })
    void anEditedManifestIsDamageAndIsKeptAside(String from, String to, String reason) throws IOException {
        try (var copy = open(folder)) {
            copy.applyAndKeep(PAGE, new Position("s", 1));
            String edited = edit(from, to);

            assertThatThrownBy(copy::position)
                    .isInstanceOf(DamagedCopyException.class)
                    .hasMessageContaining(reason);
            copy.salvage(new Position("s", 0));

            assertThat(copy.collections()).isEmpty();
            try (Stream<Path> aside = Files.list(folder.resolve(".aside"))) {
                assertThat(aside.findFirst().orElseThrow()).hasContent(edited);
            }
        }
    }

    @Test
    void aNewerFormatIsNeitherReadNorRepaired() throws IOException {
        try (var copy = open(folder)) {
            copy.applyAndKeep(PAGE, new Position("s", 1));
            String newer = edit("\"fanstore-archive\":1", "\"fanstore-archive\":2");

            assertThatThrownBy(copy::position).hasMessageEndingWith("upgrade Fanstore");
            assertThatThrownBy(() -> copy.salvage(new Position("s", 0))).hasMessageEndingWith("upgrade Fanstore");
            assertThat(folder.resolve("manifest.json")).hasContent(newer);
        }
    }

    private String edit(String from, String to) throws IOException {
        Path manifest = folder.resolve("manifest.json");
        String edited = Files.readString(manifest).replace(from, to);
        Files.writeString(manifest, edited);
        return edited;
    }

    private static ArchiveCopy open(Path directory) {
        return new ArchiveCopy(new ArchiveSettings(directory, Map.of()));
    }
}
