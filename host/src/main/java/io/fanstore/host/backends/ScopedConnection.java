package io.fanstore.host.backends;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.Change;
import io.fanstore.api.Position;
import io.fanstore.api.backend.Connection;
import io.fanstore.api.backend.Entry;
import io.fanstore.host.journal.Positions;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;

/**
 * Marks a copy's position with the collections that it holds for. A copy that was filled under another list, be it before
 * a change of settings or in a backup, then reads as part way, and so is never taken for complete.
 */
final class ScopedConnection implements Connection {

    private static final Pattern ANY_MARK = Pattern.compile("\\.only[0-9a-f]+$");

    private final Connection connection;

    /** Empty for a copy of all collections. */
    private final String mark;

    ScopedConnection(Backend backend) {
        var checksum = new CRC32C();
        checksum.update(String.join(",", backend.collections()).getBytes(UTF_8));
        this.connection = backend.connection();
        this.mark = backend.collections().isEmpty() ? "" : ".only" + Long.toHexString(checksum.getValue());
    }

    @Override
    public Position position() throws IOException {
        Position stored = connection.position();
        String store = ANY_MARK.matcher(stored.store()).replaceFirst("");
        var plain = new Position(store, stored.sequence());
        return stored.store().equals(store + mark) ? plain : Positions.partWay(0, plain);
    }

    @Override
    public void apply(List<Change> changes, Position position) throws IOException {
        connection.apply(changes, marked(position));
    }

    @Override
    public void salvage(Position position) throws IOException {
        connection.salvage(marked(position));
    }

    @Override
    public Set<String> collections() throws IOException {
        return connection.collections();
    }

    @Override
    public List<Entry> scan(String collection, String fromKey, int limit) throws IOException {
        return connection.scan(collection, fromKey, limit);
    }

    private Position marked(Position position) {
        return new Position(position.store() + mark, position.sequence());
    }
}
