package io.fanstore.host.copies;

import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.api.backend.Entry;
import io.fanstore.host.follow.FollowedCopy;
import io.fanstore.host.support.Pager;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads one collection from a copy and not from the journal: as the copy is now, or as an archive kept it at some time. */
public abstract sealed class CopyReader permits PresentReader, PastReader {

    final FollowedCopy copy;
    final String collection;

    CopyReader(FollowedCopy copy, String collection) {
        this.copy = copy;
        this.collection = collection;
    }

    /** Returns what messages call it, as in "not found in NAME". */
    public abstract String name();

    /** Says which of the store's writes it lacks, although a user might expect them. It may first wait for the copy. */
    public abstract Optional<String> shortfallAfter(Duration timeout);

    /** Tells whether it is meant to have every write, so that a shortfall is a failure. */
    public abstract boolean shouldBeCurrent();

    /** Returns some of the records from a key on, and none only at the end. */
    abstract List<Entry> scan(String fromKey, int limit) throws IOException, InterruptedException;

    public final Optional<Document> get(String key) {
        var id = new RecordId(collection, key);
        return CopyWork.on(copy, () -> scan(id.key(), 1)).stream()
                .filter(entry -> entry.key().equals(id.key()))
                .map(Entry::document)
                .findFirst();
    }

    /** Returns the records in key order. */
    public final Stream<Entry> entries() {
        return new Pager<>(from -> scan(from, Pager.PAGE), Entry::key, "").stream(e -> CopyWork.failure(copy, e));
    }
}
