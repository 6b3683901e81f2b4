package io.fanstore.host.copies;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.Change;
import io.fanstore.api.backend.RecordRefusedException;
import io.fanstore.host.fixture.MemoryConnection;
import io.fanstore.host.fixture.StoreFixture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class CopyReaderTest extends StoreFixture {
    @BeforeEach
    void fill() {
        fillTwoCopies();
    }

    @Test
    void aCopyThatWorksIsGivenTimeToCatchUp() {
        put("late", 1);
        CopyReader reader = copies.reader("one", "c");

        assertThat(reader.shortfallAfter(LONG)).isEmpty();
        assertThat(reader.get("late")).contains(document(1));
    }

    @Test
    void aCopyThatIsFailingOrUnusedSaysWhatItLacks() {
        one.hook = MemoryConnection.DOWN;
        storage.unuse("two");
        put("late", 1);
        CopyReader failing = copies.reader("one", "c");
        CopyReader unused = copies.reader("two", "c");

        assertThat(failing.shortfallAfter(LONG)).contains("one is behind the journal by 1 change (failing: down)");
        assertThat(failing.shouldBeCurrent()).isTrue();
        assertThat(unused.shortfallAfter(LONG)).contains("two is behind the journal by 1 change (unused)");
        assertThat(unused.shouldBeCurrent()).isFalse();
    }

    @Test
    void aRefusedRecordCountsAgainstItsOwnCollectionAlone() {
        one.hook = changes -> {
            if (changes.contains(new Change.Put(id("bad"), document(13)))) {
                throw new RecordRefusedException(id("bad"), "unlucky");
            }
        };
        put("bad", 13);

        assertThat(copies.reader("one", "c").shortfallAfter(LONG))
                .contains("one lacks records that it refused, such as c/bad");
        assertThat(copies.reader("one", "d").shortfallAfter(LONG)).isEmpty();
    }
}
