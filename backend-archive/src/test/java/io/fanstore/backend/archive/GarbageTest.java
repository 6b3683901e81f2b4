package io.fanstore.backend.archive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** However long the past is, a write makes few requests, and in the end no file is left over. */
class GarbageTest {
    private static final int FEW = 60;
    private static final Duration KEEP = Duration.ofSeconds(250);

    private final ModelArchive archive = new ModelArchive(new Tuning(100, 3), KEEP);

    @Test
    void afterARestart() throws IOException {
        makeALongPast();
        archive.bucket.files.put(archive.manifest().header().folder() + "0000000001-00000000.jsonl.gz", new byte[1]);
        archive.restart();

        assertCleanAfterShortWrites();
    }

    @Test
    void whenMuchExpiresAtOnce() throws IOException {
        makeALongPast();
        archive.now = archive.now.plus(KEEP).minusSeconds(30);

        assertCleanAfterShortWrites();
    }

    @Test
    void whenAGenerationWhoseIndexWasLostExpires() throws IOException {
        for (int round = 0; round < 10; round++) {
            overwrite();
        }
        archive.bucket.files.remove(archive.manifest().earlier().get(1).index().name());
        assertThat(archive.damages()).isNotEmpty();
        archive.repair();
        archive.restart();
        overwrite();
        archive.now = archive.now.plus(KEEP);

        assertCleanAfterShortWrites();
    }

    @Test
    void whereverTheHostIsKilledDuringTheSearch() throws IOException {
        makeALongPast();
        archive.restart();
        var random = new Random(1);
        for (int round = 0; round < 100; round++) {
            archive.bucket.stepsLeft = random.nextInt(12) == 0 ? 1L + random.nextInt(12) : Long.MAX_VALUE;
            overwrite();
        }
        archive.restart();

        assertCleanAfterShortWrites();
    }

    @Test
    void anIdleArchiveThatWasNeverWrittenListsOnlyOnce() throws IOException {
        archive.copy.position();
        archive.bucket.lists = 0;
        archive.copy.position();
        archive.copy.collections();
        assertThat(archive.bucket.lists).isZero();

        archive.bucket.files.put("segments/00000000/0000000001-00000000.jsonl.gz", new byte[1]);
        assertThatThrownBy(this::overwrite).hasMessage("manifest.json is missing");
    }

    private void makeALongPast() throws IOException {
        archive.bucket.namesPerPage = 10;
        for (int round = 0; round < 220; round++) {
            overwrite();
        }
        assertThat(archive.manifest().earlier()).hasSizeGreaterThan(100);
    }

    private void assertCleanAfterShortWrites() throws IOException {
        for (int round = 0; round < 50; round++) {
            archive.bucket.reads = 0;
            archive.bucket.lists = 0;
            overwrite();
            assertThat(archive.bucket.reads + archive.bucket.lists).isLessThan(FEW);
        }
        assertThat(archive.bucket.list(Bucket.SEGMENTS)).containsExactlyElementsOf(archive.neededFiles());
        archive.assertEveryListedTimeIsRight();
    }

    /** Each such round outweighs the snapshot, and so closes a generation. The first record is shared by all of them. */
    private void overwrite() throws IOException {
        Document document = Document.of(Map.of("n", archive.now.toString().repeat(10)));
        List<Change> page = IntStream.range(archive.kept.isEmpty() ? 0 : 1, 3)
                .<Change>mapToObj(n -> new Change.Put(new RecordId("c", "k" + n), document))
                .toList();
        archive.send(page, true);
    }
}
