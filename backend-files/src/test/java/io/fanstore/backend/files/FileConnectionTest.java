package io.fanstore.backend.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Position;
import io.fanstore.api.backend.BackendSettings;
import io.fanstore.api.backend.Connection;
import io.fanstore.api.backend.DamagedCopyException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What all file back ends share, seen through the simplest format. */
class FileConnectionTest extends ThreeRecordCopy {

    @Test
    void partsStayBoundedAndAWriteReplacesOnlyItsOwn() throws IOException {
        for (int round = 0; round < 10; round++) {
            int offset = round;
            copy.apply(
                    IntStream.range(0, 10_000)
                            .mapToObj(n -> put("key-%05d-%d".formatted(n, offset), n))
                            .toList(),
                    FIRST);
        }
        Map<Path, String> before = parts();
        copy.apply(List.of(put("key-05000-5", -1)), SECOND);

        assertThat(before).hasSizeGreaterThan(4).allSatisfy((file, text) -> {
            assertThat(text.length()).isLessThan(600_000);
            assertThat(text.lines().toList()).isSorted();
        });
        assertThat(parts().entrySet().stream().filter(now -> !now.getValue().equals(before.get(now.getKey()))))
                .hasSize(1);
        assertThat(keys()).hasSize(100_003).isSorted();
    }

    @Test
    void itCountsThePartThatItRewritesAndWhatItAddsToTheIndex() throws IOException {
        long before = copy.totalBytesWritten().orElseThrow();
        long indexBefore = Files.size(root.resolve(".index"));

        copy.apply(List.of(put("a", 7)), SECOND);

        assertThat(copy.totalBytesWritten().orElseThrow() - before)
                .isEqualTo(Files.size(part) + Files.size(root.resolve(".index")) - indexBefore);
    }

    @Test
    void theIndexDoesNotGrowWithTheNumberOfWrites() throws IOException {
        for (int n = 0; n < 600; n++) {
            copy.apply(List.of(put("a", n)), new Position("store", n));
        }

        assertThat(Files.readAllLines(root.resolve(".index"))).hasSizeLessThan(1100);
        assertThat(reopen().position().sequence()).isEqualTo(599);
    }

    @Test
    void aMissingPartIsReported() throws IOException {
        Files.delete(part);

        assertThatThrownBy(this::keys).hasMessage(part + ": the part is missing");
        assertThat(reopen().collections()).containsExactly("people");
    }

    @Test
    void aStrayFileIsReportedAndKeptAside() throws IOException {
        Files.writeString(root.resolve("people/extra.txt"), "x\t{}\n");
        Files.writeString(root.resolve("people/000001.txt~"), "an editor's backup");

        assertThatThrownBy(this::keys).hasMessageContaining("extra.txt is not one of this copy's parts");
        copy.salvage(FIRST);
        assertThat(keys()).containsExactly("a", "b", "c");
        assertThat(keptAside()).containsExactly("x\t{}\n");
    }

    @Test
    void withoutItsIndexACopyCanBeReadButNotWrittenUntilItIsSalvaged() throws IOException {
        Files.delete(root.resolve(".index"));

        assertThat(copy.position()).isEqualTo(Position.NONE);
        assertThat(keys()).containsExactly("a", "b", "c");
        assertThatThrownBy(() -> copy.apply(List.of(put("a", 5)), SECOND)).hasMessageContaining("no index");

        copy.salvage(SECOND);
        assertThat(reopen().position()).isEqualTo(SECOND);
        assertThat(keys()).containsExactly("a", "b", "c");
    }

    @Test
    void aDamagedIndexIsReportedAndTheRecordsCanStillBeRead() throws IOException {
        Path index = root.resolve(".index");
        Files.writeString(index, Files.readString(index).replace("people", "peeple"));

        assertThatThrownBy(reopen()::position)
                .isInstanceOf(DamagedCopyException.class)
                .hasMessageContaining(".index, line 4");
        assertThat(keys()).containsExactly("a", "b", "c");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "people"})
    void aCopyThatIsDeletedUnderItsConnectionStartsAgainFromNothing(String deleted) throws IOException {
        try (Stream<Path> files = Files.walk(root.resolve(deleted))) {
            files.sorted(Comparator.reverseOrder())
                    .forEach(file -> assertThat(file.toFile().delete()).isTrue());
        }

        assertThatThrownBy(() -> copy.apply(List.of(put("d", 4)), SECOND)).hasMessageContaining("deleted or replaced");
        assertThat(copy.position()).isEqualTo(Position.NONE);
        assertThat(copy.collections()).isEmpty();
    }

    @Test
    void aNewerFormatIsRefusedUntouched() throws IOException {
        Path index = root.resolve(".index");
        String newer = Files.readString(index).replace("fanstore-copy\t1", "fanstore-copy\t2");
        Files.writeString(index, newer);

        assertThatThrownBy(reopen()::position).hasMessageContaining("format 2");
        assertThatThrownBy(() -> copy.salvage(SECOND)).hasMessageContaining("upgrade Fanstore");
        assertThat(index).hasContent(newer);
    }

    @Test
    void aFolderServesOneBackEndEvenAfterARestart() throws IOException {
        var audit = BackendSettings.of(Map.of(Connection.TYPE, "audit", "directory", root), name -> null);
        try (var rival = new FileConnection(new LineFormat(), "txt", audit);
                var nested = open(root.resolve("inner"))) {
            assertThatThrownBy(rival::position).hasMessageContaining("in use by the back end text");
            assertThatThrownBy(nested::position).hasMessageContaining("in use by the back end text");
            copy.close();
            assertThatThrownBy(rival::position).hasMessageContaining("belongs to the back end text");
        }
        assertThat(reopen().position()).isEqualTo(FIRST);
    }
}
