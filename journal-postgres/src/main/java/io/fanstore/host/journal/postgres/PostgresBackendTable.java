package io.fanstore.host.journal.postgres;

import io.fanstore.api.Position;
import io.fanstore.host.journal.BackendTable;
import io.fanstore.host.journal.KnownBackend;
import io.fanstore.host.journal.Row;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** One owner's rows of the tables {@code backends} and {@code refusals}. The owner is a host's id, or {@link #SHARED}. */
record PostgresBackendTable(Supplier<Database> database, String owner) implements BackendTable {
    static final String SHARED = "";

    private static final String SAVE = """
            INSERT INTO {s}.backends VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT (owner, name) DO UPDATE SET type = excluded.type,
                tags = excluded.tags, used = excluded.used, position = excluded.position, mismatch = excluded.mismatch""";

    private static final String OF_BACKEND =
            " FROM {s}.refusals JOIN {s}.records USING (seq) WHERE owner = ? AND backend = ?";

    @Override
    public List<KnownBackend> load() {
        return database.get()
                .list(
                        Database.Use.READ,
                        "SELECT name, type, tags, used, position, mismatch FROM {s}.backends WHERE owner = ?",
                        row -> new KnownBackend(
                                row.getString(1),
                                row.getString(2),
                                row.getString(3).isEmpty()
                                        ? List.of()
                                        : List.of(row.getString(3).split(",", -1)),
                                row.getBoolean(4),
                                Position.parse(row.getString(5)),
                                row.getString(6)),
                        owner);
    }

    @Override
    public void save(KnownBackend backend) {
        database.get()
                .write(
                        SAVE,
                        owner,
                        backend.name(),
                        backend.type(),
                        Rows.withoutNul(String.join(",", backend.tags())),
                        backend.used(),
                        backend.position().toString(),
                        Rows.withoutNul(backend.mismatch()));
    }

    @Override
    public void remove(String backend) {
        database.get().write("DELETE FROM {s}.backends WHERE owner = ? AND name = ?", owner, backend);
    }

    @Override
    public void addRefusals(String backend, Map<Long, String> reasons) {
        List<Map.Entry<Long, String>> entries = List.copyOf(reasons.entrySet());
        database.get()
                .write(
                        "INSERT INTO {s}.refusals SELECT ?, ?, * FROM unnest(?::bigint[], ?::text[])"
                                + " ON CONFLICT (owner, backend, seq) DO UPDATE SET reason = excluded.reason",
                        owner,
                        backend,
                        entries.stream().mapToLong(Map.Entry::getKey).toArray(),
                        entries.stream()
                                .map(entry -> Rows.withoutNul(entry.getValue()))
                                .toArray(String[]::new));
    }

    @Override
    public void removeRefusals(String backend, Collection<Long> sequences) {
        database.get()
                .write(
                        "DELETE FROM {s}.refusals WHERE owner = ? AND backend = ? AND seq = ANY (?::bigint[])",
                        owner,
                        backend,
                        sequences.stream().mapToLong(Long::longValue).toArray());
    }

    @Override
    public void clearRefusals(String backend) {
        database.get().write("DELETE FROM {s}.refusals WHERE owner = ? AND backend = ?", owner, backend);
    }

    @Override
    public Optional<Refusals> refusals(String backend, long first, long last) {
        return database.get()
                .first(
                        Database.Use.READ,
                        "SELECT count(*) OVER (), collection || '/' || key, reason" + OF_BACKEND
                                + " AND seq BETWEEN ? AND ? ORDER BY seq LIMIT 1",
                        row -> new Refusals(row.getLong(1), row.getString(2), row.getString(3)),
                        owner,
                        backend,
                        first,
                        last);
    }

    @Override
    public List<Row> refusedRows(String backend, long after, int limit) {
        String query = Rows.page("SELECT seq, collection, key, document" + OF_BACKEND + " AND seq > ?", "seq");
        return database.get()
                .run(
                        Database.Use.READ,
                        query + " ORDER BY seq",
                        rows -> Rows.read(rows, limit),
                        owner,
                        backend,
                        after,
                        limit)
                .rows();
    }
}
