package io.fanstore.host.copies;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import io.fanstore.api.Batch;
import io.fanstore.api.Change;
import io.fanstore.api.Commit;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.host.fixture.MemoryConnection;
import io.fanstore.host.fixture.StoreFixture;
import io.fanstore.host.journal.Staging;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** One page of the journal is damaged, far from the head, so the journal opens and takes writes. */
class RebuildTest extends StoreFixture {
    private final List<String> lost = new ArrayList<>();
    private final List<String> notices = new ArrayList<>();

    @BeforeEach
    void fill() {
        attach("one", one);
        attach("two", two);
        putMany(3_000);
        storage.sync(LONG);
    }

    @Test
    void noWriteThatWasAcknowledgedIsLostThoughClientsWriteAllTheWhile() throws IOException {
        damagePageOf(1_500);
        var acknowledged = new ConcurrentHashMap<RecordId, Document>();
        var refusals = new AtomicInteger();
        var writing = new AtomicBoolean(true);
        var writer = CompletableFuture.runAsync(() -> {
            for (int n = 0; writing.get(); n++) {
                try {
                    put("new-" + n, n);
                    acknowledged.put(id("new-" + n), document(n));
                } catch (StorageException refused) {
                    refusals.incrementAndGet();
                }
            }
        });
        await().until(() -> acknowledged.size() > 20);

        Restore.Outcome outcome = restore("one", true, () -> await().until(() -> refusals.get() > 0));
        int atTheEnd = acknowledged.size();
        await().until(() -> acknowledged.size() > atTheEnd);
        writing.set(false);
        writer.join();

        assertThat(outcome.done()).isTrue();
        assertThat(lost).isEmpty();
        storage.sync(LONG);
        assertThat(inJournal())
                .hasSize(3_000 + acknowledged.size())
                .containsAllEntriesOf(acknowledged)
                .isEqualTo(one.records)
                .isEqualTo(two.records);
    }

    @Test
    void nothingIsServedWhileTheJournalIsRebuilt() throws IOException {
        damagePageOf(1_500);
        Staging begunBefore = storage.stage();
        begunBefore.add(new Change.Put(id("imported"), document(1)), 1);
        var refusals = new ArrayList<Throwable>();

        try (begunBefore) {
            restore("one", true, () -> {
                if (refusals.isEmpty()) {
                    refusals.add(catchThrowable(() -> storage.get("c", "key-1")));
                    refusals.add(catchThrowable(() -> storage.scan("c", "")));
                    refusals.add(catchThrowable(() -> storage.changes(Position.NONE, 1, Duration.ZERO)));
                    refusals.add(catchThrowable(() -> put("a", 1)));
                    refusals.add(catchThrowable(begunBefore::commit));
                }
            });
        }

        assertThat(refusals)
                .hasSize(5)
                .allSatisfy(refusal -> assertThat(refusal).hasMessageContaining("being rebuilt from one"));
    }

    @Test
    void aRebuildThatIsCancelledLeavesTheStoreAsItWas() throws IOException {
        damagePageOf(1_500);

        assertThatThrownBy(() -> restore("one", true, Thread.currentThread()::interrupt))
                .hasMessageContaining("cancelled");

        assertThat(Thread.interrupted()).isTrue();
        restart();
        assertThat(storage.get("c", "key-1").orElseThrow().version()).isEqualTo(2);
        assertThat(journal.isDamaged()).isTrue();
    }

    @Test
    void aRebuildThatWasCutShortKeepsTheStoreClosedUntilItIsRunAgain() throws IOException {
        damagePageOf(1_500);
        gate.beginRebuild("one");

        restart();
        attach("one", one);

        assertThatThrownBy(() -> storage.get("c", "key-1")).hasMessageContaining("run restore one --yes");
        assertThat(restore("one", true).done()).isTrue();
        assertThat(inJournal()).hasSize(3_000);
    }

    @Test
    void writesThatTheSourceCouldNotBeGivenAreTakenFromTheOldJournal() throws IOException {
        one.hook = MemoryConnection.DOWN;
        put("late", 1);
        put("key-2", -2);
        storage.delete("c", "key-3");
        damagePageOf(1_500);

        restore("one", true);

        assertThat(lost).isEmpty();
        assertThat(inJournal())
                .hasSize(3_000)
                .containsEntry(id("late"), document(1))
                .containsEntry(id("key-2"), document(-2))
                .containsEntry(id("key-1500"), document(1_500))
                .doesNotContainKey(id("key-3"));
    }

    @Test
    void writesThatAreInNeitherAreNamedAndACopyThatHasThemIsLeftToRestoreFrom() throws IOException {
        storage.unuse("one");
        var batch = new Batch();
        IntStream.range(10_000, 13_000).forEach(n -> batch.put("c", "key-" + n, document(n)));
        storage.await(storage.write(batch), LONG);
        Map<RecordId, Document> before = inJournal();
        damagePageOf(11_500);

        assertThat(restore("one", false).done()).isFalse();
        List<String> foretold = List.copyOf(lost);
        lost.clear();
        restore("one", true);

        Map<RecordId, Document> after = inJournal();
        assertThat(lost)
                .isEqualTo(foretold)
                .contains("c/key-11500")
                .containsExactlyInAnyOrderElementsOf(before.keySet().stream()
                        .filter(id -> !after.containsKey(id))
                        .map(RecordId::toString)
                        .toList());
        assertThat(notices).anyMatch(notice -> notice.startsWith("two is not in sync (conflict)"));
        restore("two", true);
        assertThat(inJournal()).isEqualTo(before);
    }

    @Test
    void aWaitDoesNotVouchForAWriteFromBeforeTheRebuild() throws IOException {
        Commit commit = put("a", 1);
        damagePageOf(1_500);
        restore("one", true);

        assertThatThrownBy(() -> storage.await(commit, LONG)).hasMessageContaining("may have lost it");
    }

    private void damagePageOf(int n) throws IOException {
        byte[] file = backUpJournal();
        int page = new String(file, ISO_8859_1).lastIndexOf(document(n).toJson()) / 4096 * 4096;
        assertThat(page).isPositive();
        Arrays.fill(file, page, page + 4096, (byte) 0xFF);
        putBackJournal(file);
        attach("one", one);
        attach("two", two);
    }

    private Restore.Outcome restore(String name, boolean confirmed) {
        return restore(name, confirmed, () -> {});
    }

    private Restore.Outcome restore(String name, boolean confirmed, Runnable meanwhile) {
        return copies.restore(name, confirmed, new RecordingListener(lost, notices), records -> meanwhile.run());
    }
}
