package io.fanstore.host.follow;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.Batch;
import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.host.fixture.MemoryArchive;
import io.fanstore.host.fixture.StoreFixture;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** What an archive is told to keep, while writes land between the pages of its rounds. */
class KeptStatesTest extends StoreFixture {
    private static final int RECORDS = 5_000;

    private final MemoryArchive archive = new MemoryArchive();

    @Test
    void aBackFillIsKeptOnlyOnceItHasTheWritesThatCameMeanwhile() {
        putMany(RECORDS);
        writeBothEndsDuringThePages(2);

        attach("archive", archive);
        storage.sync(LONG);

        assertThat(kept()).containsExactly(inJournal());
    }

    @Test
    void aCatchUpOfSeveralPagesIsNeverKeptWithHalfABatch() {
        attach("archive", archive);
        put("first", 1);
        storage.sync(LONG);
        detach("archive");
        putMany(RECORDS);
        writeBothEndsDuringThePages(1);

        attach("archive", archive);
        storage.sync(LONG);

        assertThat(kept()).containsExactly(Map.of(id("first"), document(1)), inJournal());
    }

    /** The batch changes a record that has been sent and one that has not. */
    private void writeBothEndsDuringThePages(int pages) {
        var left = new AtomicInteger(pages);
        archive.hook = changes -> {
            int n = changes.isEmpty() ? 0 : left.getAndDecrement();
            if (n > 0) {
                storage.write(new Batch().put("c", "key-0", document(-n)).put("c", "key-999", document(-n)));
            }
        };
    }

    private List<Map<RecordId, Document>> kept() {
        return archive.kept.values().stream()
                .map(state -> Map.copyOf(state.records))
                .toList();
    }
}
