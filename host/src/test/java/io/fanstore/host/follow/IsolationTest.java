package io.fanstore.host.follow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.BackendStatus.State;
import io.fanstore.api.Batch;
import io.fanstore.api.Change;
import io.fanstore.api.Commit;
import io.fanstore.api.Document;
import io.fanstore.api.NotInSyncException;
import io.fanstore.api.Position;
import io.fanstore.api.admin.Finding;
import io.fanstore.api.backend.RecordRefusedException;
import io.fanstore.host.fixture.MemoryConnection;
import io.fanstore.host.fixture.StoreFixture;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class IsolationTest extends StoreFixture {

    static Stream<Arguments> faults() {
        return Stream.of(
                Arguments.of(
                        (MemoryConnection.Hook) changes -> {
                            throw new IOException("no route\nto disk");
                        },
                        "no route to disk"),
                Arguments.of(
                        (MemoryConnection.Hook) changes -> {
                            throw new IllegalStateException();
                        },
                        "java.lang.IllegalStateException"),
                Arguments.of(
                        (MemoryConnection.Hook) changes -> {
                            throw new NoClassDefFoundError("Gone");
                        },
                        "java.lang.NoClassDefFoundError: Gone"),
                Arguments.of(
                        (MemoryConnection.Hook) changes -> {
                            Thread.currentThread().interrupt();
                            throw new OutOfMemoryError("heap");
                        },
                        "java.lang.OutOfMemoryError: heap"));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void aBackEndThatThrowsHoldsUpNoOtherAndRecoversUnprompted(MemoryConnection.Hook fault, String reason) {
        attach("one", one);
        attach("two", two);
        storage.sync(LONG);
        one.hook = fault;
        Commit commit = put("a", 1);

        awaitState("two", State.IN_SYNC);
        assertThat(awaitState("one", State.FAILING))
                .extracting(BackendStatus::reason, BackendStatus::lag)
                .containsExactly(reason, 1L);
        assertThatThrownBy(() -> storage.await(commit, SHORT))
                .hasMessage("not in sync: one (failing, lag 1: " + reason + ")");
        await().until(() -> copies.statistics().failures().get("one") > 2);

        one.hook = changes -> {};
        awaitState("one", State.IN_SYNC);
        assertThat(one.records).isEqualTo(inJournal());
    }

    @Test
    void aBackEndThatHangsIsReportedAndCanBeRemovedWhileItStillHangs() {
        var release = new Semaphore(0);
        attach("one", one);
        attach("two", two);
        storage.sync(LONG);
        one.hook = changes -> release.acquireUninterruptibly();
        putMany(10);

        assertThat(awaitState("one", State.FAILING).reason()).contains("has not answered");
        put("a", 1);
        awaitState("two", State.IN_SYNC);
        assertThatThrownBy(() -> copies.reader("one", "c").get("a")).hasMessageContaining("has not answered");
        detach("one");
        storage.sync(LONG);
        assertThat(release.hasQueuedThreads()).isTrue();
        release.release();
    }

    @Test
    void aBackEndThatStoresNothingIsNotBelieved() {
        attach("one", new MemoryConnection() {
            @Override
            public void apply(List<Change> changes, Position position) {}
        });
        Commit commit = put("a", 1);

        assertThat(awaitState("one", State.FAILING).reason()).contains("was given the position");
        assertThatThrownBy(() -> storage.await(commit, SHORT)).isInstanceOf(NotInSyncException.class);
    }

    @Test
    void aBackEndThatIsFarBehindGetsBoundedPages() {
        var batch = new Batch();
        Document megabyte = Document.of(Map.of("text", "x".repeat(1 << 20)));
        IntStream.range(0, 30).forEach(n -> batch.put("c", "key-" + n, megabyte));
        var pages = new CopyOnWriteArrayList<Integer>();
        one.hook = changes -> pages.add(changes.size());
        for (int pass = 0; pass < 2; pass++) {
            storage.write(batch);
            attach("one", one);
            storage.sync(LONG);
            detach("one");
        }

        assertThat(pages).allMatch(size -> size <= 8);
        assertThat(pages.stream().mapToInt(size -> size).sum()).isEqualTo(60);
    }

    @Test
    void aRefusedRecordIsNamedUntilItIsWrittenAgainAndTheRestFlowOn() {
        one.hook = changes -> {
            for (Change change : changes) {
                if (change instanceof Change.Put put && put.document().equals(document(13))) {
                    throw new RecordRefusedException(put.id(), "unlucky");
                }
            }
        };
        attach("one", one);
        storage.await(put("key-13", 0), LONG);
        putMany(20);
        assertThatThrownBy(() -> storage.await(put("b", 13), LONG)).isInstanceOf(NotInSyncException.class);
        storage.await(put("c", 1), LONG);
        restart();
        attach("one", one);

        assertThatThrownBy(() -> storage.sync(LONG))
                .hasMessage("not in sync: one (failing, lag 2: it refused c/key-13 and 1 more: unlucky)");
        assertThat(one.records).hasSize(20).doesNotContainKeys(id("key-13"), id("b"));
        var findings = new ArrayList<Finding>();
        copies.verify("one", findings::add, records -> {});
        assertThat(findings)
                .containsExactly(
                        new Finding(Finding.Kind.REFUSED, "c/b", "unlucky"),
                        new Finding(Finding.Kind.REFUSED, "c/key-13", "unlucky"));
        assertThat(copies.restore("one", true, finding -> {}, records -> {})
                        .differences()
                        .matches())
                .isTrue();

        put("key-13", 14);
        storage.delete("c", "b");
        storage.sync(LONG);
        assertThat(one.records).isEqualTo(inJournal());
    }
}
