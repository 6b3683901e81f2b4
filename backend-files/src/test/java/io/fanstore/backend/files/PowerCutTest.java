package io.fanstore.backend.files;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.backend.files.volume.Contents;
import io.fanstore.backend.files.volume.Volume;
import io.fanstore.backend.files.volume.VolumeProvider;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Stops one write to a file back end at each of its steps in turn. The write splits, empties, creates and edits parts. */
class PowerCutTest {

    private static final Position BEFORE = new Position("store", 1);
    private static final Position AFTER = new Position("store", 2);

    private static final List<Change> FIRST = List.of(
            put("edited", "a", 10), put("edited", "b", 10), put("emptied", "a", 10), put("split", "m", 100_000));
    private static final List<Change> SECOND = List.of(
            put("created", "a", 10),
            put("edited", "a", 20),
            delete("edited", "b"),
            delete("emptied", "a"),
            put("split", "a", 250_000),
            put("split", "z", 250_000));

    enum Ending {
        DISK_HAS_ROOM_AGAIN,
        PROCESS_IS_KILLED,
        POWER_IS_CUT_AND_DISK_COMES_BACK_READ_ONLY,
        POWER_IS_CUT,
        POWER_IS_CUT_DURING_RECOVERY
    }

    @ParameterizedTest
    @EnumSource
    void theCopyIsNeverDamagedAndNeverBehindItsPosition(Ending ending) throws IOException {
        int steps = 0;
        while (!survives(steps, ending, 0)) {
            for (int seed = 1; seed < 6 && ending.compareTo(Ending.PROCESS_IS_KILLED) > 0; seed++) {
                survives(steps, ending, seed);
            }
            steps++;
        }
        assertThat(steps).as("steps at which the write was stopped").isGreaterThan(30);
    }

    @Test
    void foldersThatAFailedFirstWriteLeftUnsyncedSurviveOnceAWriteHasSucceeded() throws IOException {
        for (int steps = 0; steps < 12; steps++) {
            var volume = new Volume();
            Path root = new VolumeProvider(volume).path("/data/text");
            volume.failAfter(steps, Long.MAX_VALUE);
            try (FileConnection failing = open(root)) {
                assertThat(succeeds(failing)).isFalse();
            }
            volume.heal();
            try (FileConnection copy = open(root)) {
                copy.apply(FIRST, BEFORE);
            }

            volume.cutPowerLosingAll();

            try (FileConnection recovered = open(root)) {
                assertThat(recovered.position()).as("step %d", steps).isEqualTo(BEFORE);
                assertThat(Contents.of(recovered).equals(after(FIRST, List.of())))
                        .isTrue();
            }
        }
    }

    /** Returns whether the write was complete within the steps. */
    private static boolean survives(int steps, Ending ending, int seed) throws IOException {
        var volume = new Volume();
        var random = new Random(1000L * steps + seed);
        Path root = new VolumeProvider(volume).path("/text");
        FileConnection copy = open(root);
        copy.apply(FIRST, BEFORE);

        volume.failAfter(steps, Long.MAX_VALUE);
        boolean completed = succeeds(copy);
        if (ending != Ending.DISK_HAS_ROOM_AGAIN) {
            copy.close();
            if (ending == Ending.POWER_IS_CUT_DURING_RECOVERY) {
                volume.failAfter(random.nextInt(15), Long.MAX_VALUE);
                try (FileConnection restarted = open(root)) {
                    succeeds(restarted);
                }
            }
            if (ending != Ending.PROCESS_IS_KILLED) {
                volume.cutPower(random);
            }
            copy = open(root);
        }
        volume.heal();
        volume.readOnly = ending == Ending.POWER_IS_CUT_AND_DISK_COMES_BACK_READ_ONLY;

        try (FileConnection recovered = copy) {
            Position position = recovered.position();
            assertThat(position).as("step %d", steps).isIn(completed ? List.of(AFTER) : List.of(BEFORE, AFTER));
            Map<RecordId, Document> found = Contents.of(recovered);
            assertThat(found.equals(after(FIRST, SECOND))
                            || (position.equals(BEFORE) && found.equals(after(FIRST, List.of()))))
                    .as("step %d, seed %d: %s at %s", steps, seed, found.keySet(), position)
                    .isTrue();
            volume.readOnly = false;
            recovered.apply(SECOND, AFTER);
            assertThat(Contents.of(recovered).equals(after(FIRST, SECOND))).isTrue();
        }
        return completed;
    }

    private static boolean succeeds(FileConnection copy) {
        try {
            copy.apply(SECOND, AFTER);
            return true;
        } catch (IOException e) {
            assertThat(e).hasMessageContaining("No space left");
            return false;
        }
    }

    private static FileConnection open(Path root) {
        return new FileConnection(new LineFormat(), "txt", root);
    }

    private static Map<RecordId, Document> after(List<Change> first, List<Change> second) {
        var records = new TreeMap<RecordId, Document>();
        Stream.concat(first.stream(), second.stream())
                .forEach(change -> records.compute(
                        change.id(), (id, old) -> change instanceof Change.Put put ? put.document() : null));
        return records;
    }

    private static Change put(String collection, String key, int size) {
        return new Change.Put(new RecordId(collection, key), Document.of(Map.of("text", key.repeat(size))));
    }

    private static Change delete(String collection, String key) {
        return new Change.Delete(new RecordId(collection, key));
    }
}
