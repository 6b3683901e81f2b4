package io.fanstore.host.journal.sqlite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Batch;
import io.fanstore.api.Change;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.host.journal.Gaps;
import io.fanstore.host.journal.JournalRecovery.Draft;
import io.fanstore.host.journal.JournalRecovery.Unreadable;
import io.fanstore.host.journal.Positions;
import io.fanstore.host.journal.Staging;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A new journal is built beside the old one, and takes its place in one step. */
class DraftTest extends JournalFixture {

    @Test
    void theOldJournalStaysInForceUntilTheDraftReplacesIt() {
        put("old");
        Position before = journal.head();
        var commits = new AtomicInteger();
        journal.onCommit(commits::incrementAndGet);

        try (Draft draft = draftWithOneRecord()) {
            assertThat(keys()).containsExactly("old");
            assertThat(commits).hasValue(0);
            Path aside = draft.replace().orElseThrow();

            assertThat(aside.getFileName().toString()).matches("damaged-[0-9]{8}-[0-9.]+");
            try (var kept = new SqliteJournal(aside)) {
                assertThat(kept.head()).isEqualTo(before);
            }
        }
        assertThat(keys()).containsExactly("new");
        assertThat(commits).hasValue(1);
        assertThat(Positions.ofSameStore(before, journal.head())).isFalse();
        assertThat(folder).isDirectoryNotContaining("glob:**/{draft,replacement}*");
    }

    @Test
    void aDraftThatIsClosedOrCancelledLeavesNothing() {
        put("old");
        draftWithOneRecord().close();
        try (Draft draft = draftWithOneRecord()) {
            Thread.currentThread().interrupt();
            assertThatThrownBy(draft::replace).hasMessageContaining("cancelled");
            assertThatThrownBy(() -> journal.draftFromWhatIsReadable(rows -> {}))
                    .hasMessageContaining("cancelled");
        } finally {
            assertThat(Thread.interrupted()).isTrue();
        }

        assertThat(keys()).containsExactly("old");
        assertThat(folder).isDirectoryNotContaining("glob:**/{draft,replacement,damaged}*");
    }

    @Test
    void writesGoOnWhileTheJournalIsReadForADraft() {
        var batch = new Batch();
        IntStream.range(0, 1500).forEach(n -> batch.put("many", "" + n, EMPTY));
        journal.write(batch.steps());

        try (Draft draft = journal.draftFromWhatIsReadable(rows ->
                assertThat(CompletableFuture.runAsync(() -> put("a"))).succeedsWithin(Duration.ofSeconds(30)))) {
            assertThat(draft.journal().counts()).containsEntry("many", 1500L);
            assertThat(unreadable(draft)).isEmpty();
        }
        assertThat(keys()).containsExactly("a");
    }

    @Test
    void aJournalThatWasNeverWrittenToIsNotKept() {
        try (Draft draft = draftWithOneRecord()) {
            assertThat(draft.replace()).isEmpty();
        }
        assertThat(folder).isDirectoryNotContaining("glob:**/damaged*");
    }

    @Test
    void aJournalThatCannotBeOpenedIsReplacedAndKeptAsItWas() throws IOException {
        journal.close();
        Files.writeString(file(), "no database ".repeat(1000));
        reopen();

        try (Draft draft = journal.draftFromWhatIsReadable(rows -> {})) {
            assertThat(unreadable(draft))
                    .containsExactly(new Unreadable(1, Long.MAX_VALUE, Optional.empty(), Set.of()));
            assertThat(draft.replace().orElseThrow().resolve("journal.db")).hasContent("no database ".repeat(1000));
        }
        assertThat(put("a").version()).isEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "journal.db", "journal.db-wal"})
    void aJournalThatWasDeletedUnderTheHostIsSavedWhole(String deleted) {
        put("a");
        put("b");
        Position head = journal.head();
        assertThat(JournalFolder.tryDelete(folder.resolve(deleted))).isTrue();

        assertThatThrownBy(() -> put("c")).hasMessageContaining("deleted or replaced while in use");
        assertThat(journal.isDamaged()).isTrue();
        try (Draft draft = journal.draftFromWhatIsReadable(rows -> {})) {
            assertThat(unreadable(draft)).isEmpty();
            draft.replace();
        }
        put("c");
        reopen();

        assertThat(keys()).containsExactly("a", "b", "c");
        assertThat(journal.hasInHistory(head)).isTrue();
    }

    @Test
    void aKillAtAnyStepOfAReplacementLeavesTheOldJournalOrTheNew() throws Exception {
        var survivors = new ArrayList<List<String>>();
        for (int rename = 1; rename <= 3; rename++) {
            folder = scratch.resolve("journal-" + rename);
            reopen();
            put("old");
            journal.close();
            assertThat(run(process().injecting("/^rename", "signal=KILL:when=" + rename), "replace"))
                    .isEmpty();
            reopen();
            survivors.add(keys());
            assertThat(folder).isDirectoryNotContaining("glob:**/{draft,replacement}*");
        }

        assertThat(survivors).containsExactly(List.of("old"), List.of("new"), List.of("new"));
        assertThat(folder).isDirectoryRecursivelyContaining("glob:**/damaged-*/journal.db");
    }

    @Test
    void aStagingCommitsIntoTheJournalThatIsInForceByThen() {
        put("old");
        try (Staging staging = journal.stage();
                Draft draft = draftWithOneRecord()) {
            staging.add(new Change.Put(new RecordId("c", "staged"), EMPTY), 1);
            draft.replace();
            staging.commit();
        }
        assertThat(keys()).containsExactly("new", "staged");
    }

    @Test
    void aDraftCanEndTheHistoryAndForgetDeletionsAndKeepsItsRows() {
        Position kept = journal.positionAt(put("a").last());
        Position dropped = journal.positionAt(put("b").last());
        journal.skipTo(100);
        Position droppedToo = journal.head();

        try (Draft draft = journal.draftFromWhatIsReadable(rows -> {})) {
            assertThat(draft.journal().head()).isEqualTo(droppedToo);
            draft.endHistoryAt(1);
            draft.forgetDeletions();
            draft.replace();
        }

        assertThat(Stream.of(kept, dropped, droppedToo, journal.head()).map(journal::hasInHistory))
                .containsExactly(true, false, false, true);
        assertThat(journal.horizon()).isEqualTo(100);
        assertThat(journal.gaps().gaps()).containsExactly(new Gaps.Gap(2, 100));
        assertThat(keys()).containsExactly("a", "b");
    }

    private Draft draftWithOneRecord() {
        Draft draft = journal.draftEmpty();
        draft.journal().write(new Batch().put("c", "new", EMPTY).steps());
        return draft;
    }
}
