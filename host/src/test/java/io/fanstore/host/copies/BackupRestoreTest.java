package io.fanstore.host.copies;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.BackendStatus.State;
import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.host.fixture.StoreFixture;
import io.fanstore.host.home.Home;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class BackupRestoreTest extends StoreFixture {
    private static final Restore.Options YES = Restore.Options.whole(true);

    private final RecordingListener listener = new RecordingListener();

    @Test
    void overAStoreItPreviewsAndThenSetsBackOnlyWhatDiffers() throws IOException {
        long untouched = put("same", 1).version();
        put("changed", 1);
        put("deleted", 1);
        Map<RecordId, Document> before = inJournal();
        byte[] backup = backUp();
        put("changed", 2);
        storage.delete("c", "deleted");
        storage.put("d", "new", document(3));

        assertThat(restore(backup, Restore.Options.whole(false)).done()).isFalse();
        assertThat(copies.aside()).doesNotExist();
        Restore.Outcome outcome = restore(backup, YES);

        assertThat(inJournal()).isEqualTo(before);
        assertThat(storage.get("c", "same").orElseThrow().version()).isEqualTo(untouched);
        assertThat(outcome.kept())
                .extracting(file ->
                        file.collection() + " " + Files.readString(file.path()).strip())
                .containsExactly(
                        "c {\"key\":\"changed\",\"document\":{\"n\":2}}", "d {\"key\":\"new\",\"document\":{\"n\":3}}");
    }

    @Test
    void oneCollectionComesBackAndTheOthersStayAsTheyAre() throws IOException {
        storage.put("b", "k", document(1));
        put("k", 1);
        storage.put("d", "k", document(1));
        byte[] backup = backUp();
        storage.delete("b", "k");
        put("k", 2);
        storage.put("d", "k", document(2));

        restore(backup, new Restore.Options(true, Optional.of("c"), false));

        assertThat(inJournal()).isEqualTo(Map.of(id("k"), document(1), new RecordId("d", "k"), document(2)));
        assertThat(copies.aside()).doesNotExist();
        assertThatThrownBy(() -> restore(backup, only("typo")))
                .hasMessageContaining("neither b.gz nor the journal has a collection typo");
    }

    @Test
    void aLostJournalIsRebuiltAndACopyWithLaterWritesIsLeftAlone() throws IOException {
        attach("one", one);
        put("a", 1);
        byte[] backup = backUp();
        storage.await(put("later", 2), LONG);
        loseJournal();
        attach("one", one);

        assertThatThrownBy(this::backUp).hasMessageContaining("journal is missing");
        assertThatThrownBy(() -> restore(backup, only("c"))).hasMessageContaining("first restore without --collection");
        assertThat(restore(backup, Restore.Options.whole(false)).done()).isTrue();

        assertThat(inJournal()).isEqualTo(Map.of(id("a"), document(1)));
        assertThat(listener.losses()).containsExactly("changes 2 to 2");
        awaitState("one", State.CONFLICT);
        assertThat(one.records).containsKey(id("later"));
    }

    @Test
    void aDamagedJournalIsRebuiltOnceThatIsConfirmed() throws IOException {
        putMany(300);
        Map<RecordId, Document> before = inJournal();
        byte[] backup = backUp();
        stop();
        Files.writeString(journalFile(), "not a database".repeat(1000));
        start();

        assertThat(restore(backup, Restore.Options.whole(false)).done()).isFalse();
        assertThat(restore(backup, YES).replacesDamagedJournal()).isTrue();

        assertThat(inJournal()).isEqualTo(before);
        assertThat(listener.losses()).isEmpty();
    }

    @Test
    void restoringOneCollectionFromAnotherStoresCopyDoesNotOverwriteItsOthers() {
        put("mine", 1);
        one.records.putAll(Map.of(new RecordId("a", "k"), document(1), new RecordId("b", "k"), document(2)));
        attach("one", one);
        awaitState("one", State.CONFLICT);

        copies.restore("one", only("a"), listener, count -> {});

        assertThat(inJournal()).containsOnlyKeys(id("mine"), new RecordId("a", "k"));
        assertThat(status("one").state()).isEqualTo(State.CONFLICT);
        assertThat(one.records).containsKey(new RecordId("b", "k"));
    }

    @Test
    void aCopyIsNotInSyncWhileItHasEditsOutsideTheCollectionThatWasRestored() {
        fillTwoCopies();
        one.records.put(new RecordId("a", "k"), document(1));
        one.records.put(new RecordId("b", "k"), document(2));

        copies.restore("one", only("a"), listener, count -> {});
        assertThat(status("one").state()).isEqualTo(State.FAILING);

        copies.restore("one", only("b"), listener, count -> {});
        awaitState("one", State.IN_SYNC);
    }

    @Test
    void writesGoOnWhileTheReaderOfABackupStalls() throws IOException {
        put("a", 1);
        var out = new ByteArrayOutputStream();
        OutputStream stalling = new OutputStream() {
            @Override
            public void write(int b) {
                if (out.size() == 0) {
                    put("a", 2);
                }
                out.write(b);
            }
        };

        backups().write(stalling, count -> {});
        restore(out.toByteArray(), YES);

        assertThat(inJournal()).isEqualTo(Map.of(id("a"), document(1)));
    }

    @Test
    void aBackupThatFailsLeavesTheEarlierFileAndNothingElse() throws IOException {
        storage.put("c", "a", Document.parse("{\"marker\":1}"));
        Path file = Files.createDirectory(home.resolve("backups")).resolve("b.gz");
        assertThat(backups().write(file).records()).isEqualTo(1);
        byte[] good = Files.readAllBytes(file);
        byte[] damaged = new String(backUpJournal(), ISO_8859_1)
                .replace("marker\":", "marker\";")
                .getBytes(ISO_8859_1);
        putBackJournal(damaged);

        assertThatThrownBy(() -> backups().write(file))
                .isInstanceOf(StorageException.class)
                .hasMessageContaining("damaged in the record c/a");
        assertThat(file).hasBinaryContent(good);
        assertThat(file.getParent().toFile().list()).containsExactly("b.gz");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rw-------");
        assertThat(home.resolve("cache")).isEmptyDirectory();
    }

    private static Restore.Options only(String collection) {
        return new Restore.Options(true, Optional.of(collection), true);
    }

    private LocalBackups backups() {
        return new LocalBackups(journal, storage, followers, new Home(home));
    }

    private byte[] backUp() throws IOException {
        var out = new ByteArrayOutputStream();
        backups().write(out, count -> {});
        return out.toByteArray();
    }

    private Restore.Outcome restore(byte[] backup, Restore.Options options) {
        try (var file = BackupFile.read(
                new ByteArrayInputStream(backup), "b.gz", "--backup b.gz", new Home(home), count -> {})) {
            return copies.restore(file, options, listener, count -> {});
        }
    }
}
