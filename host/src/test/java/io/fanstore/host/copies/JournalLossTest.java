package io.fanstore.host.copies;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.BackendStatus.State;
import io.fanstore.api.NotInSyncException;
import io.fanstore.host.fixture.DamagedConnection;
import io.fanstore.host.fixture.MemoryConnection;
import io.fanstore.host.fixture.StoreFixture;
import io.fanstore.host.journal.sqlite.SqliteJournal;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The journal is lost, corrupt, old or out of reach, and the copies are all that there is. */
class JournalLossTest extends StoreFixture {

    @BeforeEach
    void fill() {
        fillTwoCopies();
    }

    @Test
    void aLostJournalRefusesUseUntilItIsRebuiltAndAnAbsentTwinFollowsLater() throws IOException {
        loseJournal();
        attach("one", one);

        assertThatThrownBy(() -> put("a", 1)).hasMessageContaining("run restore one");
        assertThatThrownBy(() -> storage.get("c", "key-1")).hasMessageContaining("run restore one");
        assertThatThrownBy(() -> copies.repair("one", records -> {})).hasMessageContaining("run restore one");
        assertThat(copies.reader("one", "c").get("key-1")).contains(document(1));

        assertThat(restore("one", false).done()).isTrue();
        put("key-1", 11);
        attach("two", two);
        storage.sync(LONG);
        assertThat(two.records)
                .hasSize(300)
                .containsEntry(id("key-1"), document(11))
                .isEqualTo(one.records);
    }

    @Test
    void aLostJournalIsNoticedEvenIfNoBackEndIsRunning() throws IOException {
        stop();
        Files.delete(journalFile());
        Files.createDirectories(home.resolve("data/xml/people"));
        start();

        assertThatThrownBy(() -> put("a", 1)).hasMessageContaining("run restore xml");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 4096, 3 * 4096})
    void aCorruptJournalIsKeptAsideAndRebuilt(int from) throws IOException {
        byte[] corrupt = backUpJournal();
        Arrays.fill(corrupt, from, corrupt.length, (byte) 'x');
        putBackJournal(corrupt);
        attach("one", one);
        attach("two", two);

        assertThatThrownBy(this::inJournal).hasMessageContainingAll("is damaged", "restore NAME");
        assertThat(restore("two", false).done()).isFalse();
        assertThat(restore("two", true).done()).isTrue();
        storage.sync(LONG);
        assertThat(inJournal()).hasSize(300).isEqualTo(one.records);
        assertThat(home.resolve("journal")
                        .toFile()
                        .listFiles(File::isDirectory)[0]
                        .toPath()
                        .resolve("journal.db"))
                .hasBinaryContent(corrupt);
    }

    @Test
    void aCopyThatIsAheadOfAJournalFromABackupStaysInConflictHoweverMuchIsWritten() throws IOException {
        byte[] backup = backUpJournal();
        attach("one", one);
        storage.await(put("only-in-the-copy", 1), LONG);
        putBackJournal(backup);
        putMany(50);
        attach("one", one);

        assertThat(awaitState("one", State.CONFLICT).reason()).contains("ahead of the journal");
        restore("one", true);
        storage.sync(LONG);
        assertThat(inJournal()).containsKey(id("only-in-the-copy")).isEqualTo(one.records);
    }

    @Test
    void theCopyToRestoreFromIsTheFullestAndTheOthersSayThatTheyMayHoldMore() throws IOException {
        var partial = new MemoryConnection();
        attach("audit", partial, "d");
        storage.unuse("one");
        storage.await(storage.put("d", "k", document(1)), LONG);
        loseJournal();
        attach("audit", partial, "d");
        attach("one", one);
        attach("two", two);

        assertThatThrownBy(() -> put("a", 1)).hasMessageContaining("run restore two");

        restore("audit", false);
        assertThat(awaitState("two", State.CONFLICT).reason()).contains("may hold more");
    }

    @Test
    void collectionsThatACopyIsNoLongerToKeepAreRestoredAllTheSame() throws IOException {
        loseJournal();
        attach("one", one, "d");

        restore("one", false);

        assertThat(inJournal()).hasSize(300).isEqualTo(two.records);
    }

    @Test
    void aCopyWhoseRepairWasCutShortIsNotOverwrittenByAnOlderJournal() throws IOException {
        byte[] backup = backUpJournal();
        attach("one", one);
        storage.await(put("newer", 1), LONG);
        one.records.remove(id("key-1"));
        one.hook = changes -> {
            if (!changes.isEmpty()) {
                throw new IOException("the disk is full");
            }
        };
        assertThatThrownBy(() -> copies.repair("one", records -> {})).hasMessageContaining("the disk is full");
        putBackJournal(backup);
        one.hook = changes -> {};
        attach("one", one);

        assertThat(awaitState("one", State.CONFLICT).reason()).contains("ahead of the journal");
        assertThat(one.records).containsKey(id("newer"));
    }

    @Test
    void numbersFromBeforeARebuildDoNotCountAsReached() throws IOException {
        putMany(300);
        storage.sync(LONG);
        byte[] corrupt = backUpJournal();
        // The third page is the root of the index of keys.
        Arrays.fill(corrupt, 2 * 4096, 3 * 4096, (byte) 0);
        putBackJournal(corrupt);
        var broken = new DamagedConnection();
        broken.damage = DamagedConnection.Damage.WHOLE;
        attach("one", one);
        attach("two", broken);
        assertThat(awaitState("two", State.FAILING).lag()).isZero();

        assertThat(restore("one", true).replacesDamagedJournal()).isTrue();

        assertThatThrownBy(() -> storage.await(put("new", 1), SHORT))
                .isInstanceOf(NotInSyncException.class)
                .hasMessageContaining("two");
    }

    @Test
    void aJournalThatIsDeletedWhileInUseTakesNoMoreWrites() throws IOException {
        Files.delete(journalFile());

        assertThatThrownBy(() -> put("a", 1)).hasMessageContaining("deleted or replaced while in use");
    }

    @Test
    void aJournalThatIsDeletedWhileInUseIsRebuiltWithTheWritesThatNoCopyHad() throws IOException {
        detach("two");
        one.hook = MemoryConnection.DOWN;
        put("late", 1);
        Files.delete(journalFile());
        one.hook = changes -> {};

        assertThat(restore("one", true).done()).isTrue();

        assertThat(storage.get("c", "late")).isPresent();
        put("after", 2);
        restart();
        assertThat(inJournal()).hasSize(302);
    }

    @Test
    void aJournalThatCouldNotBeOpenedIsTakenUpWhenItCanWithWhatItRemembers() throws IOException {
        storage.unuse("two");
        stop();
        // As in a home of the first release, only the journal knows of the choice.
        Files.delete(home.resolve("state/backends.json"));
        try (var otherHost = new SqliteJournal(home.resolve("journal"))) {
            start();
            attach("one", one);
            attach("two", two);
            assertThatThrownBy(() -> put("a", 1)).hasMessageContaining("another host");
            awaitState("two", State.FAILING);
        }

        put("a", 1);
        awaitState("two", State.UNUSED);
        storage.sync(LONG);
        assertThat(one.records).hasSize(301);
        assertThat(two.records).hasSize(300);
    }

    private Restore.Outcome restore(String name, boolean confirmed) {
        return copies.restore(name, confirmed, finding -> {}, records -> {});
    }
}
