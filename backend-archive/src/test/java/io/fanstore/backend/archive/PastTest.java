package io.fanstore.backend.archive;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.api.backend.Moment;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random histories, held to plain maps. */
class PastTest {
    private static final Tuning TINY = new Tuning(1500, 3);

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void everyTimeWithinKeepIsAsItWasWhereverTheHostIsKilled(int seed) throws IOException {
        var random = new Random(seed);
        var archive = new ModelArchive(TINY, ModelArchive.KEEP);
        boolean sawMergeUnderWay = false;
        for (int step = 1; step <= 400; step++) {
            if (random.nextInt(5) == 0) {
                archive.bucket.stepsLeft = 1L + random.nextInt(12);
            }
            archive.sendRandom(random, random.nextInt(4) > 0);
            archive.bucket.stepsLeft = Long.MAX_VALUE;
            sawMergeUnderWay |= step > 20 && archive.manifest().merge().isPresent();
            if (step % 100 == 0) {
                archive.assertEveryListedTimeIsRight();
                Instant oldestPromised = archive.now.minus(ModelArchive.KEEP);
                Instant needed = requireNonNullElse(archive.kept.floorKey(oldestPromised), Instant.EPOCH);
                assertThat(archive.history())
                        .endsWith(archive.kept.tailMap(needed).keySet().toArray(Instant[]::new));
            }
        }
        archive.sendRandom(random, true);

        assertThat(sawMergeUnderWay).isTrue();
        assertThat(archive.history().get(0)).isAfter(archive.now.minus(ModelArchive.KEEP.multipliedBy(2)));
        assertThat(archive.bucket.list(Bucket.SEGMENTS)).containsExactlyElementsOf(archive.neededFiles());
    }

    @Test
    void expiryAndMergingLeaveNoFileBehindWithoutListing() throws IOException {
        var random = new Random(1);
        var archive = new ModelArchive(TINY, ModelArchive.KEEP);
        archive.sendRandom(random, true);
        archive.bucket.lists = 0;
        for (int step = 0; step < 400; step++) {
            archive.sendRandom(random, true);
        }

        assertThat(archive.bucket.lists).isZero();
        assertThat(archive.bucket.list(Bucket.SEGMENTS)).containsExactlyElementsOf(archive.neededFiles());
        archive.assertEveryListedTimeIsRight();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void aMissingOrAlteredFileIsFoundAndARepairKeepsOnlyTimesThatAreRight(int seed) throws IOException {
        var random = new Random(seed);
        for (int trial = 0; trial < 8; trial++) {
            var archive = new ModelArchive(TINY, Duration.ofDays(1));
            for (int step = 0; step < 60; step++) {
                archive.sendRandom(random, random.nextInt(4) > 0);
            }
            List<String> files = List.copyOf(archive.neededFiles());
            String victim = files.get(trial == 0 ? files.size() - 1 : random.nextInt(files.size()));
            if (random.nextBoolean()) {
                archive.bucket.files.remove(victim);
            } else {
                archive.bucket.files.get(victim)[20] ^= 1;
            }

            assertThat(archive.damages()).isNotEmpty().allMatch(damage -> damage.startsWith(victim));
            archive.repair();
            archive.sendRandom(random, true);

            archive.assertEveryListedTimeIsRight();
            List<Instant> listed = archive.history();
            for (Instant time : archive.kept.keySet()) {
                if (!listed.contains(time)) {
                    assertThatThrownBy(() -> archive.copy.momentAt(time))
                            .hasMessageContaining("does not have the time");
                }
            }
        }
    }

    @Test
    void halfARoundIsInThePresentAndInNoKeptTime() throws IOException {
        var archive = new ModelArchive(Tuning.DEFAULT, ModelArchive.KEEP);
        archive.send(List.of(put("a")), true);
        archive.send(List.of(put("b")), false);

        assertThat(archive.read(null)).hasSize(2);
        assertThat(archive.read(archive.copy.momentAt(archive.now).time())).hasSize(1);

        archive.send(List.of(put("c")), true);
        assertThat(archive.copy.history(Instant.EPOCH))
                .containsExactly(new Moment(archive.now.minusSeconds(2), 1), new Moment(archive.now, 2));
    }

    @Test
    void aTimeThatIsNotKeptIsRefusedWithTheRange() throws IOException {
        var archive = new ModelArchive(Tuning.DEFAULT, ModelArchive.KEEP);
        assertThatThrownBy(() -> archive.copy.momentAt(archive.now)).hasMessageEndingWith("it has no times yet");
        archive.send(List.of(put("a")), true);
        archive.send(List.of(put("b")), true);

        assertThatThrownBy(() -> archive.copy.momentAt(archive.now.minusSeconds(2)))
                .hasMessage("it does not have the time 2030-01-01T00:00:00Z:"
                        + " it has those from 2030-01-01T00:00:01Z to 2030-01-01T00:00:02Z");
    }

    @Test
    void timesRiseWhenTheClockIsSetBack() throws IOException {
        var archive = new ModelArchive(Tuning.DEFAULT, ModelArchive.KEEP);
        archive.send(List.of(put("a")), true);
        Instant first = archive.now;
        archive.now = first.minusSeconds(3600);
        archive.send(List.of(put("b")), true);

        assertThat(archive.history()).containsExactly(first, first.plusMillis(1));
        assertThat(archive.read(first)).hasSize(1);
    }

    @Test
    void aLostManifestIsDamageAndARepairLeavesTheOldFilesAlone() throws IOException {
        var archive = new ModelArchive(Tuning.DEFAULT, ModelArchive.KEEP);
        archive.send(List.of(put("a")), true);
        List<String> old = archive.bucket.list(Bucket.SEGMENTS);
        archive.bucket.files.remove(Bucket.MANIFEST);

        assertThatThrownBy(archive.copy::collections).isInstanceOf(DamagedCopyException.class);
        assertThatThrownBy(() -> archive.copy.salvage(new Position("s", 1))).isInstanceOf(DamagedCopyException.class);
        archive.repair();

        archive.assertEveryListedTimeIsRight();
        assertThat(archive.bucket.files).containsKeys(old.toArray(String[]::new));
    }

    @Test
    void aNewSnapshotWritesOnlyTheSegmentsThatHaveChanged() throws IOException {
        var archive = new ModelArchive(TINY, ModelArchive.KEEP);
        archive.send(IntStream.range(1000, 3000).mapToObj(n -> put("k" + n)).toList(), true);
        List<Segment> old =
                archive.manifest().current().orElseThrow().snapshot().segments();
        archive.send(List.of(put("k2000")), true);
        archive.now = archive.now.plus(ModelArchive.KEEP);
        for (int round = 0; round < 3; round++) {
            archive.send(List.of(), true);
        }

        assertThat(archive.manifest().earlier()).hasSizeLessThanOrEqualTo(1);
        List<Segment> snapshot =
                archive.manifest().current().orElseThrow().snapshot().segments();
        assertThat(old).hasSizeGreaterThan(50);
        assertThat(snapshot.stream().filter(segment -> !old.contains(segment))).hasSizeBetween(1, 2);
        archive.assertEveryListedTimeIsRight();
    }

    @Test
    void anIdleArchiveNeitherWritesNorLists() throws IOException {
        var archive = new ModelArchive(Tuning.DEFAULT, ModelArchive.KEEP);
        archive.send(List.of(put("a")), true);
        archive.restart();
        archive.now = archive.now.plus(Duration.ofDays(30));
        long before = archive.bucket.puts + archive.bucket.lists;

        assertThat(archive.copy.position().sequence()).isEqualTo(1);
        assertThat(archive.bucket.puts + archive.bucket.lists).isEqualTo(before);
    }

    private static Change put(String key) {
        return new Change.Put(new RecordId("c", key), Document.parse("{}"));
    }
}
