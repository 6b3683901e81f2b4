package io.fanstore.host.follow;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import io.fanstore.api.BackendStatus.State;
import io.fanstore.api.Commit;
import io.fanstore.api.NotInSyncException;
import io.fanstore.host.fixture.MemoryConnection;
import io.fanstore.host.fixture.StoreFixture;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Back ends are replaced, unused and forgotten while calls to them and waits for them are under way. */
class HandOverTest extends StoreFixture {
    private final Semaphore release = new Semaphore(0);
    private Backend first;

    @BeforeEach
    void attachOne() {
        first = attach("one", one);
        storage.await(put("a", 1), LONG);
    }

    @AfterEach
    void letGo() {
        release.release(1_000);
    }

    @Test
    void aSuccessorStandsByUntilTheCallToItsPredecessorHasEnded() {
        hangInACall();

        followers.replace(first, backend("one", one));
        put("b", 3);

        assertThat(awaitState("one", State.FAILING).reason()).contains("stands by until a call");
        assertThatThrownBy(() -> storage.sync(SHORT)).isInstanceOf(NotInSyncException.class);
        letGo();
        storage.sync(LONG);
        assertThat(one.records).isEqualTo(inJournal());
    }

    @Test
    void aWaitKeepsABackEndThatLeavesAndComesBack() {
        one.hook = MemoryConnection.DOWN;
        Commit commit = put("b", 2);
        var hadItAtTheEnd = new FutureTask<>(() -> {
            storage.await(commit, LONG);
            return two.records.containsKey(id("b"));
        });
        startAndAwaitItsWait(hadItAtTheEnd);

        detach("one");
        assertThatThrownBy(() -> hadItAtTheEnd.get(300, MILLISECONDS)).isInstanceOf(TimeoutException.class);
        attach("one", two);

        assertThat(hadItAtTheEnd).succeedsWithin(LONG).isEqualTo(true);
    }

    @Test
    void aWaitFailsIfItsBackEndIsUnusedBeforeItHasTheWrite() {
        one.hook = MemoryConnection.DOWN;
        Commit commit = put("b", 2);
        var wait = new FutureTask<>(() -> storage.await(commit, LONG), null);
        startAndAwaitItsWait(wait);

        storage.unuse("one");

        assertThatThrownBy(wait::get).hasCauseInstanceOf(NotInSyncException.class);
    }

    @Test
    void unuseLetsACopyCatchUpFirst() {
        putMany(5_000);

        assertThat(storage.unuse("one", LONG)).isEmpty();

        assertThat(one.records).isEqualTo(inJournal());
    }

    @Test
    void unuseSaysWhatAFailingCopyLacks() {
        one.hook = MemoryConnection.DOWN;
        putMany(3);

        assertThat(storage.unuse("one", LONG)).contains("one is behind the journal by 3 changes (failing: down)");
    }

    @Test
    void unuseFailsWhileACallMayStillWrite() {
        hangInACall();

        assertThatThrownBy(() -> storage.unuse("one", SHORT)).hasMessageContaining("a call to it has not ended");

        letGo();
        assertThat(storage.unuse("one", LONG)).isEmpty();
        assertThat(one.records).isEqualTo(inJournal());
    }

    @Test
    void aBackEndThatArrivesWhileItIsBeingForgottenIsFollowed() {
        for (int round = 0; round < 50; round++) {
            detach("one");
            var forgetting = CompletableFuture.supplyAsync(() -> catchThrowable(() -> storage.forget("one")));
            attach("one", one);
            forgetting.join();

            storage.await(put("a", round), LONG);
            assertThat(one.records).containsEntry(id("a"), document(round));
        }
    }

    @Test
    void housekeepingGoesOnAfterAnError() {
        var runs = new AtomicInteger();
        followers.addChore(() -> {
            runs.incrementAndGet();
            throw new OutOfMemoryError("heap");
        });
        await().until(() -> runs.get() > 0);

        storage.delete("c", "a");
        putMany(100);

        await().until(() -> journal.get(id("a")).isEmpty());
    }

    private void hangInACall() {
        one.hook = changes -> release.acquireUninterruptibly();
        put("b", 2);
        await().until(release::hasQueuedThreads);
    }
}
