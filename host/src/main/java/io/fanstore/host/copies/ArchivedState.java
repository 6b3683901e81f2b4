package io.fanstore.host.copies;

import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.api.backend.Entry;
import io.fanstore.host.follow.CopyHistory;
import io.fanstore.host.follow.FollowedCopy;
import io.fanstore.host.journal.Positions;
import io.fanstore.host.support.Pager;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The store as an archive kept it at one time. */
public final class ArchivedState implements PastState {
    private final FollowedCopy copy;
    private final CopyHistory past;
    private final Instant time;
    private final Position position;

    ArchivedState(FollowedCopy copy, CopyHistory past, Instant time, Position position) {
        this.copy = copy;
        this.past = past;
        this.time = time;
        this.position = position;
    }

    @Override
    public String name() {
        return copy.name() + " at " + time;
    }

    @Override
    public String arguments() {
        return copy.name() + " --at " + time;
    }

    /** An archive does not keep the position of each time. Its present one is of the same store, and is no lower. */
    @Override
    public Position position() {
        return Positions.furthest(position);
    }

    @Override
    public List<String> keptCollections() {
        return copy.keptCollections();
    }

    @Override
    public Set<String> collections() {
        return CopyWork.on(copy, () -> past.collectionsAt(time));
    }

    @Override
    public List<Entry> scan(String collection, String fromKey, int limit) {
        return CopyWork.on(copy, () -> past.scanAt(time, collection, fromKey, limit));
    }

    public Optional<Document> get(RecordId id) {
        checkKept(id.collection());
        return scan(id.collection(), id.key(), 1).stream()
                .filter(entry -> entry.key().equals(id.key()))
                .map(Entry::document)
                .findFirst();
    }

    /** Returns a collection's records in key order. */
    public Stream<Entry> entries(String collection) {
        checkKept(RecordId.checkCollection(collection));
        return new Pager<>(from -> scan(collection, from, Pager.PAGE), Entry::key, "")
                .stream(e -> CopyWork.failure(copy, e));
    }

    private void checkKept(String collection) {
        if (!copy.keeps(collection)) {
            throw new StorageException(copy.name() + " does not keep the collection " + collection);
        }
    }
}
