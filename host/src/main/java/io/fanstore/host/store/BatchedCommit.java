package io.fanstore.host.store;

import io.fanstore.api.Change;
import io.fanstore.api.OutcomeUnknownException;
import io.fanstore.api.RecordId;
import io.fanstore.host.journal.Staging;
import io.fanstore.host.journal.Staging.Counts;
import io.fanstore.transfer.SortedRecords;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.Supplier;

/**
 * Commits records a few thousand at a time, so that other writers get their turn in between. The records come in key
 * order, so after a failure one key tells exactly which were written.
 */
public final class BatchedCommit {
    static final int MOST_RECORDS = 5_000;
    private static final long MOST_BYTES = 4 << 20;

    private final String collection;
    private final Supplier<Staging> stagings;
    private final Consumer<Staging> commit;
    private final List<Change.Put> batch = new ArrayList<>();
    private long batchBytes;
    private Counts written = Counts.NONE;
    private String lastKeyWritten = "";
    private boolean batchOutcomeUnknown;

    /** The consumer commits one batch, and keeps aside what that replaces. */
    public BatchedCommit(String collection, Supplier<Staging> stagings, Consumer<Staging> commit) {
        this.collection = collection;
        this.stagings = stagings;
        this.commit = commit;
    }

    /** Commits all of the records, and tells a listener how many so far. If it fails, see {@link #describe}. */
    public void run(SortedRecords records, LongConsumer progress) throws IOException {
        records.forEach((key, document, line) -> {
            batch.add(new Change.Put(new RecordId(collection, key), document));
            batchBytes += key.length() + document.size();
            if (batch.size() == MOST_RECORDS || batchBytes >= MOST_BYTES) {
                commitBatch();
                progress.accept(written.total());
            }
        });
        if (!batch.isEmpty()) {
            commitBatch();
        }
    }

    /** Returns what the committed batches did. */
    public Counts written() {
        return written;
    }

    /** Says which of so many records were written before a failure. */
    public String describe(long total) {
        String done = written.total() == 0
                ? "none of its " + total + " records "
                        + (batchOutcomeUnknown ? "is known to be written" : "was written")
                : "%d of its %d records were written (%d added, %d replaced, %d unchanged), namely those with keys up to %s in key order"
                        .formatted(
                                written.total(),
                                total,
                                written.added(),
                                written.replaced(),
                                written.unchanged(),
                                lastKeyWritten);
        return !batchOutcomeUnknown
                ? done
                : done
                        + "; the next %d, up to the key %s, were either all written or not at all"
                                .formatted(batch.size(), lastKeyOfBatch());
    }

    private void commitBatch() {
        try (Staging staging = stagings.get()) {
            batch.forEach(put -> staging.add(put, 0));
            Counts counts = staging.count();
            try {
                commit.accept(staging);
            } catch (OutcomeUnknownException e) {
                batchOutcomeUnknown = true;
                throw e;
            }
            written = written.plus(counts);
            lastKeyWritten = lastKeyOfBatch();
        }
        batch.clear();
        batchBytes = 0;
    }

    private String lastKeyOfBatch() {
        return batch.get(batch.size() - 1).id().key();
    }
}
