package io.fanstore.host.follow;

import io.fanstore.api.Change;
import io.fanstore.api.Position;
import io.fanstore.api.backend.Connection;
import io.fanstore.api.backend.Entry;
import io.fanstore.host.journal.Positions;
import java.io.IOException;
import java.util.List;
import java.util.Set;

/**
 * Marks a copy's position with the collections that it keeps. A copy that was filled for other collections, before a
 * change of settings or in a backup, is then compared in full, and is never taken for complete.
 */
final class ScopedConnection {
    private final Connection connection;
    private final List<String> collections;

    ScopedConnection(Backend backend) {
        this.connection = backend.connection();
        this.collections = backend.collections();
    }

    Position position() throws IOException {
        return Positions.fromCopy(connection.position(), collections);
    }

    /** Returns the position as it holds for the collections that the copy was filled for, whichever those were. */
    Position positionAsFilled() throws IOException {
        return Positions.withoutCollections(connection.position());
    }

    void apply(List<Change> changes, Position position) throws IOException {
        connection.apply(changes, Positions.forCopy(position, collections));
        confirm(position);
    }

    void salvage(Position position) throws IOException {
        connection.salvage(Positions.forCopy(position, collections));
        confirm(position);
    }

    Set<String> collections() throws IOException {
        return Set.copyOf(connection.collections());
    }

    List<Entry> scan(String collection, String fromKey, int limit) throws IOException {
        return connection.scan(collection, fromKey, limit);
    }

    /** Catches a back end that reports success and stores nothing. */
    private void confirm(Position given) throws IOException {
        Position reported = position();
        if (!given.equals(reported)) {
            throw new IOException("it was given the position " + given + ", and reports " + reported);
        }
    }
}
