package io.fanstore.host;

import io.fanstore.api.Change;
import io.fanstore.api.Position;
import io.fanstore.api.backend.Connection;
import io.fanstore.api.backend.Entry;
import java.io.IOException;
import java.util.List;
import java.util.Set;

/**
 * Stands in for a back end whose settings cannot be used. Without them the back end itself would fill some other copy.
 *
 * @param reason what every call fails with
 */
record FailingConnection(String reason) implements Connection {
    @Override
    public Position position() throws IOException {
        throw new IOException(reason);
    }

    @Override
    public void apply(List<Change> changes, Position position) throws IOException {
        throw new IOException(reason);
    }

    @Override
    public Set<String> collections() throws IOException {
        throw new IOException(reason);
    }

    @Override
    public List<Entry> scan(String collection, String fromKey, int limit) throws IOException {
        throw new IOException(reason);
    }
}
