package io.fanstore.host.journal.sqlite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.host.journal.Row;
import io.fanstore.host.journal.Staging;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Stagings of several runs. The journal's contract covers small ones. */
class SqliteStagingTest {

    private static final int CHANGES = 21_000;

    @TempDir
    Path folder;

    /** The keys are scattered. A few changes are deletions, and a few have a large document. */
    private static Change change(int number) {
        var id = new RecordId(number % 2 == 0 ? "a" : "a-b", "é" + Integer.reverse(number));
        int size = number % 5_000 == 1 ? 100_000 : 2 * ChangeRun.MOST_BYTES / CHANGES;
        return number % 1_000 == 0
                ? new Change.Delete(id)
                : new Change.Put(id, Document.of(Map.of("text", number + "x".repeat(size))));
    }

    private static Staging stageAll(SqliteJournal journal) {
        Staging staging = journal.stage();
        for (int number = 0; number < CHANGES; number++) {
            staging.add(change(number), number);
        }
        return staging;
    }

    @Test
    void everyChangeIsCountedAndCommittedInKeyOrder() {
        var expected = new ArrayList<Change>();
        for (int number = 0; number < CHANGES; number++) {
            expected.add(change(number));
        }
        expected.sort(Comparator.comparing(Change::id));
        long puts = CHANGES - CHANGES / 1_000;
        try (var journal = new SqliteJournal(folder)) {
            try (Staging staging = stageAll(journal)) {
                assertThat(staging.count()).isEqualTo(new Staging.Counts(puts, 0, 0));
                staging.commit();
            }

            var committed = new ArrayList<Change>();
            while (committed.size() < CHANGES) {
                List<Row> rows = journal.changesByAge(committed.size(), CHANGES).rows();
                assertThat(rows).isNotEmpty();
                rows.forEach(row -> committed.add(row.change()));
            }
            assertThat(committed).isEqualTo(expected);
            try (Staging again = stageAll(journal)) {
                assertThat(again.count()).isEqualTo(new Staging.Counts(0, 0, puts));
            }
        }
    }

    @Test
    void aKeyThatIsInTwoRunsIsRefusedWithItsLinesAtEveryTry() {
        try (var journal = new SqliteJournal(folder);
                Staging staging = stageAll(journal)) {
            staging.add(change(7), 30_000);

            assertThatThrownBy(staging::count).hasMessageEndingWith("is on lines 7 and 30000");
            assertThatThrownBy(staging::commit).isInstanceOf(Staging.DuplicateKeyException.class);
            assertThat(journal.head().sequence()).isZero();
        }
    }
}
