package io.fanstore.host.journal.sqlite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Batch;
import io.fanstore.api.Change;
import io.fanstore.api.Commit;
import io.fanstore.api.Condition;
import io.fanstore.api.ConditionFailedException;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.StoredRecord;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.Positions;
import io.fanstore.host.journal.Row;
import io.fanstore.host.journal.Staging;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SqliteJournalTest {

    private static final Document EMPTY = Document.parse("{}");

    private Path folder;
    private SqliteJournal journal;

    @BeforeEach
    void open(@TempDir Path temporary) {
        folder = temporary.resolve("a ?#%20 journal");
        journal = new SqliteJournal(folder);
    }

    @AfterEach
    void close() {
        journal.close();
    }

    @Test
    void everyCommitIsSyncedToAWriteAheadLog() {
        try (Database database = Database.open(folder.resolve("other.db"))) {
            assertThat(database.<Long>exclusively(sql -> sql.number("PRAGMA synchronous")))
                    .as("FULL")
                    .isEqualTo(2);
            assertThat(database.<List<String>>exclusively(
                            sql -> sql.list("PRAGMA journal_mode", row -> row.getString(1))))
                    .containsExactly("wal");
        }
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
        assertThat(folder).isDirectoryNotContaining("glob:**/staging*");
    }

    @Test
    void aPositionFromAnAbandonedHistoryIsNeverMistakenForOneOfThisJournal() throws IOException {
        Position shared =
                journal.positionAt(write(new Batch().put("c", "a", EMPTY)).last());
        journal.close();
        byte[] backup = Files.readAllBytes(file());
        reopen();
        Position abandoned =
                journal.positionAt(write(new Batch().put("c", "b", EMPTY)).last());
        journal.close();
        Files.write(file(), backup);
        reopen();
        write(new Batch().put("c", "x", EMPTY).put("c", "y", EMPTY));

        assertThat(journal.hasInHistory(shared)).isTrue();
        assertThat(journal.hasInHistory(abandoned)).isFalse();
        assertThat(Positions.ofSameStore(journal.head(), abandoned)).isTrue();
    }

    @Test
    void churnDoesNotGrowTheFile() throws IOException {
        long[] sizes = new long[6];
        for (int round = 0; round < sizes.length; round++) {
            var batch = new Batch();
            for (int n = 0; n < 5_000; n++) {
                batch.put("c", round + "-" + n, EMPTY).delete("c", round + "-" + n);
            }
            journal.purge(write(batch).last());
            reopen();
            sizes[round] = Files.size(file());
        }

        assertThat(journal.head().sequence()).isEqualTo(60_000);
        assertThat(journal.horizon()).isEqualTo(59_998);
        assertThat(sizes[5]).isLessThan(sizes[0] * 5 / 4);
    }

    @Test
    void aNewerFormatIsRefusedUntouchedAndIsNotTakenForDamage() throws Exception {
        journal.close();
        try (var sql = new Sql(file())) {
            sql.script("PRAGMA user_version = 3");
        }
        byte[] before = Files.readAllBytes(file());
        reopen();

        assertThatThrownBy(() -> write(new Batch().put("c", "a", EMPTY))).hasMessageContaining("format 3");
        assertThatThrownBy(journal::isDamaged).hasMessageContaining("upgrade Fanstore");
        assertThat(file()).hasBinaryContent(before);
    }

    @Test
    void aSecondHostIsKeptOut() {
        try (var second = new SqliteJournal(folder)) {
            assertThat(second.fault().orElseThrow()).contains("another host is using");
        }
    }

    private Path file() {
        return folder.resolve("journal.db");
    }

    private void reopen() {
        journal.close();
        journal = new SqliteJournal(folder);
    }

    private Commit write(Batch batch) {
        return journal.write(batch.steps());
    }

    private static List<String> describe(Journal.Page page) {
        return page.rows().stream().map(row -> row.sequence() + " " + row.id()).toList();
    }
}
