package io.fanstore.host.follow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Batch;
import io.fanstore.api.Change;
import io.fanstore.api.Commit;
import io.fanstore.api.backend.RecordRefusedException;
import io.fanstore.host.fixture.StoreFixture;
import java.util.HashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** A back end refuses records, as a database does that has constraints. */
class RefusalTest extends StoreFixture {
    @Test
    void aValueThatMovesToAnEarlierKeyOrIsSwappedEndsUpRight() {
        one.hook = changes -> {
            var after = new HashMap<>(one.records);
            for (Change change : changes) {
                after.remove(change.id());
                if (change instanceof Change.Put put) {
                    if (after.containsValue(put.document())) {
                        throw new RecordRefusedException(put.id(), "not unique");
                    }
                    after.put(put.id(), put.document());
                }
            }
        };
        attach("one", one);
        storage.await(storage.write(new Batch().put("c", "ann", document(1)).put("c", "bob", document(2))), LONG);

        storage.await(storage.write(new Batch().put("c", "bob", document(3)).put("c", "ann", document(2))), LONG);
        assertThat(one.records).isEqualTo(inJournal());
        storage.await(storage.write(new Batch().put("c", "bob", document(2)).put("c", "ann", document(3))), LONG);
        assertThat(one.records).isEqualTo(inJournal());
    }

    @Test
    void aDeleteThatIsRefusedIsNamedWhileTheRestFlowOnAndIsMadeWhenItCanBe() {
        attach("one", one);
        storage.await(put("parent", 1), LONG);
        one.hook = changes -> {
            if (changes.contains(new Change.Delete(id("parent")))) {
                throw new RecordRefusedException(id("parent"), "still referenced");
            }
        };

        storage.write(new Batch().delete("c", "parent").put("c", "z", document(2)));

        assertThatThrownBy(() -> storage.sync(LONG)).hasMessageContaining("it refused c/parent: still referenced");
        assertThat(one.records).containsOnlyKeys(id("parent"), id("z"));
        one.hook = changes -> {};
        put("next", 3);
        storage.sync(LONG);
        assertThat(one.records).isEqualTo(inJournal());
    }

    @Test
    void aWaitFailsIfItsWriteWasOvertakenByOneThatIsRefused() {
        Commit overtaken = put("a", 1);
        Commit other = put("b", 1);
        put("a", 13);
        one.hook = changes -> {
            if (changes.contains(new Change.Put(id("a"), document(13)))) {
                throw new RecordRefusedException(id("a"), "unlucky");
            }
        };
        attach("one", one);

        storage.await(other, LONG);
        assertThat(one.records).containsOnlyKeys(id("b"));
        assertThatThrownBy(() -> storage.await(overtaken, LONG)).hasMessageContaining("it refused c/a");
    }

    @Test
    void theWorkGrowsInStepWithTheNumberOfRefusals() {
        var handed = new AtomicInteger();
        one.hook = changes -> {
            handed.addAndGet(changes.size());
            for (Change change : changes) {
                if (change instanceof Change.Put) {
                    throw new RecordRefusedException(change.id(), "no");
                }
            }
        };
        putMany(4_000);

        attach("one", one);

        assertThatThrownBy(() -> storage.sync(LONG)).hasMessageContaining("and 3999 more");
        assertThat(handed).hasValueLessThan(10 * 4_000);
    }
}
