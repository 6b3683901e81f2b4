package io.fanstore.host.follow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.BackendStatus.State;
import io.fanstore.api.Batch;
import io.fanstore.api.Change;
import io.fanstore.api.Position;
import io.fanstore.host.fixture.MemoryConnection;
import io.fanstore.host.fixture.StoreFixture;
import io.fanstore.host.support.Signal;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class FollowingTest extends StoreFixture {

    @Test
    void aNewBackEndIsFilledAndOneThatReturnsGetsWhatItMissed() {
        putMany(5_000);
        attach("one", one);
        awaitState("one", State.IN_SYNC);
        detach("one");
        storage.delete("c", "key-1");
        put("key-2", -2);
        restart();
        assertThat(status("one"))
                .extracting(BackendStatus::state, BackendStatus::lag)
                .containsExactly(State.ABSENT, 2L);

        var sent = new CopyOnWriteArrayList<Change>();
        one.hook = sent::addAll;
        attach("one", one);
        storage.sync(LONG);
        assertThat(sent).containsExactly(new Change.Delete(id("key-1")), new Change.Put(id("key-2"), document(-2)));
        assertThat(one.records).hasSize(4_999).isEqualTo(inJournal());
    }

    @Test
    void anUnusedBackEndGetsNothingUntilItIsUsedAndTheChoiceIsRemembered() {
        attach("one", one);
        storage.await(put("a", 1), LONG);
        storage.unuse("one");
        restart();
        attach("one", one);
        put("b", 2);
        storage.sync(LONG);
        assertThat(status("one").state()).isEqualTo(State.UNUSED);
        assertThat(one.records).containsOnlyKeys(id("a"));

        storage.use("one");
        storage.sync(LONG);
        assertThat(one.records).containsOnlyKeys(id("a"), id("b"));
        assertThatThrownBy(() -> storage.use("won")).hasMessage("no back end is named \"won\": there are one");
    }

    @Test
    void withoutAutoUseANewBackEndIsLeftUntouched() {
        followers.autoUse(false);
        attach("one", one);
        storage.await(put("a", 1), LONG);
        // This returns only once the follower has made a whole attempt since the write.
        followers.copy("one").settle(Signal.FOREVER);

        assertThat(status("one").state()).isEqualTo(State.UNUSED);
        assertThat(one.position).isEqualTo(Position.NONE);
    }

    @Test
    void aReplacementThatArrivesEarlyStandsByUntilItsPredecessorLeaves() {
        Backend old = attach("one", one);
        Backend replacement = attach("one", two);
        storage.await(put("a", 1), LONG);
        assertThat(followers.isStandingBy(replacement)).isTrue();
        assertThat(two.records).isEmpty();

        followers.detach(old);
        storage.sync(LONG);
        assertThat(two.records).containsOnlyKeys(id("a"));
    }

    @Test
    void aCopyFollowsItsListOfCollectionsWhenThatChangesOrItComesFromABackup() throws IOException {
        storage.write(new Batch().put("c", "k", document(1)).put("d", "k", document(2)));
        attach("one", one, "c");
        storage.sync(LONG);
        assertThat(one.collections()).containsExactly("c");
        MemoryConnection backup = one.backup();

        restart();
        attach("one", one, "d");
        storage.sync(LONG);
        assertThat(one.collections()).containsExactly("d");

        one.becomeLike(backup);
        storage.sync(LONG);
        assertThat(one.collections()).containsExactly("d");
    }

    @Test
    void anUnusedBackEndIsNotEvenAskedForItsPosition() {
        var asked = new ConcurrentHashMap<String, Integer>();
        for (String name : List.of("used", "unused")) {
            attach(name, new MemoryConnection() {
                @Override
                public synchronized Position position() {
                    asked.merge(name, 1, Integer::sum);
                    return position;
                }
            });
        }
        storage.unuse("unused");
        asked.clear();

        await().until(() -> asked.getOrDefault("used", 0) >= 3);

        assertThat(asked).containsOnlyKeys("used");
    }

    @Test
    void aCopyThatIsDeletedOrPutBackFromABackupIsMadeWholeUnprompted() {
        attach("one", one);
        storage.await(put("a", 1), LONG);
        MemoryConnection backup = one.backup();
        storage.delete("c", "a");
        storage.await(put("b", 2), LONG);

        for (MemoryConnection past : List.of(backup, new MemoryConnection())) {
            one.becomeLike(past);
            await().untilAsserted(() -> assertThat(one.records).containsOnlyKeys(id("b")));
            storage.sync(LONG);
        }
    }

    @Test
    void aCopyThatIsDeletedBetweenTwoPagesIsNotCalledComplete() {
        var wiped = new AtomicBoolean();
        var fragile = new MemoryConnection() {
            @Override
            public synchronized Position position() {
                if (records.size() == 2_000 && wiped.compareAndSet(false, true)) {
                    becomeLike(new MemoryConnection());
                }
                return position;
            }
        };
        putMany(5_000);
        attach("one", fragile);
        storage.sync(LONG);

        assertThat(wiped).isTrue();
        assertThat(fragile.records).hasSize(5_000);
    }

    @Test
    void tombstonesAreKeptForAnAbsentBackEndUntilItIsForgotten() {
        attach("one", one);
        storage.await(put("a", 1), LONG);
        assertThatThrownBy(() -> storage.forget("one")).hasMessageContaining("is present");
        detach("one");
        storage.delete("c", "a");
        putMany(100);
        followers.tidy();
        assertThat(journal.get(id("a"))).isPresent();

        storage.forget("one");
        await().until(() -> journal.get(id("a")).isEmpty());
        assertThat(storage.backends()).isEmpty();
    }

    @Test
    void aRecordDoesNotComeBackFromABackEndThatOutstayedItsTombstone() {
        attach("one", one);
        storage.await(put("a", 1), LONG);
        detach("one");
        storage.delete("c", "a");
        putMany(2_000);
        await().until(() -> journal.get(id("a")).isEmpty());

        attach("one", one);
        storage.sync(LONG);
        assertThat(one.records).doesNotContainKey(id("a")).isEqualTo(inJournal());
    }

    @Test
    void aCopyOfAnotherStoreIsLeftUntouched() {
        put("a", 1);
        var foreign = new Position("another.0", 1);
        one.records.put(id("theirs"), document(7));
        one.position = foreign;
        attach("one", one);

        assertThatThrownBy(() -> storage.sync(LONG)).hasMessageContainingAll("conflict", "another store", "repair one");
        assertThat(one.records).containsOnlyKeys(id("theirs"));
        assertThat(one.position).isEqualTo(foreign);
    }
}
