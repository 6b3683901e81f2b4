package io.fanstore.host.follow;

import io.fanstore.api.backend.Entry;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.support.Pager;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.function.LongConsumer;

/** The records in a copy, to be compared with the journal. */
public interface CopyContent {
    /** Returns the only collections that it is set to keep, or none for all. */
    List<String> keptCollections();

    /** Returns the collections that it has records of. */
    Set<String> collections() throws IOException, InterruptedException;

    Pager<Entry> entries(String collection);

    default boolean keeps(String collection) {
        return keptCollections().isEmpty() || keptCollections().contains(collection);
    }

    /**
     * Compares the copy with a journal, and returns how many records were compared.
     *
     * @param asOf records that were written after this number are passed over
     */
    default long compare(Journal journal, long asOf, Difference.Listener listener, LongConsumer progress)
            throws IOException, InterruptedException {
        return new Comparer(journal, this, asOf, progress).compare(listener);
    }
}
