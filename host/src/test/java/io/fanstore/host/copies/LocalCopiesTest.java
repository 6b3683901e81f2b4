package io.fanstore.host.copies;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.BackendStatus.State;
import io.fanstore.api.Batch;
import io.fanstore.api.admin.Comparison;
import io.fanstore.api.admin.Finding;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.api.backend.Entry;
import io.fanstore.host.fixture.MemoryConnection;
import io.fanstore.host.fixture.StoreFixture;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class LocalCopiesTest extends StoreFixture {

    private final List<Finding> findings = new ArrayList<>();

    @BeforeEach
    void fill() {
        fillTwoCopies();
    }

    @Test
    void verifyListsEachDifferenceAndRepairKeepsWhatItReplaces() throws IOException {
        editByHand();

        assertThat(verify("one").summary()).isEqualTo("1 missing, 1 extra, 1 different");
        assertThat(findings)
                .extracting(finding -> finding.kind() + " " + finding.subject())
                .containsExactly("extra c/added", "missing c/key-1", "different c/key-2");
        assertThatThrownBy(() -> storage.sync(LONG)).hasMessageContaining("verify found 1 missing");

        assertThat(copies.repair("one", records -> {}).findings()).hasSize(3);
        assertThat(one.records).isEqualTo(two.records);
        assertThat(status("one").state()).isEqualTo(State.IN_SYNC);
        assertThat(copies.aside().toFile().listFiles()[0].toPath().resolve("c.jsonl"))
                .hasContent(
                        "{\"key\":\"added\",\"document\":{\"n\":-1}}\n{\"key\":\"key-2\",\"document\":{\"n\":-2}}\n");
    }

    @Test
    void verifyIsRightWhileWritesGoOn() {
        var writing = new AtomicBoolean(true);
        var writer = CompletableFuture.runAsync(() -> {
            var random = new Random(4);
            while (writing.get()) {
                storage.write(new Batch()
                        .put("c", "new-" + random.nextInt(900), document(random.nextInt()))
                        .delete("c", "new-" + random.nextInt(900)));
            }
        });
        one.records.remove(id("key-7"));
        await().until(() -> journal.headHint() > 600);
        for (int i = 0; i < 30; i++) {
            verify("one");
            verify("two");
        }
        writing.set(false);
        writer.join();

        assertThat(findings).hasSize(30).containsOnly(new Finding(Finding.Kind.MISSING, "c/key-7", ""));
    }

    @Test
    void restoreShowsAnEditAndAdoptsItOnlyWhenConfirmed() {
        editByHand();
        long head = journal.headHint();

        assertThat(restore("one", false).done()).isFalse();
        assertThat(findings).hasSize(3);
        assertThat(journal.headHint()).isEqualTo(head);

        assertThat(restore("one", true).done()).isTrue();
        assertThat(storage.backends()).extracting(BackendStatus::state).containsOnly(State.IN_SYNC);
        assertThat(two.records)
                .containsEntry(id("key-2"), document(-2))
                .doesNotContainKey(id("key-1"))
                .isEqualTo(one.records)
                .isEqualTo(inJournal());
    }

    @Test
    void restoreKeepsWritesThatTheCopyHasYetToGet() {
        editByHand();
        one.hook = MemoryConnection.DOWN;
        put("before", 1);
        copies.restore("one", true, finding -> put("key-2", 22), records -> {});

        assertThat(inJournal())
                .containsEntry(id("before"), document(1))
                .containsEntry(id("key-2"), document(22))
                .containsKey(id("added"));
    }

    @Test
    void restoreFromAnUnusedCopyGoesBackInTimeAndKeepsWhatItDeletes() {
        storage.unuse("one");
        put("later", 1);
        restore("one", true);

        assertThat(inJournal()).doesNotContainKey(id("later")).isEqualTo(two.records);
        assertThat(copies.aside().toFile().listFiles()[0].toPath().resolve("c.jsonl"))
                .hasContent("{\"key\":\"later\",\"document\":{\"n\":1}}\n");
    }

    @Test
    void restoreRefusesACopyInUseThatIsBehindTheDeletionsOnRecord() {
        one.hook = changes -> {
            throw new IOException("down");
        };
        put("gone", 1);
        storage.delete("c", "gone");
        putMany(2_000);
        await().until(() -> journal.horizon() > 300);

        assertThatThrownBy(() -> restore("one", true)).hasMessageContaining("too far behind");

        assertThat(inJournal()).hasSize(2_000);
    }

    @Test
    void aRestoreThatMeetsDamageChangesNothing() {
        detach("one");
        var damaged = new MemoryConnection() {
            @Override
            public List<Entry> scan(String collection, String fromKey, int limit) throws IOException {
                if (!fromKey.isEmpty()) {
                    throw new DamagedCopyException("part 2, line 1: empty");
                }
                return super.scan(collection, fromKey, limit);
            }
        };
        editByHand();
        damaged.becomeLike(one);
        attach("one", damaged);

        assertThatThrownBy(() -> restore("one", true))
                .hasMessageContainingAll("nothing was restored", "part 2, line 1");
        assertThat(journal.headHint()).isEqualTo(300);
    }

    private void editByHand() {
        one.records.put(id("added"), document(-1));
        one.records.remove(id("key-1"));
        one.records.put(id("key-2"), document(-2));
    }

    private Comparison verify(String name) {
        return copies.verify(name, findings::add, records -> {});
    }

    private Restore.Outcome restore(String name, boolean confirmed) {
        return copies.restore(name, confirmed, findings::add, records -> {});
    }
}
