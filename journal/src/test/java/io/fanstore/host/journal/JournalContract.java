package io.fanstore.host.journal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.fanstore.api.Batch;
import io.fanstore.api.Change;
import io.fanstore.api.Commit;
import io.fanstore.api.Condition;
import io.fanstore.api.ConditionFailedException;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.api.StoredRecord;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What every {@link Journal} must do. A subclass says only how to open one, and how to put back a backup. */
public abstract class JournalContract {

    /** Puts the closed journal back to how it was when the backup was taken. */
    public interface Backup {
        void putBack() throws IOException;
    }

    private static final Document EMPTY = Document.parse("{}");
    private static final long FAR = 1_800_000_000_000_000L;

    private Journal journal;

    /** Opens the journal of the running test, which is empty the first time. */
    protected abstract Journal open();

    /** Takes a backup of the journal, which may be open. */
    protected abstract Backup backUp() throws IOException;

    @BeforeEach
    void openTheJournal() {
        journal = open();
    }

    @AfterEach
    void closeTheJournal() {
        journal.close();
    }

    @Test
    void aRecordHasOneRowWithTheNumberOfItsLastChange() {
        write(new Batch().put("c", "b", EMPTY).put("c", "a", EMPTY).put("d", "z", EMPTY));
        write(new Batch().put("c", "b", EMPTY).delete("d", "z"));
        reopen();

        assertThat(journal.head().sequence()).isEqualTo(5);
        assertThat(describe(journal.changesByAge(0, 10))).containsExactly("2 c/a", "4 c/b", "5 d/z");
        assertThat(describe(journal.changesById(2, null, 10))).containsExactly("4 c/b", "5 d/z");
        assertThat(journal.counts()).isEqualTo(Map.of("c", 2L));
    }

    @ParameterizedTest
    @ValueSource(ints = {50, 100_050})
    void changesComeInKeyOrderPageByPageHoweverManyThereAre(int count) {
        try (Staging staging = journal.stage()) {
            IntStream.range(0, count).forEach(n -> staging.add(new Change.Put(new RecordId("c", "k" + n), EMPTY), n));
            assertThat(staging.commit()).isEqualTo(new Commit(1, count));
        }
        write(new Batch().put("c", "😀", EMPTY).put("c", "～", EMPTY).put("b", "z", EMPTY));

        var ids = new ArrayList<RecordId>();
        Journal.Page page;
        do {
            page = journal.changesById(1, ids.isEmpty() ? null : ids.get(ids.size() - 1), count / 3);
            page.rows().forEach(row -> ids.add(row.id()));
        } while (!page.last());
        assertThat(ids).hasSize(count + 2).isSorted();
    }

    @Test
    void aFailedConditionUndoesItsWholeBatch() {
        long version = write(new Batch().put("c", "a", EMPTY)).version();

        assertThatThrownBy(
                        () -> write(new Batch().put("d", "b", EMPTY).delete("c", "a", Condition.version(version + 1))))
                .isInstanceOfSatisfying(
                        ConditionFailedException.class,
                        e -> assertThat(e.version()).isEqualTo(version));
        assertThat(describe(journal.changesByAge(0, 10))).containsExactly("1 c/a");
    }

    @Test
    void aConditionSeesTheChangesBeforeItInTheBatch() {
        write(new Batch()
                .put("c", "a", EMPTY, Condition.ABSENT)
                .delete("c", "a", Condition.PRESENT)
                .put("c", "a", EMPTY, Condition.ABSENT));

        assertThat(describe(journal.changesByAge(0, 10))).containsExactly("3 c/a");
    }

    @Test
    void concurrentConditionalWritesLoseNoUpdate() throws Exception {
        var id = new RecordId("c", "counter");
        write(new Batch().put("c", "counter", Document.of(Map.of("n", 0))));
        Callable<Void> addTwenty = () -> {
            for (int added = 0; added < 20; ) {
                StoredRecord seen = journal.get(id).flatMap(Row::record).orElseThrow();
                Document next =
                        Document.of(Map.of("n", (Long) seen.document().toMap().get("n") + 1));
                try {
                    write(new Batch().put("c", "counter", next, Condition.version(seen.version())));
                    added++;
                } catch (ConditionFailedException overtaken) {
                    assertThat(overtaken.version()).isGreaterThan(seen.version());
                }
            }
            return null;
        };
        ExecutorService writers = Executors.newFixedThreadPool(8);
        for (Future<Void> writer : writers.invokeAll(Collections.nCopies(8, addTwenty))) {
            writer.get();
        }
        writers.shutdown();

        assertThat(journal.get(id).flatMap(Row::record).orElseThrow().document())
                .hasToString("{\"n\":160}");
    }

    @Test
    void aStagedWriteWithADuplicateNamesBothLinesAndWritesNothing() {
        try (Staging staging = journal.stage()) {
            List<String> keys = List.of("z", "a", "z", "a");
            IntStream.range(0, 4)
                    .forEach(n -> staging.add(new Change.Put(new RecordId("c", keys.get(n)), EMPTY), n + 2));

            assertThatThrownBy(staging::commit).hasMessage("key z is on lines 2 and 4");
        }
        assertThat(journal.head().sequence()).isZero();
    }

    @Test
    void aStagingCountsWhatItWouldAddReplaceAndLeaveUnchanged() {
        write(new Batch()
                .put("c", "same", EMPTY)
                .put("c", "other", Document.parse("{\"n\":1}"))
                .delete("c", "deleted"));
        try (Staging staging = journal.stage()) {
            List.of("same", "other", "deleted", "new")
                    .forEach(key -> staging.add(new Change.Put(new RecordId("c", key), EMPTY), 1));

            assertThat(staging.count()).isEqualTo(new Staging.Counts(2, 1, 1));
        }
    }

    @Test
    void aStagingIsUnseenUntilItsCommitAndLetsOtherWritersGoOn() {
        try (Staging discarded = journal.stage();
                Staging staging = journal.stage()) {
            discarded.add(new Change.Put(new RecordId("c", "discarded"), EMPTY), 1);
            staging.add(new Change.Put(new RecordId("c", "z"), EMPTY), 1);
            staging.add(new Change.Delete(new RecordId("c", "a")), 2);
            put("a");
            assertThat(all()).containsExactly("1 c/a");
            assertThat(staging.commit()).isEqualTo(new Commit(2, 3));
        }
        assertThat(all()).containsExactly("2 c/a", "3 c/z");
        assertThat(journal.counts()).isEqualTo(Map.of("c", 1L));
    }

    @Test
    void aRestoreKeepsNewerWritesAndIsRemembered() {
        Position source = put("older");
        assertThat(journal.restoration()).isEmpty();
        try (Staging staging = journal.stage()) {
            staging.add(new Change.Delete(new RecordId("c", "older")), 0);
            staging.add(new Change.Delete(new RecordId("c", "newer")), 0);
            put("newer");
            staging.commitRestoring(source, source.sequence());
        }
        reopen();

        assertThat(all()).containsExactly("2 c/newer", "3 c/older");
        assertThat(journal.restoration()).contains(new Restoration(source, 3));
    }

    @Test
    void aScanGivesOneCollectionInKeyOrderWithItsTombstones() {
        write(new Batch().put("c", "😀", EMPTY).put("c", "～", EMPTY).delete("c", "b"));
        write(new Batch().put("c", "a", EMPTY).put("d", "a", EMPTY));

        assertThat(journal.scan("c", "b", 10).stream().map(row -> row.id().key()))
                .containsExactly("b", "～", "😀");
        assertThat(journal.scan("c", "", 2)).hasSize(2);
        assertThat(journal.get(new RecordId("c", "b")).orElseThrow().record()).isEmpty();
        assertThat(journal.get(new RecordId("c", "never"))).isEmpty();
    }

    @Test
    void aScanOfARangeGoesEitherWayAndGivesTheRecordsThatPassATest() {
        String highest = Character.toString(Character.MAX_CODE_POINT).repeat(256);
        write(new Batch()
                .put("c", "😀", EMPTY)
                .put("c", "～", EMPTY)
                .delete("c", "b")
                .put("c", highest, EMPTY));
        write(new Batch()
                .put("c", "a", EMPTY)
                .put("c", "ab", EMPTY)
                .put("d", "a", EMPTY)
                .put("b", "z", EMPTY));
        write(new Batch().put("c", "aa", Document.of(Map.of("fails", true))));

        assertThat(emptyRecords(KeyRange.ALL, false)).containsExactly("a", "ab", "～", "😀", highest);
        assertThat(emptyRecords(KeyRange.ALL, true)).containsExactly(highest, "😀", "～", "ab", "a");
        assertThat(emptyRecords(KeyRange.withPrefix("a"), true)).containsExactly("ab", "a");
        assertThat(emptyRecords(new KeyRange("ab", "😀"), true)).containsExactly("～", "ab");
        assertThat(emptyRecords(KeyRange.withPrefix("\0"), true)).isEmpty();
    }

    private List<String> emptyRecords(KeyRange range, boolean reverse) {
        var keys = new ArrayList<String>();
        for (KeyRange rest = range; rest != null; ) {
            Journal.Matches found = journal.scan("c", rest, reverse, 2, document -> document.length == 2);
            assertThat(found.records()).hasSizeLessThan(3);
            found.records().forEach(record -> keys.add(record.key()));
            rest = found.rest();
        }
        return keys;
    }

    @Test
    void aPageOfLargeRecordsEndsAfterAFewMegabytes() {
        Document large = Document.of(Map.of("text", "x".repeat(5 << 20)));
        write(new Batch()
                .put("c", "a", large)
                .put("c", "b", large)
                .put("c", "c", large)
                .put("c", "d", large));

        assertThat(List.of(journal.changesByAge(0, 10), journal.changesById(0, null, 10)))
                .allSatisfy(page -> {
                    assertThat(page.rows().size()).isBetween(1, 3);
                    assertThat(page.last()).isFalse();
                });
        assertThat(journal.scan("c", "", 10).size()).isBetween(1, 3);
    }

    @Test
    void aPageHasTheHeadAndHorizonThatItsRowsWereReadWith() throws Exception {
        write(new Batch().delete("c", "0").put("c", "last", EMPTY));
        CompletableFuture<Void> writer = CompletableFuture.runAsync(() -> {
            for (int n = 1; n < 150; n++) {
                journal.purge(write(new Batch().delete("c", "" + n).put("c", "last", EMPTY))
                                .first()
                        - 1);
            }
        });
        do {
            for (Journal.Page page : List.of(journal.changesByAge(0, 1000), journal.changesById(0, null, 1000))) {
                long head = page.head().sequence();
                // The tombstones have the odd numbers, and the one record has the head's.
                assertThat(page.rows().stream().map(Row::sequence).filter(number -> number > page.horizon()))
                        .containsExactlyInAnyOrderElementsOf(LongStream.rangeClosed(page.horizon() + 1, head)
                                .filter(number -> number % 2 == 1 || number == head)
                                .boxed()
                                .toList());
                assertThat(journal.hasInHistory(page.head())).isTrue();
            }
        } while (!writer.isDone());
        writer.get();
    }

    @Test
    void listenersHearOfEachMoveOfTheHead() {
        var heard = new AtomicLong();
        journal.onCommit(() -> heard.set(journal.headHint()));

        put("a");
        await().until(() -> heard.get() == 1);
        journal.skipTo(FAR);
        await().until(() -> heard.get() == FAR);
        assertThat(journal.statistics().writes()).isEqualTo(1);
    }

    @Test
    void aPositionFromAnAbandonedHistoryIsNeverMistakenForOneOfThisJournal() throws IOException {
        Position shared = put("a");
        Backup backup = backUp();
        Position abandoned = put("b");
        putBack(backup);
        assertThat(journal.hasInHistory(abandoned)).isFalse();
        write(new Batch().put("c", "x", EMPTY).put("c", "y", EMPTY));

        assertThat(journal.hasInHistory(shared)).isTrue();
        assertThat(journal.hasInHistory(abandoned)).isFalse();
        assertThat(journal.hasInHistory(Positions.partWay(1, abandoned))).isFalse();
        assertThat(Positions.ofSameStore(journal.head(), abandoned)).isTrue();
    }

    @ParameterizedTest
    @ValueSource(longs = {2, 3, FAR})
    void aSkipMovesTheHeadForGoodAndHasNoPositionOfTheLostHistoryInIt(long target) throws IOException {
        Position shared = put("a");
        Backup backup = backUp();
        Position lost = put("b");
        putBack(backup);

        journal.skipTo(target);
        Position skipped = journal.head();
        journal.skipTo(target);
        journal.skipTo(1);
        reopen();

        assertThat(skipped.sequence()).isEqualTo(target);
        assertThat(journal.changesByAge(1, 10)).isEqualTo(new Journal.Page(List.of(), true, skipped, 0));
        assertThat(journal.gaps().gaps()).containsExactly(new Gaps.Gap(1, target));
        assertThat(put("c").sequence()).isEqualTo(target + 1);
        assertThat(Stream.of(shared, skipped, lost).map(journal::hasInHistory)).containsExactly(true, true, false);
    }

    @Test
    void aStagingAfterASkipCountsOnFromTheHead() {
        journal.skipTo(FAR);
        try (Staging staging = journal.stage()) {
            staging.add(new Change.Put(new RecordId("c", "a"), EMPTY), 1);
            assertThat(staging.commit()).isEqualTo(new Commit(FAR + 1, FAR + 1));
        }
        assertThat(all()).containsExactly((FAR + 1) + " c/a");
    }

    @Test
    void aPurgeDropsOldTombstonesButNotThoseThatWereRefused() {
        write(new Batch().delete("c", "refused").put("c", "a", EMPTY).delete("c", "old"));
        write(new Batch().delete("c", "recent").put("c", "b", EMPTY));
        journal.backends().addRefusals("sql", Map.of(1L, "a foreign key"));

        journal.purge(3);
        reopen();

        assertThat(all()).containsExactly("1 c/refused", "2 c/a", "4 c/recent", "5 c/b");
        assertThat(journal.horizon()).isEqualTo(3);
    }

    @Test
    void aPurgeNeverMovesTheHeadBack() {
        write(new Batch().delete("c", "a").delete("c", "b"));
        Position head = journal.head();
        journal.purge(head.sequence());
        reopen();

        assertThat(journal.head()).isEqualTo(head);
    }

    @Test
    void backEndsAreSavedOneByOne() {
        var text = new KnownBackend("text", "text", List.of("a", "b"), true, put("a"), "");
        var xml = new KnownBackend("xml", "xml", List.of(), false, Position.NONE, "differs");
        journal.backends().save(text);
        journal.backends().save(xml);
        journal.backends().save(text.withUsed(false));
        reopen();
        assertThat(journal.backends().load()).containsExactlyInAnyOrder(text.withUsed(false), xml);

        journal.backends().remove("text");
        assertThat(journal.backends().load()).containsExactly(xml);
    }

    @Test
    void aRefusalLastsUntilItIsRemovedOrTheRecordIsWrittenAgain() {
        Stream.of("a", "b", "c", "d").forEach(this::put);
        BackendTable table = journal.backends();
        table.addRefusals("sql", Map.of(1L, "one", 2L, "two", 3L, "three", 4L, "four"));
        table.addRefusals("xml", Map.of(2L, "other"));
        table.remove("sql");
        put("a");
        table.removeRefusals("sql", List.of(3L));

        assertThat(table.refusals("sql", 0, 10)).contains(new BackendTable.Refusals(2, "c/b", "two"));
        assertThat(table.refusals("sql", 3, 3)).isEmpty();
        assertThat(table.refusedRows("sql", 0, 1)).extracting(Row::sequence).containsExactly(2L);
        assertThat(table.refusedRows("sql", 2, 10)).extracting(Row::sequence).containsExactly(4L);

        table.clearRefusals("sql");
        assertThat(table.refusals("sql", 0, 10)).isEmpty();
        assertThat(table.refusals("xml", 0, 10)).isPresent();
    }

    @Test
    void aSnapshotIsOfOneCommitThoughBatchesAreWrittenBetweenItsPages(@TempDir Path scratch) throws IOException {
        var expected = new TreeMap<RecordId, Change>();
        Consumer<Batch> writeAndNote = batch -> {
            write(batch);
            batch.steps().forEach(step -> expected.put(step.change().id(), step.change()));
        };
        // Large documents make several pages of few records.
        Document large = Document.of(Map.of("text", "x".repeat(4 << 20)));
        writeAndNote.accept(new Batch()
                .put("a", "0", EMPTY)
                .put("z", "0", EMPTY)
                .put("m", "1", large)
                .put("m", "2", large));
        var pages = new AtomicLong();
        LongConsumer betweenPages = rows -> {
            long n = pages.incrementAndGet();
            if (n <= 3) {
                var batch = new Batch()
                        .delete("a", "" + (n - 1))
                        .put("a", "" + n, EMPTY)
                        .delete("z", "" + (n - 1))
                        .put("z", "" + n, EMPTY);
                writeAndNote.accept(n == 1 ? batch.put("m", "0", large).put("m", "3", large) : batch);
            }
        };

        try (Snapshot snapshot = Snapshot.take(journal, scratch, betweenPages)) {
            assertThat(snapshot.head()).isEqualTo(journal.head());
            put("too-late");
            journal.close();

            var records = new ArrayList<Change>();
            for (Change record = snapshot.next(); record != null; record = snapshot.next()) {
                records.add(record);
            }
            expected.values().removeIf(Change.Delete.class::isInstance);
            assertThat(records).map(Change::id).containsExactlyElementsOf(expected.keySet());
            assertThat(records.equals(List.copyOf(expected.values()))).isTrue();
        }
        assertThat(scratch).isEmptyDirectory();
    }

    @Test
    void aSnapshotFailsIfADeletionThatItNeedsIsForgotten(@TempDir Path scratch) {
        Document large = Document.of(Map.of("text", "x".repeat(8 << 20)));
        write(new Batch().put("c", "a", large).put("c", "b", EMPTY));
        LongConsumer betweenPages = rows -> {
            if (rows == 1) {
                write(new Batch().delete("c", "a").put("c", "c", EMPTY));
                journal.purge(3);
            }
        };

        assertThatThrownBy(() -> Snapshot.take(journal, scratch, betweenPages))
                .hasMessageContaining("which records were deleted");
    }

    @Test
    void aStagingNamesWhatItWouldDestroyAndCommitsOnlyIfThatIsAll() throws IOException {
        Document other = Document.parse("{\"n\":1}");
        write(new Batch()
                .put("c", "same", EMPTY)
                .put("c", "changed", other)
                .put("c", "deleted", EMPTY)
                .delete("c", "gone")
                .put("d", "changed", other));
        try (Staging staging = journal.stage()) {
            Stream.of("same", "changed", "gone", "new")
                    .forEach(key -> staging.add(new Change.Put(new RecordId("c", key), EMPTY), 0));
            staging.add(new Change.Delete(new RecordId("c", "deleted")), 0);

            assertThat(replaced(staging, 0)).containsExactlyInAnyOrder("c/changed {\"n\":1}", "c/deleted {}");
            long head = write(new Batch().put("c", "new", other)).last();
            assertThat(staging.commitUnlessReplacing(head - 1)).isEmpty();
            assertThat(journal.head().sequence()).isEqualTo(head);
            assertThat(replaced(staging, head - 1)).containsExactly("c/new {\"n\":1}");

            write(new Batch().put("c", "same", EMPTY).put("c", "unrelated", other));
            assertThat(staging.commitUnlessReplacing(head)).contains(new Commit(head + 3, head + 7));
        }
    }

    @Test
    void aStagingNamesEachRecordOnceHoweverManyPagesTheyFill() throws IOException {
        Document large = Document.of(Map.of("text", "x".repeat(4 << 20)));
        write(new Batch().put("c", "a", large).put("c", "b", large).put("c", "c", EMPTY));
        try (Staging staging = journal.stage()) {
            Stream.of("b", "a", "c").forEach(key -> staging.add(new Change.Delete(new RecordId("c", key)), 0));
            staging.add(new Change.Delete(new RecordId("c", "none")), 0);
            var keys = new ArrayList<String>();

            staging.forEachReplaced(0, (id, document) -> keys.add(id.key()));

            assertThat(keys).containsExactlyInAnyOrder("a", "b", "c");
        }
    }

    @Test
    void aClosedJournalRefusesReadsAndWrites() {
        assertThat(journal.fault()).isEmpty();
        journal.close();

        assertThatThrownBy(() -> put("a")).isExactlyInstanceOf(StorageException.class);
        assertThatThrownBy(journal::counts).isExactlyInstanceOf(StorageException.class);
    }

    private static List<String> replaced(Staging staging, long after) throws IOException {
        var records = new ArrayList<String>();
        staging.forEachReplaced(after, (id, document) -> records.add(id + " " + document));
        return records;
    }

    private void reopen() {
        journal.close();
        journal = open();
    }

    private void putBack(Backup backup) throws IOException {
        journal.close();
        backup.putBack();
        journal = open();
    }

    private Commit write(Batch batch) {
        return journal.write(batch.steps());
    }

    private Position put(String key) {
        return journal.positionAt(write(new Batch().put("c", key, EMPTY)).last());
    }

    private List<String> all() {
        return describe(journal.changesByAge(0, 10));
    }

    private static List<String> describe(Journal.Page page) {
        return page.rows().stream().map(row -> row.sequence() + " " + row.id()).toList();
    }
}
