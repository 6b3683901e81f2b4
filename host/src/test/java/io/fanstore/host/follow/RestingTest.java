package io.fanstore.host.follow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.fanstore.api.BackendStatus.State;
import io.fanstore.api.Change;
import io.fanstore.api.Position;
import io.fanstore.api.admin.CopyWrites;
import io.fanstore.host.fixture.MemoryConnection;
import io.fanstore.host.fixture.StoreFixture;
import io.fanstore.host.support.PaceSettings;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A follower whose every page costs more than an hour's budget, so that a rest ends only if something ends it. */
class RestingTest extends StoreFixture {

    private static final long PAGE_COST = 1_000_000_000;

    private final AtomicLong written = new AtomicLong();
    private final MemoryConnection costly = new MemoryConnection() {
        @Override
        public void apply(List<Change> changes, Position position) throws IOException {
            super.apply(changes, position);
            written.addAndGet(PAGE_COST);
        }

        @Override
        public OptionalLong totalBytesWritten() {
            return OptionalLong.of(written.get());
        }
    };

    /** The back-fill is free, the allowance pays for the second round, and the third overdraws it. */
    @BeforeEach
    void overdraw() {
        put("first", 0);
        attach(backend("costly", costly).pacedBy(new PaceSettings(1_000, Duration.ofHours(1))));
        awaitState("costly", State.IN_SYNC);
        for (int n = 1; n <= 2; n++) {
            put("first", n);
            awaitState("costly", State.IN_SYNC);
        }
        put("held", 1);
        awaitResting();
    }

    @Test
    void itIsHealthyAndLookingAtItDoesNotEndItsRest() {
        attach("one", one);
        storage.refresh(LONG);

        assertThat(one.records).containsKey(id("held"));
        assertThat(costly.records).doesNotContainKey(id("held"));
        assertThat(status("costly").state()).isEqualTo(State.CATCHING_UP);
        assertThat(status("costly").reason()).isEmpty();
        assertThat(writes().bytes()).isEqualTo(written.get());
        assertThat(writes().resting()).isTrue();
    }

    @Test
    void eachKindOfWaitEndsItsRest() {
        List<Runnable> waits = List.of(
                () -> storage.await(put("other", 1), LONG),
                () -> storage.sync(LONG),
                () -> storage.settle(LONG),
                () -> copies.verify("costly", finding -> {}, compared -> {}),
                () -> storage.unuse("costly"));
        for (int n = 0; n < waits.size(); n++) {
            put("key-" + n, n);
            awaitResting();
            waits.get(n).run();

            assertThat(costly.records).isEqualTo(inJournal());
            assertThat(writes().resting()).isFalse();
        }
    }

    @Test
    void aWaitThatBeginsDuringARoundGetsTheNextAtOnce() {
        Semaphore mayGoOn = beginRoundAndHoldIt();
        put("late", 1);
        var synced = new CompletableFuture<Void>();
        startAndAwaitItsWait(() -> {
            storage.sync(LONG);
            synced.complete(null);
        });

        mayGoOn.release(2);

        assertThat(synced).succeedsWithin(LONG);
        assertThat(costly.records).containsKey(id("late"));
    }

    @Test
    void itIsNotCalledRestingOnceItsRestHasBeenCutShort() {
        Semaphore mayGoOn = beginRoundAndHoldIt();

        boolean resting = writes().resting();
        mayGoOn.release();

        assertThat(resting).isFalse();
    }

    @Test
    void itsRestEndsBeforeItsTombstonesWouldBeDropped() {
        putMany((int) LIMITS.tombstonesHeld() / 2);

        awaitState("costly", State.IN_SYNC);
        assertThat(costly.records).isEqualTo(inJournal());
    }

    @Test
    void itsRestEndsWhenTheJournalIsReplaced() {
        followers.journalReplaced();

        awaitState("costly", State.IN_SYNC);
        assertThat(costly.records).isEqualTo(inJournal());
    }

    @Test
    void withNoWorkItStillNoticesThatItsCopyIsGone() {
        storage.sync(LONG);

        costly.becomeLike(new MemoryConnection());

        await().pollInterval(Duration.ofMillis(5)).atMost(LONG).until(() -> costly.records.size() == 2);
    }

    @Test
    void newSettingsEndItsRestAndItIsSentOnlyWhatItLacks() {
        costly.hook = changes -> assertThat(changes).extracting(Change::id).containsExactly(id("held"));

        detach("costly");
        attach("costly", costly);

        awaitState("costly", State.IN_SYNC);
        assertThat(costly.records).isEqualTo(inJournal());
    }

    /** Returns once the back end is inside a write. Each permit then lets one write end. */
    private Semaphore beginRoundAndHoldIt() {
        var entered = new Semaphore(0);
        var mayGoOn = new Semaphore(0);
        costly.hook = changes -> {
            entered.release();
            mayGoOn.acquire();
        };
        followers.copy("costly").lookAgain();
        entered.acquireUninterruptibly();
        return mayGoOn;
    }

    private void awaitResting() {
        await().pollInterval(Duration.ofMillis(5)).atMost(LONG).until(() -> writes().resting());
    }

    private CopyWrites writes() {
        return copies.writes().get("costly");
    }
}
