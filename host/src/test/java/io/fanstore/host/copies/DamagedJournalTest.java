package io.fanstore.host.copies;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.api.admin.Finding;
import io.fanstore.api.backend.RecordRefusedException;
import io.fanstore.host.fixture.StoreFixture;
import java.io.IOException;
import java.nio.file.Files;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The journal is damaged in some other place than a whole page of records. */
class DamagedJournalTest extends StoreFixture {
    private static final int PAGE = 4096;

    // Every journal has these tables on the same pages, counted from 0.
    private static final int STORE_PAGE = 4;
    private static final int EPOCHS_PAGE = 5;
    private static final int BACKENDS_PAGE = 6;
    private static final int REFUSALS_PAGE = 7;

    @BeforeEach
    void fill() {
        fillTwoCopies();
    }

    @ParameterizedTest
    @ValueSource(bytes = {0, -1})
    void damageInsideADocumentIsNeitherServedNorGivenToACopy(byte garbage) throws IOException {
        storage.await(storage.put("c", "big", Document.of(Map.of("text", "x".repeat(9_000) + "the end"))), LONG);
        Map<RecordId, Document> before = inJournal();
        byte[] file = backUpJournal();
        int end = new String(file, ISO_8859_1).indexOf("the end");
        damage(file, end - 20, end, garbage);

        assertThatThrownBy(() -> storage.get("c", "big")).hasMessageContaining("is damaged");
        assertThatThrownBy(() -> copies.repair("one", records -> {})).hasMessageContaining("is damaged");
        assertThat(one.records).isEqualTo(before);

        restore();
        assertThat(inJournal()).isEqualTo(before);
    }

    @Test
    void aKeyThatIsGarbageIsDamageAndNotAWrongRequest() throws IOException {
        byte[] file = backUpJournal();
        int key = new String(file, ISO_8859_1).lastIndexOf("key-150{");
        damage(file, key, key + 3, (byte) 1);

        assertThatThrownBy(() -> storage.changes(Position.NONE, 1_000, SHORT))
                .isInstanceOf(StorageException.class)
                .hasMessageContaining("is damaged");
    }

    @Test
    void aCopyIsNotBlamedForARecordWhoseKeyTheJournalHasLost() throws SQLException {
        Map<RecordId, Document> before = inJournal();
        stop();
        try (var file = DriverManager.getConnection("jdbc:sqlite:" + journalFile());
                var statement = file.createStatement()) {
            assertThat(statement.executeUpdate("DELETE FROM keys WHERE key = 'key-150'"))
                    .isOne();
        }
        start();
        attach("one", one);

        assertThatThrownBy(() -> copies.verify("one", finding -> {}, records -> {}))
                .hasMessageContaining("is damaged");
        assertThatThrownBy(() -> copies.repair("one", records -> {})).hasMessageContaining("is damaged");
        assertThat(one.records).isEqualTo(before);

        restore();
        assertThat(inJournal()).isEqualTo(before);
    }

    @Test
    void garbageInTheRowOfABackEndLetsTheHostStartAndIsMended() throws IOException {
        Map<RecordId, Document> before = inJournal();
        int end = (BACKENDS_PAGE + 1) * PAGE;
        byte[] file = backUpJournal();
        int position = new String(file, ISO_8859_1).indexOf(":300", BACKENDS_PAGE * PAGE);
        assertThat(position).isLessThan(end);
        damage(file, position, position + 4, (byte) -1);

        assertThat(restore().replacesDamagedJournal()).isTrue();
        storage.sync(LONG);
        assertThat(inJournal()).isEqualTo(before);
    }

    @Test
    void aRecordThatTheSourceRefusedIsKeptThoughTheRefusalCannotBeRead() throws IOException {
        one.hook = changes -> {
            if (changes.contains(new Change.Put(id("bad"), document(13)))) {
                throw new RecordRefusedException(id("bad"), "unlucky");
            }
        };
        put("bad", 13);
        storage.settle(LONG);
        Map<RecordId, Document> before = inJournal();
        damagePage(backUpJournal(), REFUSALS_PAGE);

        restore();

        assertThat(inJournal()).isEqualTo(before);
    }

    /** Release 1.0 kept no note of the store outside the journal. */
    @ParameterizedTest
    @ValueSource(ints = {STORE_PAGE, EPOCHS_PAGE})
    void writesThatTheSourceLacksAreKeptThoughNothingNamesTheStore(int page) throws IOException {
        storage.unuse("one");
        put("late", 1);
        put("key-2", -2);
        storage.delete("c", "key-3");
        Map<RecordId, Document> before = inJournal();
        byte[] file = backUpJournal();
        stop();
        Files.delete(storeFile());
        Arrays.fill(file, page * PAGE, (page + 1) * PAGE, (byte) -1);
        Files.write(journalFile(), file);
        start();
        attach("one", one);

        restore();

        assertThat(inJournal()).isEqualTo(before);
    }

    @Test
    void aRebuildThatIsCancelledAtTheLastMomentLeavesTheStoreOpen() throws IOException {
        storage.unuse("one");
        storage.await(put("late", 1), LONG);
        damagePage(backUpJournal(), REFUSALS_PAGE);
        // The notice that two has come further is the last before the journal is replaced.
        var cancelling = new Restore.Listener() {
            @Override
            public void differs(Finding finding) {}

            @Override
            public void notice(String message) {
                Thread.currentThread().interrupt();
            }
        };

        assertThatThrownBy(() -> copies.restore("one", true, cancelling, records -> {}))
                .hasMessage("cancelled, and the journal was not replaced");

        assertThat(Thread.interrupted()).isTrue();
        assertThat(storage.get("c", "late")).isPresent();
        restart();
        assertThat(storage.get("c", "late")).isPresent();
    }

    @Test
    void withNoJournalToCompareWithACopyIsNotCalledComplete() throws IOException {
        storage.unuse("one");
        put("late", 1);
        damagePage(backUpJournal(), 0);

        assertThat(copies.reader("one", "c").shortfallAfter(LONG).orElse(""))
                .startsWith("it is not known whether one is complete");
        assertThat(storage.unuse("one", LONG).orElse("")).startsWith("it is not known whether one is complete");
    }

    private void damagePage(byte[] file, int page) throws IOException {
        damage(file, page * PAGE, (page + 1) * PAGE, (byte) -1);
    }

    private void damage(byte[] file, int from, int to, byte garbage) throws IOException {
        Arrays.fill(file, from, to, garbage);
        putBackJournal(file);
        attach("one", one);
        attach("two", two);
    }

    private Restore.Outcome restore() {
        return copies.restore("one", true, new RecordingListener(), records -> {});
    }
}
