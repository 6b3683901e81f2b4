package io.fanstore.host.follow;

import io.fanstore.api.Change;
import io.fanstore.api.Position;
import io.fanstore.api.backend.ArchiveConnection;
import io.fanstore.api.backend.Connection;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.api.backend.Entry;
import io.fanstore.api.backend.Moment;
import io.fanstore.api.backend.SharedConnection;
import io.fanstore.host.journal.Positions;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Marks a copy's position with the collections that it keeps. A copy that was filled for other collections, before a
 * change of settings or in a backup, is then compared in full, and is never taken for complete. An archive's position
 * also says since when it has kept them, so that a collection that it was not keeping is not taken for an empty one.
 *
 * <p>For a shared copy, it also lets no call through unless this host holds the lease and has told the copy so.
 */
final class ScopedConnection {
    private final Connection connection;
    private final List<String> collections;
    private final Optional<Lease> lease;
    private final WriteMeter meter;
    private boolean triedToTakeOver;
    private boolean hasTakenOver;

    /** What the copy last reported. Each write comes directly after such a report, unless the copy is damaged. */
    private Position lastStored = Position.NONE;

    ScopedConnection(Backend backend, WriteTally tally) {
        this.connection = backend.connection();
        this.collections = backend.collections();
        this.lease = backend.lease();
        this.meter = new WriteMeter(connection, tally);
    }

    Position position() throws IOException {
        return Positions.fromCopy(stored(), collections);
    }

    /** Returns the position as it holds for the collections that the copy was filled for, whichever those were. */
    Position positionAsFilled() throws IOException {
        return Positions.withoutCollections(stored());
    }

    void apply(List<Change> changes, Position position) throws IOException {
        meter.measure(changes, () -> held().apply(changes, marked(position)));
        confirm(position);
    }

    void applyAndKeep(List<Change> changes, Position position) throws IOException {
        meter.measure(changes, () -> archive().applyAndKeep(changes, marked(position)));
        confirm(position);
    }

    /** Returns the connection of a back end that is known to be an archive. */
    ArchiveConnection archive() throws IOException {
        return (ArchiveConnection) held();
    }

    /** See {@link CopyHistory#hadSameCollections}. */
    boolean hadSameCollections(Instant time) throws IOException {
        Position stored = stored();
        return Positions.isFor(stored, collections)
                && Positions.sinceOf(stored).filter(time::isBefore).isEmpty();
    }

    void salvage(Position position) throws IOException {
        if (connection instanceof ArchiveConnection) {
            try {
                stored();
            } catch (DamagedCopyException pastIsLost) {
                lastStored = Position.NONE;
            }
        }
        meter.measure(List.of(), () -> held().salvage(marked(position)));
        confirm(position);
    }

    Set<String> collections() throws IOException {
        return Set.copyOf(held().collections());
    }

    List<Entry> scan(String collection, String fromKey, int limit) throws IOException {
        return held().scan(collection, fromKey, limit);
    }

    /** Comes after the last call. */
    void letGo() {
        if (triedToTakeOver && connection instanceof SharedConnection shared) {
            // An interrupt that was meant for the last call would close the channel of a lock file before its time.
            Thread.interrupted();
            try {
                shared.letGo();
            } catch (IOException | RuntimeException e) {
                // If a lock is left, the next holder fails with that as its reason.
            }
        }
    }

    private Position stored() throws IOException {
        lastStored = held().position();
        return lastStored;
    }

    /** Returns a position as the copy is to store it. */
    private Position marked(Position position) throws IOException {
        Position marked = Positions.forCopy(position, collections);
        if (!(connection instanceof ArchiveConnection) || lastStored.equals(Position.NONE)) {
            return marked;
        }
        Optional<Instant> since = Positions.isFor(lastStored, collections)
                ? Positions.sinceOf(lastStored)
                : Optional.of(afterAllKeptTimes());
        return since.map(time -> Positions.withSince(marked, time)).orElse(marked);
    }

    /** The clock may have been set back since the archive kept its last state, or that may have been in this millisecond. */
    private Instant afterAllKeptTimes() throws IOException {
        Instant time = Instant.now().truncatedTo(ChronoUnit.MILLIS);
        for (List<Moment> later = archive().history(time);
                !later.isEmpty();
                later = archive().history(time)) {
            time = later.get(later.size() - 1).time().plusMillis(1);
        }
        return time;
    }

    private Connection held() throws IOException {
        if (lease.isPresent()) {
            if (!lease.get().isValid()) {
                throw new IOException("this host's lease on it has run out");
            }
            if (!hasTakenOver && connection instanceof SharedConnection shared) {
                triedToTakeOver = true;
                shared.takeOver(lease.get().store(), lease.get().term());
                hasTakenOver = true;
            }
        }
        return connection;
    }

    /** Catches a back end that reports success and stores nothing. */
    private void confirm(Position given) throws IOException {
        Position reported = position();
        if (!given.equals(reported)) {
            throw new IOException("it was given the position " + given + ", and reports " + reported);
        }
    }
}
