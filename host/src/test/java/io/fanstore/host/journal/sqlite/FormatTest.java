package io.fanstore.host.journal.sqlite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Batch;
import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.host.journal.BackendTable;
import io.fanstore.host.journal.Gaps;
import io.fanstore.host.journal.JournalRecovery.Draft;
import io.fanstore.host.journal.KnownBackend;
import io.fanstore.host.journal.Row;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FormatTest extends JournalFixture {

    @Test
    void theFrozenSampleOfFormatTwoOpensWhole() throws IOException {
        putFormatTwoInPlace();

        reopen();

        assertIsTheSampleOfFormatTwo();
    }

    /** The kill comes in the middle of the commit, before its sync, or as the commit is copied into the file. */
    @ParameterizedTest
    @CsvSource({"pwrite64, 3, journal.db-wal", "'fsync,fdatasync', 2, journal.db-wal", "pwrite64, 1, journal.db"})
    void aKillInTheMigrationLosesNothing(String calls, int count, String name) throws Exception {
        putFormatTwoInPlace();

        assertThat(run(process().injecting(calls, "signal=KILL:when=" + count, folder.resolve(name)), "put"))
                .isEmpty();
        assertThat(log()).isNotEmptyFile();
        reopen();

        assertIsTheSampleOfFormatTwo();
    }

    @Test
    void anOlderFileThatIsTooDamagedToOpenStillGivesItsRows() throws IOException {
        putFormatTwoInPlace();
        Files.write(file(), new byte[4096], StandardOpenOption.WRITE);
        reopen();

        try (Draft draft = journal.draftFromWhatIsReadable(rows -> {})) {
            assertThat(unreadable(draft)).isEmpty();
            draft.replace();
        }

        assertIsTheSampleOfFormatTwo();
    }

    private void putFormatTwoInPlace() throws IOException {
        journal.close();
        try (InputStream sample = FormatTest.class.getResourceAsStream("format-2.db")) {
            Files.copy(sample, file(), StandardCopyOption.REPLACE_EXISTING);
        }
    }

    private void assertIsTheSampleOfFormatTwo() {
        Position head = Position.parse("f5abdbcc44f2a6239e21.6d8548091e1d0607:1900000000000000");
        assertThat(journal.isDamaged()).isFalse();
        assertThat(journal.head()).isEqualTo(head);
        assertThat(journal.gaps().gaps())
                .containsExactly(
                        new Gaps.Gap(3, 1_800_000_000_000_000L),
                        new Gaps.Gap(1_800_000_000_000_001L, 1_900_000_000_000_000L));
        assertThat(journal.changesByAge(0, 10).rows())
                .containsExactly(
                        new Row(1, new Change.Put(new RecordId("people", "ada"), Document.parse("{\"born\":1815}"))),
                        new Row(3, new Change.Delete(new RecordId("people", "bob"))),
                        new Row(1_800_000_000_000_001L, new Change.Put(new RecordId("people", "zoë"), EMPTY)));
        assertThat(journal.backends().load())
                .containsExactly(new KnownBackend("xml", "xml", List.of("local"), false, head, ""));
        assertThat(journal.backends().refusals("xml", 0, Long.MAX_VALUE))
                .contains(new BackendTable.Refusals(1, "people/ada", "too old"));
        assertThat(journal.get(new RecordId("people", "ada")).map(Row::sequence))
                .contains(1L);
        assertThat(put("a").version()).isEqualTo(head.sequence() + 1);
        assertThat(format()).isEqualTo(3);
    }

    @Test
    void aNewerFormatIsRefusedUntouchedAndIsNotTakenForDamage() throws Exception {
        tamper("PRAGMA user_version = 4");
        byte[] before = Files.readAllBytes(file());
        reopen();

        assertThatThrownBy(() -> put("a")).hasMessageContaining("format 4");
        assertThatThrownBy(journal::isDamaged).hasMessageContaining("upgrade Fanstore");
        assertThatThrownBy(journal::draftEmpty).hasMessageContaining("upgrade Fanstore");
        assertThat(file()).hasBinaryContent(before);
    }

    @ParameterizedTest
    @ValueSource(strings = {"DROP TABLE epochs", "DELETE FROM store", "UPDATE store SET id = '?'"})
    void aJournalThatLacksItsOwnTablesIsDamaged(String statement) throws SQLException {
        tamper(statement);
        reopen();

        assertThat(journal.fault().orElseThrow()).contains("is damaged");
        assertThat(journal.isDamaged()).isTrue();
    }

    @Test
    void churnDoesNotGrowTheFile() throws IOException {
        long[] sizes = new long[6];
        for (int round = 0; round < sizes.length; round++) {
            var batch = new Batch();
            for (int n = 0; n < 5_000; n++) {
                batch.put("c", round + "-" + n, EMPTY).delete("c", round + "-" + n);
            }
            journal.purge(journal.write(batch.steps()).last());
            reopen();
            sizes[round] = Files.size(file());
        }

        assertThat(journal.head().sequence()).isEqualTo(60_000);
        assertThat(journal.horizon()).isEqualTo(59_998);
        assertThat(sizes[5]).isLessThan(sizes[0] * 5 / 4);
    }

    private long format() {
        return journal.database().read(sql -> sql.number("PRAGMA user_version"));
    }
}
