package io.fanstore.host.follow;

import io.fanstore.api.Change;
import io.fanstore.api.Position;
import io.fanstore.api.backend.ArchiveConnection;
import io.fanstore.api.backend.Connection;
import io.fanstore.api.backend.Entry;
import io.fanstore.api.backend.SharedConnection;
import io.fanstore.host.journal.Positions;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Marks a copy's position with the collections that it keeps. A copy that was filled for other collections, before a
 * change of settings or in a backup, is then compared in full, and is never taken for complete.
 *
 * <p>For a shared copy, it also lets no call through unless this host holds the lease and has told the copy so.
 */
final class ScopedConnection {
    private final Connection connection;
    private final List<String> collections;
    private final Optional<Lease> lease;
    private boolean triedToTakeOver;
    private boolean hasTakenOver;

    ScopedConnection(Backend backend) {
        this.connection = backend.connection();
        this.collections = backend.collections();
        this.lease = backend.lease();
    }

    Position position() throws IOException {
        return Positions.fromCopy(held().position(), collections);
    }

    /** Returns the position as it holds for the collections that the copy was filled for, whichever those were. */
    Position positionAsFilled() throws IOException {
        return Positions.withoutCollections(held().position());
    }

    void apply(List<Change> changes, Position position) throws IOException {
        held().apply(changes, Positions.forCopy(position, collections));
        confirm(position);
    }

    void applyAndKeep(List<Change> changes, Position position) throws IOException {
        archive().applyAndKeep(changes, Positions.forCopy(position, collections));
        confirm(position);
    }

    /** Returns the connection of a back end that is known to be an archive. */
    ArchiveConnection archive() throws IOException {
        return (ArchiveConnection) held();
    }

    void salvage(Position position) throws IOException {
        held().salvage(Positions.forCopy(position, collections));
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
