package io.fanstore.host.query;

import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.api.StoredRecord;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.KeyRange;
import io.fanstore.host.journal.Row;
import io.fanstore.host.support.Pager;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Reads the journal's records for queries. Before each read it checks that the store is open and the caller still waits. */
final class RecordReader {
    /** Pages begin small, since many queries want only a few records, and grow. */
    private static final int FIRST_PAGE = 64;

    private final Journal journal;
    private final Runnable checkOpen;

    RecordReader(Journal journal, Runnable checkOpen) {
        this.journal = journal;
        this.checkOpen = checkOpen;
    }

    void check() {
        if (Thread.currentThread().isInterrupted()) {
            throw new StorageException("cancelled");
        }
        checkOpen.run();
    }

    long head() {
        return journal.headOfReturnedWrites().sequence();
    }

    Optional<StoredRecord> get(String collection, String key) {
        check();
        return journal.get(new RecordId(collection, key)).flatMap(Row::record);
    }

    Optional<StoredRecord> get(String collection, String key, long likelyVersion) {
        check();
        return journal.get(new RecordId(collection, key), likelyVersion).flatMap(Row::record);
    }

    /** Returns the records in a range whose documents pass a test. */
    Source<StoredRecord> scan(String collection, KeyRange range, boolean reverse, Predicate<byte[]> test) {
        return new Source<>() {
            private final ArrayDeque<StoredRecord> page = new ArrayDeque<>();
            private @Nullable KeyRange rest = range;
            private int size = FIRST_PAGE;

            @Override
            public @Nullable StoredRecord next() {
                while (page.isEmpty() && rest != null) {
                    check();
                    Journal.Matches found = journal.scan(collection, rest, reverse, size, test);
                    page.addAll(found.records());
                    rest = found.rest();
                    size = Math.min(2 * size, Pager.PAGE);
                }
                return page.poll();
            }
        };
    }
}
