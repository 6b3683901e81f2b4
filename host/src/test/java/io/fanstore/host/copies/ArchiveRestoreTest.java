package io.fanstore.host.copies;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.BackendStatus.State;
import io.fanstore.api.RecordId;
import io.fanstore.host.fixture.MemoryArchive;
import io.fanstore.host.fixture.MemoryConnection;
import io.fanstore.host.fixture.StoreFixture;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class ArchiveRestoreTest extends StoreFixture {
    private static final RecordId OTHER = new RecordId("d", "k");

    private final MemoryArchive archive = new MemoryArchive();
    private final RecordingListener listener = new RecordingListener();

    @Test
    void aTimeFromBeforeACollectionWasKeptSaysNothingOfIt() {
        put("k", 1);
        storage.put("d", "k", document(1));
        attach("archive", archive, "c");
        Instant onlyC = keep();
        setCollections();
        Instant all = keep();
        put("k", 2);
        storage.put("e", "k", document(2));
        keep();
        copies.repair("archive", count -> {});

        assertThatThrownBy(() -> at(onlyC).reader("d").get("k")).hasMessageContaining("set to keep other collections");
        restore(at(onlyC));
        assertThat(storage.collections()).containsOnlyKeys("c", "d", "e");
        assertThat(inJournal()).containsEntry(id("k"), document(1));
        assertThat(listener.notices()).singleElement().asString().contains("set to keep other collections");

        restore(at(all));
        assertThat(storage.collections()).containsOnlyKeys("c", "d");
    }

    @Test
    void aTimeFromBeforeACollectionWasGivenUpStillHasIt() {
        storage.put("d", "k", document(1));
        attach("archive", archive);
        Instant all = keep();
        setCollections("c");
        keep();

        assertThat(at(all).reader("d").get("k")).contains(document(1));
    }

    @Test
    void aTimeWithNoRecordsAndOtherCollectionsDeletesNothing() {
        put("k", 1);
        attach("archive", archive, "mistyped");
        Instant empty = keep();
        setCollections();
        keep();

        assertThatThrownBy(() -> restore(at(empty))).hasMessageContaining("set to keep other collections");
        assertThat(inJournal()).hasSize(1);
    }

    @Test
    void aCopyThatWasNeverGivenACollectionDoesNotDeleteIt() {
        put("k", 1);
        storage.put("d", "k", document(1));
        attach("archive", archive, "c");
        Instant time = keep();
        storage.unuse("archive");
        setCollections();
        put("k", 2);

        copies.restore("archive", true, listener, count -> {});
        assertThat(inJournal()).isEqualTo(Map.of(id("k"), document(1), OTHER, document(1)));
        restore(at(time));
        assertThat(inJournal()).containsKey(OTHER);
    }

    @Test
    void theLatestStateIsFoundWhenTheArchivesClockIsAhead() {
        attach("archive", archive);
        put("k", 1);
        keep();
        archive.skew = Duration.ofHours(1);
        for (int n = 2; n <= 4; n++) {
            put("k", n);
            keep();
        }

        assertThat(latest().reader("c").get("k")).contains(document(4));
        assertThat(at(archive.kept.lastKey()).reader("c").get("k")).contains(document(4));
        assertThatThrownBy(() -> at(archive.kept.lastKey().plusSeconds(1))).hasMessageContaining("has yet to come");
    }

    @Test
    void aRestoreSaysThatTheArchiveHasStoppedShortOfTheTime() {
        attach("archive", archive);
        put("a", 1);
        Instant last = keep();
        archive.hook = MemoryConnection.DOWN;
        put("b", 1);
        awaitState("archive", State.FAILING);

        copies.restore(latest(), Restore.Options.whole(false), listener, count -> {});

        assertThat(listener.notices()).singleElement().asString().contains("is behind", "nothing since " + last);
        assertThat(latest().reader("c").shortfallAfter(LONG))
                .contains(listener.notices().get(0));
    }

    @Test
    void aNewHomeIsToldThatTheArchiveHasWritesAfterItsLastState() throws IOException {
        attach("archive", archive);
        put("a", 1);
        keep();
        detach("archive");
        putMany(2_500);
        // The first pass arrives whole, a record that it has sent is written again, and then the archive is lost.
        var pages = new AtomicInteger();
        archive.hook = changes -> {
            if (pages.incrementAndGet() == 1) {
                put("key-0", -1);
            } else if (pages.get() > 2) {
                throw new IOException("down");
            }
        };
        attach("archive", archive);
        awaitState("archive", State.FAILING);
        loseJournal();
        attach("archive", archive);

        restore(latest());

        assertThat(inJournal()).containsOnlyKeys(id("a"));
        assertThat(listener.notices()).anyMatch(notice -> notice.contains("has kept nothing since"));
    }

    @Test
    void aDamagedJournalIsNotRebuiltFromATimeThatLacksWritesWhichItCanStillGive() throws IOException {
        attach("archive", archive);
        putMany(2_000);
        Instant time = keep();
        put("later", 1);
        keep();
        stop();
        byte[] bytes = Files.readAllBytes(journalFile());
        Arrays.fill(bytes, 0, 100, (byte) 7);
        Files.write(journalFile(), bytes);
        start();
        attach("archive", archive);

        assertThatThrownBy(() -> restore(at(time))).hasMessageContaining("first restore without --at");
        copies.restore("archive", true, listener, count -> {});
        assertThat(inJournal()).containsKey(id("later"));
        restore(at(time));
        assertThat(inJournal()).hasSize(2_000);
    }

    private void setCollections(String... collections) {
        detach("archive");
        attach("archive", archive, collections);
    }

    private Instant keep() {
        storage.sync(LONG);
        return archive.kept.lastKey();
    }

    private ArchivedState at(Instant time) {
        return copies.archives().at("archive", Optional.of(time), LONG);
    }

    private ArchivedState latest() {
        return copies.archives().at("archive", Optional.empty(), LONG);
    }

    private void restore(ArchivedState state) {
        assertThat(copies.restore(state, Restore.Options.whole(true), listener, count -> {})
                        .done())
                .isTrue();
    }
}
