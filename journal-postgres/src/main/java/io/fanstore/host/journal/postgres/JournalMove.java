package io.fanstore.host.journal.postgres;

import io.fanstore.api.Position;
import io.fanstore.api.StorageException;
import io.fanstore.host.journal.BackendTable;
import io.fanstore.host.journal.Epoch;
import io.fanstore.host.journal.Gaps;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.KnownBackend;
import io.fanstore.host.journal.Positions;
import io.fanstore.host.journal.Restoration;
import io.fanstore.host.journal.Row;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.LongConsumer;

/**
 * Copies a journal into an empty schema, with the same versions and positions. No host can open the copy until {@link
 * #putInForce}, and until then a later move of the same store may take its place.
 */
public final class JournalMove implements AutoCloseable {
    private static final int PAGE = 5_000;

    private static final String CLEAR = """
            UPDATE {s}.store SET state = ?, server_start = pg_postmaster_start_time();
            TRUNCATE {s}.records, {s}.epochs, {s}.gaps, {s}.backends, {s}.refusals""";

    /** A page that was given up and sent again may still arrive, and after later ones. */
    private static final String ADD = """
            INSERT INTO {s}.records SELECT * FROM unnest(?::text[], ?::text[], ?::bigint[], ?::bytea[])
            ON CONFLICT (collection, key) DO UPDATE SET seq = excluded.seq, document = excluded.document
            WHERE records.seq < excluded.seq""";

    private static final String ADD_HISTORY = """
            INSERT INTO {s}.epochs SELECT * FROM unnest(?::bigint[], ?::text[]) ON CONFLICT DO NOTHING;
            INSERT INTO {s}.gaps SELECT *, false FROM unnest(?::bigint[], ?::bigint[]) ON CONFLICT DO NOTHING;
            UPDATE {s}.store SET head = ?, epoch = ?, epoch_start = (SELECT max(first_seq) FROM {s}.epochs), horizon = ?,
                last_gap = (SELECT coalesce(max(up_to), 0) FROM {s}.gaps), restored_from = ?, restored_at = ?,
                timeline = {s}.current_timeline()""";

    private final Journal source;
    private final Database database;
    private long copiedUpTo;
    private long copied;

    /** Prepares the schema. The source must drop no tombstones until the move has ended. */
    public JournalMove(Journal source, Location location) {
        this.source = source;
        this.database = new Database(() -> location);
        try {
            prepare(
                    Positions.storeOf(source.head()),
                    UUID.randomUUID().toString().replace("-", ""));
        } catch (RuntimeException e) {
            database.close();
            throw e;
        }
    }

    /**
     * Lets hosts open a schema that a move has finished. It does nothing to one that is open to them already.
     *
     * @param head the head of the journal that was moved
     * @return whether the schema is open to hosts and holds that journal's store
     */
    public static boolean putInForce(Location location, Position head) {
        try (var database = new Database(() -> location)) {
            if (!(Schema.look(database, Database.Use.READ) instanceof Schema.Store store)) {
                return false;
            }
            if (store.state().equals(Schema.READY) && store.head().equals(head)) {
                database.expect(store.id(), Schema.READY);
                database.write("UPDATE {s}.store SET state = ?", Schema.LIVE);
                return true;
            }
            return store.state().equals(Schema.LIVE) && Positions.ofSameStore(store.head(), head);
        }
    }

    /** Copies what has changed, until it has nearly caught up. The source may take writes meanwhile. */
    public void copyChanges(LongConsumer progress) {
        Journal.Page page;
        do {
            if (Thread.currentThread().isInterrupted()) {
                throw new StorageException("cancelled");
            }
            page = source.changesByAge(copiedUpTo, PAGE);
            List<Row> rows = page.rows();
            if (!rows.isEmpty()) {
                var columns = new Rows.Columns(rows.stream().map(Row::change).toList());
                database.run(
                        Database.Use.LARGE_WRITE,
                        ADD,
                        none -> none,
                        columns.collections,
                        columns.keys,
                        Rows.sequences(rows),
                        columns.documents);
                copiedUpTo = rows.get(rows.size() - 1).sequence();
                copied += rows.size();
                progress.accept(copied);
            }
        } while (!page.last());
    }

    /**
     * Copies the rest. The source must take no more writes.
     *
     * @param epochs those of the source
     * @param host the id of the host whose back ends the source knows
     */
    public void finish(List<Epoch> epochs, String host) {
        copyChanges(rows -> {});
        copyBackends(host);
        Position head = source.head();
        List<Gaps.Gap> gaps = source.gaps().gaps();
        Optional<Restoration> restoration = source.restoration();
        database.write(
                ADD_HISTORY,
                epochs.stream().mapToLong(Epoch::first).toArray(),
                epochs.stream().map(Epoch::name).toArray(String[]::new),
                gaps.stream().mapToLong(Gaps.Gap::after).toArray(),
                gaps.stream().mapToLong(Gaps.Gap::upTo).toArray(),
                head.sequence(),
                Positions.epochOf(head),
                source.horizon(),
                restoration.map(last -> last.source().toString()).orElse(null),
                restoration.map(Restoration::sequence).orElse(null));
        // A failover in the middle of the move could have lost a page.
        if (database.list(
                        Database.Use.WRITE,
                        "UPDATE {s}.store SET state = ? WHERE server_start = pg_postmaster_start_time() RETURNING id",
                        row -> row,
                        Schema.READY)
                .isEmpty()) {
            throw new StorageException("the database server was restarted or replaced during the move: try again");
        }
    }

    @Override
    public void close() {
        database.close();
    }

    private void prepare(String store, String move) {
        Schema.Content content = Schema.look(database, Database.Use.READ);
        if (content instanceof Schema.Empty empty) {
            Schema.create(database, empty, store, move);
        } else if (content instanceof Schema.Store other
                && other.id().equals(store)
                && !other.state().equals(Schema.LIVE)) {
            database.expect(store, other.state());
            database.write(CLEAR, move);
        } else {
            throw new StorageException(
                    database.location()
                            + (content instanceof Schema.Foreign
                                    ? " is not empty: give another with --schema"
                                    : " already holds a store: join that from a new home, or give another schema with --schema"));
        }
        database.expect(store, move);
    }

    /** Which copies will be shared is not known here, so each refusal is kept both ways. */
    private void copyBackends(String host) {
        BackendTable from = source.backends();
        var own = new PostgresBackendTable(() -> database, host);
        var shared = new PostgresBackendTable(() -> database, PostgresBackendTable.SHARED);
        for (KnownBackend backend : from.load()) {
            own.save(backend);
            String name = backend.name();
            for (List<Row> rows = from.refusedRows(name, 0, PAGE);
                    !rows.isEmpty();
                    rows = from.refusedRows(name, rows.get(rows.size() - 1).sequence(), PAGE)) {
                var reasons = new HashMap<Long, String>();
                for (Row row : rows) {
                    from.refusals(name, row.sequence(), row.sequence())
                            .ifPresent(refusal -> reasons.put(row.sequence(), refusal.reason()));
                }
                own.addRefusals(name, reasons);
                shared.addRefusals(name, reasons);
            }
        }
    }
}
