package io.fanstore.backend.archive;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Opens an archive in format 1, which must never be changed. It has every kind of file, half a round and half a merge. */
class StoredFormatTest {
    private static final Path SAMPLE = Path.of("src/test/resources/format-1");
    private static final Instant START = Instant.parse("2030-01-01T00:00:00Z");
    private static final int KEPT = 29;

    private final ModelArchive archive = new ModelArchive(new Tuning(300, 3), Duration.ofDays(1));

    @Test
    void everyTimeOfTheSampleOpensAndItCanBeWrittenTo() throws IOException {
        var folder = new FolderBucket(SAMPLE);
        for (String name : folder.list("", "")) {
            archive.bucket.files.put(name, folder.read(name).orElseThrow());
        }
        for (int second = 1; second <= KEPT + 1; second++) {
            for (Change change : pageAt(second)) {
                archive.present.compute(
                        change.id(), (id, old) -> change instanceof Change.Put put ? put.document() : null);
            }
            archive.kept.put(START.plusSeconds(second), Map.copyOf(archive.present));
        }

        assertThat(archive.manifest().earlier()).isNotEmpty();
        assertThat(archive.manifest().merge()).isPresent();
        assertThat(archive.copy.position()).isEqualTo(new Position("s", KEPT + 1));
        assertThat(archive.history()).hasSize(KEPT);
        archive.assertEveryListedTimeIsRight();

        archive.now = START.plusSeconds(KEPT + 1);
        for (int second = KEPT + 2; second < 2 * KEPT; second++) {
            archive.send(pageAt(second), true);
        }
        archive.assertEveryListedTimeIsRight();
    }

    /** Returns what the sample was given at that second. */
    private static List<Change> pageAt(int second) {
        return List.of(
                new Change.Put(
                        new RecordId("people", "\"\u00e9\\" + second % 11),
                        Document.parse("{\"n\":" + second + ",\"text\":\"\u6771\u4eac\\n\",\"price\":1.50}")),
                second % 3 == 0
                        ? new Change.Delete(new RecordId("places", "oslo"))
                        : new Change.Put(new RecordId("places", "oslo"), Document.of(Map.of("n", second))));
    }
}
