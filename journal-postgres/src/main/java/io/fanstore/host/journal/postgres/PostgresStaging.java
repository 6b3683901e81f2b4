package io.fanstore.host.journal.postgres;

import io.fanstore.api.Change;
import io.fanstore.api.Commit;
import io.fanstore.api.OutcomeUnknownException;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.host.journal.Positions;
import io.fanstore.host.journal.Row;
import io.fanstore.host.journal.Staging;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gathers changes in the table {@code staged}, a page at a time, and commits them with one call. */
final class PostgresStaging implements Staging {
    private static final int PAGE = 5_000;

    private static final String ADD = """
            INSERT INTO {s}.writers VALUES (?, 0, NULL, now()) ON CONFLICT (id) DO UPDATE SET seen = now();
            INSERT INTO {s}.staged SELECT ?, ? + n, line, collection, key, document
            FROM unnest(?::bigint[], ?::text[], ?::text[], ?::bytea[]) WITH ORDINALITY AS page (line, collection, key, document, n)
            ON CONFLICT DO NOTHING""";

    private static final String FIRST_DUPLICATE = """
            SELECT collection, key, earlier, line FROM (
                SELECT collection, key, line, lag(line) OVER (PARTITION BY collection, key ORDER BY line) AS earlier
                FROM {s}.staged WHERE writer = ?) AS changes
            WHERE earlier IS NOT NULL ORDER BY line LIMIT 1""";

    // The change's number stands in the place of the sequence number, so that the next page can go on from it.
    private static final String REPLACED = Rows.page("""
            SELECT n AS seq, collection, key, old.document FROM {s}.staged AS change, LATERAL (
                SELECT seq, document FROM {s}.records WHERE collection = change.collection AND key = change.key OFFSET 0) AS old
            WHERE writer = ? AND n > ? AND old.seq > ?
                AND old.document IS NOT NULL AND old.document IS DISTINCT FROM change.document""", "seq") + " ORDER BY seq";

    private static final String COUNT = """
            SELECT count(*), count(old.document), count(*) FILTER (WHERE old.document = change.document)
            FROM {s}.staged AS change LEFT JOIN LATERAL (
                SELECT document FROM {s}.records WHERE collection = change.collection AND key = change.key OFFSET 0) AS old ON true
            WHERE writer = ? AND change.document IS NOT NULL""";

    private final Database database;
    private final Head head;
    private final Function<Supplier<Commit>, Commit> counted;
    private final String id = UUID.randomUUID().toString();

    /** Here a row's number is the line that it came from. */
    private final List<Row> page = new ArrayList<>();

    private long pageBytes;
    private long sent;
    private boolean sealed;

    /** The function runs the commit, so that the journal can count it and note its failure. */
    PostgresStaging(Database database, Head head, Function<Supplier<Commit>, Commit> counted) {
        this.database = database;
        this.head = head;
        this.counted = counted;
    }

    @Override
    public void add(Change change, long line) {
        var row = new Row(line, change);
        page.add(row);
        pageBytes += row.weight();
        if (page.size() == PAGE || pageBytes >= Rows.PAGE_BYTES) {
            sendPage();
        }
    }

    @Override
    public Counts count() {
        seal();
        return database.first(
                        Database.Use.LARGE_READ,
                        COUNT,
                        row -> Counts.of(row.getLong(1), row.getLong(2), row.getLong(3)),
                        id)
                .orElseThrow();
    }

    @Override
    public Commit commit() {
        return call("commit_staged", null, 0);
    }

    @Override
    public void forEachReplaced(long after, Keeper keeper) throws IOException {
        seal();
        long reached = 0;
        Rows.Slice slice;
        do {
            checkNotCancelled();
            slice = database.run(
                    Database.Use.LARGE_READ, REPLACED, rows -> Rows.read(rows, PAGE), id, reached, after, PAGE + 1L);
            for (Row row : slice.rows()) {
                keeper.keep(row.id(), row.record().orElseThrow().document());
                reached = row.sequence();
            }
        } while (!slice.last());
    }

    @Override
    public Optional<Commit> commitUnlessReplacing(long after) {
        return Optional.of(call("commit_unless_replacing", null, after)).filter(commit -> commit.first() > 0);
    }

    @Override
    public Commit commitRestoring(Position source, long asOf) {
        return call("commit_staged", source.toString(), asOf);
    }

    @Override
    public void close() {
        try {
            if (database.outage().isEmpty()) {
                database.run(Database.Use.LARGE_WRITE, "DELETE FROM {s}.staged WHERE writer = ?", rows -> rows, id);
            }
        } catch (StorageException e) {
            // The rows are cleared away after a day. A failure here would make a commit that succeeded look as if it
            // had failed.
        }
    }

    private void sendPage() {
        var columns = new Rows.Columns(page.stream().map(Row::change).toList());
        try {
            database.run(
                    Database.Use.LARGE_WRITE,
                    ADD,
                    rows -> rows,
                    id,
                    id,
                    sent,
                    Rows.sequences(page),
                    columns.collections,
                    columns.keys,
                    columns.documents);
        } catch (OutcomeUnknownException e) {
            throw new StorageException(
                    "nothing was written, because "
                            + String.valueOf(e.getMessage()).replace(Database.UNKNOWN_BECAUSE, ""),
                    e);
        }
        sent += page.size();
        page.clear();
        pageBytes = 0;
    }

    private void seal() {
        if (sealed) {
            return;
        }
        sendPage();
        Optional<DuplicateKeyException> duplicate = database.first(
                Database.Use.LARGE_READ,
                FIRST_DUPLICATE,
                row -> new DuplicateKeyException(
                        new RecordId(row.getString(1), row.getString(2)), row.getLong(3), row.getLong(4)),
                id);
        if (duplicate.isPresent()) {
            throw duplicate.get();
        }
        sealed = true;
    }

    private static void checkNotCancelled() {
        if (Thread.currentThread().isInterrupted()) {
            throw new StorageException("cancelled, and nothing was written");
        }
    }

    private Commit call(String function, @Nullable String source, long asOf) {
        seal();
        checkNotCancelled();
        Position seen = head.lastSeen();
        return counted.apply(() -> database.first(
                        Database.Use.LARGE_WRITE,
                        "SELECT used[1], used[2] FROM CAST(string_to_array({s}." + function
                                + "(?, ?, ?, ?, ?, ?), ' ') AS bigint[]) AS used",
                        row -> new Commit(row.getLong(1), row.getLong(2)),
                        id,
                        sent,
                        seen.sequence(),
                        Positions.epochOf(seen),
                        source,
                        asOf)
                .orElseThrow());
    }
}
