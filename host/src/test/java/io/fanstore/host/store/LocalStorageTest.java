package io.fanstore.host.store;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.fanstore.api.Change;
import io.fanstore.api.Changes;
import io.fanstore.api.Commit;
import io.fanstore.api.Position;
import io.fanstore.api.PositionExpiredException;
import io.fanstore.api.RecordId;
import io.fanstore.api.StoredRecord;
import io.fanstore.host.fixture.StoreFixture;
import io.fanstore.host.journal.Journal;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LocalStorageTest extends StoreFixture {

    @Test
    void withNoBackEndRecordsAreWrittenReadAndDeleted() {
        Commit commit = put("a", 1);
        storage.await(commit, Duration.ZERO);

        assertThat(storage.get("c", "a")).contains(new StoredRecord(id("a"), document(1), commit.version()));
        assertThat(storage.delete("c", "a")).isPresent();
        assertThat(storage.delete("c", "a")).isEmpty();
        assertThat(storage.get("c", "a")).isEmpty();
        assertThat(storage.collections()).isEmpty();
    }

    @Test
    void aScanGivesTheKeysWithAPrefixInByteOrderFromAnyPoint() {
        Stream.of("a", "a ", "a%", "a😀", "a～", "aZ", "b", "A", "`").forEach(key -> put(key, 0));
        storage.delete("c", "aZ");

        assertThat(storage.scan("c", "a").map(StoredRecord::key)).containsExactly("a", "a ", "a%", "a～", "a😀");
        assertThat(storage.scan("c", "a", "a").map(StoredRecord::key)).containsExactly("a ", "a%", "a～", "a😀");
        assertThat(storage.scan("c", "a%", "A").map(StoredRecord::key)).containsExactly("a%");
        assertThat(storage.scan("c", "a", "b")).isEmpty();
    }

    @Test
    void aScanGoesOnAcrossPages() {
        putMany(3_000);

        assertThat(storage.scan("c", "key-1").map(StoredRecord::key).toList())
                .hasSize(1_111)
                .isSorted();
    }

    @Test
    void anApplicationFollowsChangesFromAPositionThatOutlastsARestart() throws Exception {
        put("a", 1);
        String saved = storage.position().toString();
        restart();

        // Only the write can end this wait within the test's time.
        var waiting = new FutureTask<>(() -> storage.changes(Position.parse(saved), 10, Duration.ofDays(1)));
        startAndAwaitItsWait(waiting);
        storage.delete("c", "a");

        Changes woken = waiting.get(LONG.toSeconds(), SECONDS);
        assertThat(woken.changes()).containsExactly(new Change.Delete(id("a")));
        assertThat(storage.changes(woken.position(), 10, Duration.ZERO))
                .isEqualTo(new Changes(List.of(), storage.position()));
    }

    /** A commit can be read a while before the process hears of it, as during the checkpoint after a large import. */
    @Test
    void aReaderGetsAChangeThatCanBeReadBeforeTheHeadIsHeardOf() {
        Position before = storage.position();
        put("a", 1);
        put("a", 2);
        var slowToHear = (Journal) Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {Journal.class},
                (proxy, method, arguments) ->
                        method.getName().equals("headHint") ? 1L : method.invoke(journal, arguments));

        assertThat(new Feed(slowToHear, () -> {}).changes(before, 10, LONG))
                .isEqualTo(new Changes(List.of(new Change.Put(id("a"), document(2))), storage.position()));
    }

    @Test
    void aPositionExpiresWithItsTombstonesButTheWholeStoreCanAlwaysBeFollowed() {
        putMany(30);
        Position old = storage.position();
        storage.delete("c", "key-0");
        IntStream.range(0, 20).forEach(n -> put("later", n));
        await().until(() -> journal.horizon() > 0);

        assertThatThrownBy(() -> storage.changes(old, 10, Duration.ZERO)).isInstanceOf(PositionExpiredException.class);
        assertThatThrownBy(() -> storage.changes(new Position("other", 1), 10, Duration.ZERO))
                .isInstanceOf(PositionExpiredException.class);
        var seen = new ArrayList<RecordId>();
        for (Changes page = storage.changes(Position.NONE, 7, Duration.ZERO);
                !page.changes().isEmpty();
                page = storage.changes(page.position(), 7, Duration.ZERO)) {
            page.changes().forEach(change -> seen.add(change.id()));
        }
        assertThat(seen).hasSameElementsAs(inJournal().keySet());
    }

    @Test
    void aStoreThatIsClosedSaysSo() {
        put("a", 1);
        stop();

        assertThatThrownBy(() -> put("a", 2)).hasMessage("the store is closed");
        assertThatThrownBy(() -> storage.sync(LONG)).hasMessage("the store is closed");
    }
}
