package io.fanstore.host.journal.sqlite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Batch;
import io.fanstore.api.Change;
import io.fanstore.api.Condition;
import io.fanstore.api.RecordId;
import io.fanstore.host.journal.JournalRecovery.Draft;
import io.fanstore.host.journal.KeyRange;
import io.fanstore.host.journal.Row;
import io.fanstore.host.journal.Staging;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Reads by key, wherever the key is at the time. {@code -Dkeys.seeds=N} tries more histories. */
class KeyIndexTest extends JournalFixture {

    private static final long ROOM_FOR_600_KEYS = 600L * new Key("c", "1000").weight();
    private static final List<String> COLLECTIONS = List.of("c", "c-2", "d");

    private final NavigableMap<RecordId, Row> model = new TreeMap<>();

    static IntStream seeds() {
        return IntStream.range(0, Integer.getInteger("keys.seeds", 3));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void readsAgreeWithAMapAcrossFoldsPurgesStagingsAndKills(int seed) throws IOException {
        var random = new Random(seed);
        reopenWithLittleRoom();
        for (int step = 0; step < 80; step++) {
            switch (random.nextInt(16)) {
                case 0 -> purge(journal.headHint() - random.nextInt(200));
                case 1 -> stage(random);
                case 2 -> kill();
                default -> write(random);
            }
            checkReads(random);
        }
        assertThat(journal.isDamaged()).isFalse();
    }

    @Test
    void memoryStaysWithinItsRoomWhenLongKeysFollowShortOnes() {
        long room = 10 * ROOM_FOR_600_KEYS;
        journal.close();
        journal = new SqliteJournal(folder, folder, room);
        putAll(IntStream.range(1000, 7000));
        for (int first = 0; first < 2000; first += 100) {
            var batch = new Batch();
            IntStream.range(first, first + 100).forEach(n -> batch.put("d", n + "x".repeat(1000), EMPTY));
            journal.write(batch.steps());
            assertThat(recent().weight()).isLessThan(room + room / 2);
        }
    }

    @Test
    void memoryStaysWithinItsRoomAndTheFileKnowsHowFarKeysAreFoldedWhileKeysRise() {
        reopenWithLittleRoom();
        put("last");
        for (int n = 1000; n < 7000; n += 100) {
            putAll(IntStream.range(n, n + 100));
            assertThat(recent().copy()).hasSizeLessThan(1000);
            assertThat(journal.headHint() - number("SELECT keys_up_to FROM store"))
                    .isLessThan(2000);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {100, 2_000, 2_001})
    void aCommitWritesNoKeysAndAStopWritesThemAll(int count) {
        putAll(IntStream.range(0, count));
        assertThat(number("SELECT count(*) FROM keys")).isZero();

        reopen();

        assertThat(number("SELECT count(*) FROM keys")).isEqualTo(count);
        assertThat(recent().copy()).isEmpty();
    }

    @Test
    void aRebuiltJournalHasNoKeysToReadIntoMemory() {
        putAll(IntStream.range(0, 100));

        try (Draft draft = journal.draftFromWhatIsReadable(rows -> {})) {
            try (Staging staging = draft.journal().stage()) {
                staging.add(new Change.Put(new RecordId("c", "from the copy"), EMPTY), 1);
                staging.commitRestoring(journal.head(), 100);
            }
            draft.replace();
        }

        assertThat(recent().copy()).isEmpty();
        assertThat(keys()).hasSize(101);
    }

    @Test
    void aCommitThatFailsLeavesTheKeysThatItFoldedInMemory() {
        put("a");
        OpenJournal open = journal.open();

        assertThatThrownBy(() -> open.history().update(sql -> {
                    open.keys().foldAll(1, sql);
                    throw new SQLException("no room");
                }))
                .hasMessageContaining("no room");
        put("b");

        assertThat(keys()).containsExactly("a", "b");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aWalkSeesWhatWasWrittenFoldedAndPurgedAfterItLookedAtMemory(boolean reverse) {
        putAll(IntStream.range(10, 13));
        journal.open().foldKeys();
        putAll(IntStream.range(10, 20));
        var walk = new KeyWalk(recent(), Span.of("c", KeyRange.ALL, reverse), 2);
        var batch = new Batch();
        Stream.of("10", "11", "12", "17", "18", "19").forEach(key -> batch.delete("c", key));
        journal.write(batch.steps());
        journal.purge(put("15").last());

        var slicer = new Records.Slicer(10);
        boolean ended = journal.history().inSnapshot((head, horizon, sql) -> walk.run(slicer, sql));

        assertThat(slicer.slice(ended).rows().stream().map(row -> row.id().key()))
                .containsExactlyElementsOf(reverse ? List.of("16", "15", "14", "13") : List.of("13", "14", "15", "16"));
    }

    @Test
    void noReaderMissesARecordOrSeesHalfABatchWhileItIsOverwrittenAndFolded() {
        journal.close();
        journal = new SqliteJournal(folder, folder, 1);
        putAll(IntStream.range(0, 20));
        var writer = CompletableFuture.runAsync(() -> {
            for (int round = 0; round < 100; round++) {
                putAll(IntStream.range(0, 20));
                var others = new Batch();
                for (int n = 0; n < (round % 10 == 0 ? 1500 : 2); n++) {
                    others.delete(n % 2 == 0 ? "b" : "d", round + "-" + n);
                }
                journal.purge(journal.write(others.steps()).last() - 1000);
            }
        });
        while (!writer.isDone()) {
            LongSummaryStatistics versions =
                    journal.scan("c", "", 20).stream().mapToLong(Row::sequence).summaryStatistics();
            assertThat(versions.getCount()).isEqualTo(20);
            assertThat(versions.getMax() - versions.getMin()).isEqualTo(19);
            assertThat(journal.get(new RecordId("c", "7")).orElseThrow().sequence())
                    .isGreaterThan(versions.getMin());
        }
        writer.join();
    }

    static Stream<Arguments> usesOfABrokenKey() {
        var id = new RecordId("c", "1");
        Map<String, Consumer<SqliteJournal>> uses = Map.of(
                "get", journal -> journal.get(id),
                "scan", journal -> journal.scan("c", "", 10),
                "put", journal -> journal.write(new Batch().put("c", "1", EMPTY).steps()),
                "condition",
                        journal -> journal.write(List.of(new Batch.Step(new Change.Put(id, EMPTY), Condition.ABSENT))),
                "import",
                        journal -> {
                            try (Staging staging = journal.stage()) {
                                staging.add(new Change.Put(id, EMPTY), 1);
                                staging.commit();
                            }
                        });
        return Stream.of(
                        "DELETE FROM records WHERE key = '1'",
                        "UPDATE keys SET seq = 1 WHERE key = '1'",
                        "UPDATE keys SET seq = 99 WHERE key = '1'")
                .flatMap(damage -> new TreeMap<>(uses)
                        .entrySet().stream().map(use -> Arguments.of(damage, Named.of(use.getKey(), use.getValue()))));
    }

    @ParameterizedTest
    @MethodSource("usesOfABrokenKey")
    void aKeyThatLeadsToNoRowOrToThatOfAnotherRecordIsDamage(String damage, Consumer<SqliteJournal> use)
            throws SQLException {
        putAll(IntStream.range(0, 3));
        tamper(damage);
        reopen();
        List<Row> before = journal.changesByAge(0, 10).rows();

        assertThatThrownBy(() -> use.accept(journal)).hasMessageContaining("is damaged");

        assertThat(journal.changesByAge(0, 10).rows()).isEqualTo(before);
        assertThat(journal.isDamaged()).isTrue();
    }

    @Test
    void aRowThatHasLostItsKeyIsDamage() throws SQLException {
        putAll(IntStream.range(0, 3));
        tamper("DELETE FROM keys WHERE key = '1'");
        reopen();

        assertThat(journal.isDamaged()).isTrue();
    }

    private void write(Random random) {
        var batch = new Batch();
        for (int n = random.nextInt(300); n >= 0; n--) {
            RecordId id = anyId(random);
            if (random.nextInt(4) == 0) {
                batch.delete(id.collection(), id.key());
            } else {
                batch.put(id.collection(), id.key(), EMPTY);
            }
        }
        long sequence = journal.write(batch.steps()).first();
        for (Batch.Step step : batch.steps()) {
            model.put(step.change().id(), new Row(sequence++, step.change()));
        }
    }

    private void stage(Random random) {
        var changes = new TreeMap<RecordId, Change>();
        Stream.generate(() -> anyId(random)).limit(200).forEach(id -> changes.put(id, new Change.Put(id, EMPTY)));
        try (Staging staging = journal.stage()) {
            changes.values().forEach(change -> staging.add(change, 0));
            assertThat(staging.count().added())
                    .isEqualTo(changes.keySet().stream()
                            .filter(id -> !model.containsKey(id)
                                    || model.get(id).record().isEmpty())
                            .count());
            long sequence = staging.commit().first();
            for (Change change : changes.values()) {
                model.put(change.id(), new Row(sequence++, change));
            }
        }
    }

    private void purge(long upTo) {
        journal.purge(upTo);
        model.values()
                .removeIf(
                        row -> row.record().isEmpty() && row.sequence() <= upTo && row.sequence() < journal.headHint());
    }

    /** Goes on with the files as a kill would leave them. */
    private void kill() throws IOException {
        Path next = Files.createTempDirectory(scratch, "killed");
        Files.copy(file(), next.resolve(file().getFileName()));
        Files.copy(log(), next.resolve(log().getFileName()));
        folder = next;
        reopenWithLittleRoom();
    }

    private void checkReads(Random random) {
        RecordId id = anyId(random);
        int limit = 1 + random.nextInt(400);
        List<Row> inCollection = model.values().stream()
                .filter(row -> row.id().collection().equals(id.collection()))
                .toList();
        List<Row> before = new ArrayList<>(
                inCollection.stream().filter(row -> row.id().compareTo(id) < 0).toList());
        Collections.reverse(before);
        long after = random.nextLong(journal.headHint() + 1);
        var walk = new KeyWalk(recent(), new Span(Key.of(id), Key.HIGHEST, false, after + 1, Long.MAX_VALUE), limit);
        var changes = new Records.Slicer(limit);

        assertThat(journal.get(id)).isEqualTo(Optional.ofNullable(model.get(id)));
        for (long version : List.of(after, model.containsKey(id) ? model.get(id).sequence() : 0)) {
            assertThat(journal.get(id, version)).isEqualTo(journal.get(id));
        }
        assertThat(journal.scan(id.collection(), id.key(), limit))
                .isEqualTo(
                        inCollection.stream().skip(before.size()).limit(limit).toList());
        assertThat(journal.scan(id.collection(), new KeyRange("", id.key()), true, limit, document -> true)
                        .records())
                .isEqualTo(before.stream()
                        .limit(limit)
                        .flatMap(row -> row.record().stream())
                        .toList());
        assertThat(changes.slice(journal.history().inSnapshot((head, horizon, sql) -> walk.run(changes, sql)))
                        .rows())
                .isEqualTo(model.tailMap(id).values().stream()
                        .filter(row -> row.sequence() > after)
                        .limit(limit)
                        .toList());
        assertThat(journal.counts())
                .isEqualTo(model.values().stream()
                        .filter(row -> row.record().isPresent())
                        .collect(Collectors.groupingBy(row -> row.id().collection(), Collectors.counting())));
    }

    /** UTF-8 and UTF-16 put the last two characters in opposite orders. */
    private static RecordId anyId(Random random) {
        String first = List.of("a", "\uFFFD", "😀").get(random.nextInt(3));
        return new RecordId(COLLECTIONS.get(random.nextInt(COLLECTIONS.size())), first + random.nextInt(250));
    }

    private void reopenWithLittleRoom() {
        journal.close();
        journal = new SqliteJournal(folder, folder, ROOM_FOR_600_KEYS);
    }

    private void putAll(IntStream keys) {
        var batch = new Batch();
        keys.forEach(key -> batch.put("c", Integer.toString(key), EMPTY));
        journal.write(batch.steps());
    }

    private RecentKeys recent() {
        return journal.open().keys().recent();
    }

    private long number(String query) {
        return journal.database().read(sql -> sql.number(query));
    }
}
