package io.fanstore.host.copies;

import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.api.backend.Entry;
import io.fanstore.host.follow.CopyHistory;
import io.fanstore.host.follow.FollowedCopy;
import io.fanstore.host.journal.Positions;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The store as an archive kept it at one time. */
public final class ArchivedState implements PastState {
    private final FollowedCopy copy;
    private final CopyHistory past;
    private final Instant time;
    private final Position position;

    /** If the archive was set to keep other collections then, those that it has records of. Nothing is known of the rest. */
    private final Optional<List<String>> knownCollections;

    /** Whether this is the last kept state, and the store has had writes since. */
    private final boolean isOutrun;

    private ArchivedState(
            FollowedCopy copy,
            CopyHistory past,
            Instant time,
            Position position,
            Optional<List<String>> knownCollections,
            boolean isOutrun) {
        this.copy = copy;
        this.past = past;
        this.time = time;
        this.position = position;
        this.knownCollections = knownCollections;
        this.isOutrun = isOutrun;
    }

    /** Returns the state at a time that the archive keeps. */
    static ArchivedState of(FollowedCopy copy, CopyHistory past, Instant time)
            throws IOException, InterruptedException {
        Optional<List<String>> known = past.hadSameCollections(time)
                ? Optional.empty()
                : Optional.of(past.collectionsAt(time).stream().sorted().toList());
        if (known.filter(List::isEmpty).isPresent()) {
            throw new IOException("at %s it was set to keep other collections, and had no records".formatted(time));
        }
        Position position = copy.positionAsFilled();
        boolean isBehind = Positions.isPartWay(position) || copy.status().lag() > 0;
        boolean isOutrun = isBehind && past.history(time.plusNanos(1)).isEmpty();
        return new ArchivedState(copy, past, time, position, known, isOutrun);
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
        return knownCollections.orElseGet(copy::keptCollections);
    }

    @Override
    public boolean hasExactPosition() {
        return false;
    }

    @Override
    public List<String> warnings() {
        var warnings = new ArrayList<String>();
        knownCollections.ifPresent(known ->
                warnings.add("%s was set to keep other collections at that time, so only these are restored from it: %s"
                        .formatted(copy.name(), String.join(", ", known))));
        shortfall().ifPresent(warnings::add);
        return warnings;
    }

    /** Says so if this is the archive's last state only because the archive has fallen behind. */
    Optional<String> shortfall() {
        return isOutrun
                ? Optional.of("%s is behind the store, and has kept nothing since %s: that state lacks all later writes"
                        .formatted(copy.name(), time))
                : Optional.empty();
    }

    @Override
    public Set<String> collections() {
        return CopyWork.on(copy, () -> past.collectionsAt(time));
    }

    @Override
    public List<Entry> scan(String collection, String fromKey, int limit) {
        return CopyWork.on(copy, () -> past.scanAt(time, collection, fromKey, limit));
    }

    /** Returns a reader of one collection, or throws if the archive was not set to keep it. */
    public CopyReader reader(String collection) {
        RecordId.checkCollection(collection);
        if (knownCollections.filter(known -> !known.contains(collection)).isPresent()) {
            throw new StorageException(
                    "%s has no record of %s, and was then set to keep other collections".formatted(name(), collection));
        }
        if (knownCollections.isEmpty() && !copy.keeps(collection)) {
            throw new StorageException(copy.name() + " does not keep the collection " + collection);
        }
        return new PastReader(copy, collection, this);
    }
}
