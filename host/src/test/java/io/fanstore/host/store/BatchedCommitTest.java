package io.fanstore.host.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Document;
import io.fanstore.api.OutcomeUnknownException;
import io.fanstore.api.StorageException;
import io.fanstore.host.fixture.StoreFixture;
import io.fanstore.host.home.AsideRecords;
import io.fanstore.host.home.Home;
import io.fanstore.transfer.OnDuplicate;
import io.fanstore.transfer.SortedRecords;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;

class BatchedCommitTest extends StoreFixture {
    private static final int RECORDS = BatchedCommit.MOST_RECORDS + 2;

    @Test
    void aFailureMidwaySaysWhichRecordsWereWritten() throws IOException {
        put("00000", 1);

        assertThat(failSecondBatch(new StorageException("the disk is full")))
                .isEqualTo(
                        "5000 of its 5002 records were written (4999 added, 1 replaced, 0 unchanged), namely those with keys up to 04999 in key order");
        assertThat(storage.collections()).isEqualTo(Map.of("c", 5000L));
    }

    @Test
    void aBatchWhoseOutcomeIsUnknownIsNotCalledUnwritten() throws IOException {
        assertThat(failSecondBatch(new OutcomeUnknownException("the server has gone", new IOException())))
                .endsWith("the next 2, up to the key 05001, were either all written or not at all");
    }

    @Test
    void recordsThatWereNotSyncedAreCutFromTheSharedFile() throws IOException {
        var aside = new AsideRecords(new Home(home), "import");
        try (aside) {
            aside.add(id("a"), document(1));
            aside.sync();
            aside.add(id("b"), Document.of(Map.of("n", "x".repeat(100_000))));
        }

        assertThat(aside.files().get(0).path()).hasContent("{\"key\":\"a\",\"document\":{\"n\":1}}");
    }

    private String failSecondBatch(StorageException failure) throws IOException {
        var batches = new BatchedCommit("c", storage::stage, staging -> {
            if (storage.get("c", "00001").isPresent()) {
                throw failure;
            }
            staging.commit();
        });
        try (var sorted = new SortedRecords(home.resolve("cache"), OnDuplicate.REFUSE)) {
            for (int n = RECORDS - 1; n >= 0; n--) {
                sorted.add("%05d".formatted(n), document(0), n);
            }
            assertThatThrownBy(() -> batches.run(sorted, count -> {})).isSameAs(failure);
        }
        return batches.describe(RECORDS);
    }
}
