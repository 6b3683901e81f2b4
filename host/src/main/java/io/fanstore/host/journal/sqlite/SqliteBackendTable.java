package io.fanstore.host.journal.sqlite;

import io.fanstore.api.Position;
import io.fanstore.host.journal.BackendTable;
import io.fanstore.host.journal.KnownBackend;
import io.fanstore.host.journal.Row;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** The tables {@code backends} and {@code refusals}. */
final class SqliteBackendTable implements BackendTable {

    static final String ALL = "SELECT name, type, tags, used, position, doubt FROM backends";

    // Beside min(), SQLite takes the bare columns from the row that has the minimum.
    private static final String SUM_OF_REFUSALS = """
            SELECT count(*), collection || '/' || key, reason, min(seq) FROM refusals CROSS JOIN records USING (seq)
            WHERE backend = ? AND seq BETWEEN ? AND ? GROUP BY backend""";

    private static final String REFUSED_ROWS = """
            SELECT seq, collection, key, document FROM refusals CROSS JOIN records USING (seq)
            WHERE backend = ? AND seq > ? ORDER BY seq""";

    private static final String DELETE_LAPSED_REFUSALS = """
            DELETE FROM refusals
            WHERE backend = ? AND NOT EXISTS (SELECT 1 FROM records WHERE records.seq = refusals.seq)""";

    private final Supplier<Database> database;

    SqliteBackendTable(Supplier<Database> database) {
        this.database = database;
    }

    @Override
    public List<KnownBackend> load() {
        return database.get().read(sql -> sql.list(ALL, SqliteBackendTable::backend));
    }

    @Override
    public void save(KnownBackend backend) {
        database.get().update(sql -> {
            sql.update(
                    "REPLACE INTO backends VALUES (?, ?, ?, ?, ?, ?)",
                    backend.name(),
                    backend.type(),
                    String.join(",", backend.tags()),
                    backend.used(),
                    backend.position().toString(),
                    backend.mismatch());
            sql.update(DELETE_LAPSED_REFUSALS, backend.name());
        });
    }

    @Override
    public void remove(String backend) {
        database.get().update(sql -> sql.update("DELETE FROM backends WHERE name = ?", backend));
    }

    @Override
    public void addRefusals(String backend, Map<Long, String> reasons) {
        database.get().update(sql -> {
            for (Map.Entry<Long, String> reason : reasons.entrySet()) {
                sql.update("REPLACE INTO refusals VALUES (?, ?, ?)", backend, reason.getKey(), reason.getValue());
            }
        });
    }

    @Override
    public void removeRefusals(String backend, Collection<Long> sequences) {
        database.get().update(sql -> {
            for (long sequence : sequences) {
                sql.update("DELETE FROM refusals WHERE backend = ? AND seq = ?", backend, sequence);
            }
        });
    }

    @Override
    public void clearRefusals(String backend) {
        database.get().update(sql -> sql.update("DELETE FROM refusals WHERE backend = ?", backend));
    }

    @Override
    public Optional<Refusals> refusals(String backend, long first, long last) {
        return database.get()
                .read(sql -> sql.first(
                        SUM_OF_REFUSALS,
                        row -> new Refusals(row.getLong(1), row.getString(2), row.getString(3)),
                        backend,
                        first,
                        last));
    }

    @Override
    public List<Row> refusedRows(String backend, long after, int limit) {
        return database.get()
                .read(sql -> sql.query(REFUSED_ROWS, rows -> Records.slice(rows, limit), backend, after))
                .rows();
    }

    /** Reads one row of {@link #ALL}. */
    static KnownBackend backend(ResultSet row) throws SQLException {
        try {
            String tags = row.getString(3);
            return new KnownBackend(
                    row.getString(1),
                    row.getString(2),
                    tags.isEmpty() ? List.of() : List.of(tags.split(",", -1)),
                    row.getBoolean(4),
                    Position.parse(row.getString(5)),
                    row.getString(6));
        } catch (RuntimeException garbage) {
            throw Failures.corrupt("the row of a back end is malformed");
        }
    }
}
