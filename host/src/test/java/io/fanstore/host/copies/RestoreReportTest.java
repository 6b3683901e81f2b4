package io.fanstore.host.copies;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.BackendStatus.State;
import io.fanstore.api.StoredRecord;
import io.fanstore.host.fixture.MemoryConnection;
import io.fanstore.host.fixture.StoreFixture;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A restore says what it cannot bring back, and leaves no version that names two contents. */
class RestoreReportTest extends StoreFixture {
    private final RecordingListener told = new RecordingListener();

    @BeforeEach
    void fill() {
        fillTwoCopies();
    }

    @Test
    void anUnusedSourceThatIsUsedDuringTheRestoreFailsIt() {
        storage.unuse("one");
        put("key-1", -1);
        storage.put("later", "k", document(1));
        Restore.Listener usesTheSource = finding -> {
            storage.use("one");
            storage.sync(LONG);
        };

        assertThatThrownBy(() -> copies.restore("one", true, usesTheSource, records -> {}))
                .hasMessageContaining("nothing was restored");
        assertThat(inJournal()).containsEntry(id("key-1"), document(-1));
    }

    @Test
    void changesThatTheSourceNeverGotAreNamedThoughTheJournalIsGone() throws IOException {
        storage.unuse("one");
        put("a", 1);
        storage.await(put("b", 2), LONG);
        loseJournal();
        attach("one", one);
        attach("two", two);

        assertThat(restore("one", false).done()).isTrue();

        assertThat(told.losses()).containsExactly("changes 301 to 302");
        assertThat(told.notices()).contains("two has come further than one, and may hold writes that it lacks");
    }

    @Test
    void afterACrashItIsNotKnownWhereTheLostJournalEnded() throws IOException {
        byte[] whileRunning = Files.readAllBytes(storeFile());
        loseJournal();
        Files.write(storeFile(), whileRunning);
        restart();
        attach("one", one);

        restore("one", false);

        assertThat(told.losses()).containsExactly("changes from 301 on");
    }

    @Test
    void noVersionFromBeforeTheJournalWasLostIsGivenAgain() throws IOException {
        storage.unuse("one");
        long version = put("key-0", -1).version();
        loseJournal();
        attach("one", one);

        restore("one", false);

        assertThat(storage.scan("c", "").map(StoredRecord::version))
                .hasSize(300)
                .allMatch(now -> now > version);
    }

    @Test
    void noVersionFromBeforeTheJournalWasPutBackIsGivenAgain() throws IOException {
        byte[] backup = backUpJournal();
        long version = put("a", 1).version();
        putBackJournal(backup);

        assertThat(put("a", 2).version()).isGreaterThan(version);
    }

    @Test
    void aCopyThatIsAheadShowsAJournalToBeOldEvenIfTheHomesNoteIsAsOld() throws IOException {
        byte[] backup = backUpJournal();
        byte[] note = Files.readAllBytes(storeFile());
        attach("one", one);
        long version = put("a", 1).version();
        storage.sync(LONG);
        stop();
        Files.write(journalFile(), backup);
        Files.write(storeFile(), note);
        start();
        attach("one", one);
        awaitState("one", State.CONFLICT);

        assertThat(put("a", 2).version()).isGreaterThan(version);
    }

    @Test
    void theChoiceToUnuseOutlastsTheJournal() throws IOException {
        storage.unuse("two");
        loseJournal();
        attach("one", one);
        attach("two", two);

        restore("one", false);
        restart();
        attach("two", two);

        assertThat(status("two").state()).isEqualTo(State.UNUSED);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCopyInMidCatchUpIsRestoredOnlyWhenConfirmed(boolean isBackFill) throws IOException {
        MemoryConnection copy = isBackFill ? new MemoryConnection() : one.backup();
        int before = copy.records.size();
        copy.hook = changes -> {
            if (copy.records.size() > before) {
                throw new IOException("down");
            }
        };
        putMany(5_000);
        attach("copy", copy);
        awaitState("copy", State.FAILING);
        loseJournal();
        attach("copy", copy.backup());

        assertThat(restore("copy", false).done()).isFalse();
        assertThat(told.notices()).anyMatch(notice -> notice.contains("in the middle of a catch-up"));
        assertThatThrownBy(this::inJournal).hasMessageContaining("run restore copy");
        assertThat(restore("copy", true).done()).isTrue();
        assertThat(inJournal()).isEqualTo(copy.records).hasSizeLessThan(5_000);
    }

    @Test
    void whatABackupHeldCanBeHadAfterItHasCaughtUp() throws IOException {
        MemoryConnection backup = one.backup();
        storage.delete("c", "key-7");
        storage.sync(LONG);
        restart();
        attach("one", backup);

        restore("one", false);

        Path kept = copies.aside().toFile().listFiles()[0].toPath();
        assertThat(told.notices()).anyMatch(notice -> notice.contains("import COLLECTION " + kept));
        assertThat(kept.resolve("c.jsonl")).hasContent("{\"key\":\"key-7\",\"document\":{\"n\":7}}\n");
    }

    @Test
    void aSourceThatCannotBeWrittenToIsRestoredFromAllTheSame() throws IOException {
        loseJournal();
        one.hook = changes -> {
            throw new IOException("it is read-only");
        };
        attach("one", one);

        assertThat(restore("one", false).done()).isTrue();

        assertThat(inJournal()).hasSize(300);
        assertThat(told.notices()).anyMatch(notice -> notice.contains("it is read-only"));
    }

    @Test
    void aBlankCopyIsNoSourceForALostStore() throws IOException {
        loseJournal();
        attach("blank", new MemoryConnection());

        assertThatThrownBy(() -> restore("blank", true)).hasMessage("blank holds no copy to restore from");
        assertThatThrownBy(this::inJournal).hasMessageContaining("the journal is missing");
    }

    private Restore.Outcome restore(String name, boolean confirmed) {
        return copies.restore(name, confirmed, told, records -> {});
    }
}
