package io.fanstore.host.journal.sqlite;

import io.fanstore.api.Change;
import io.fanstore.api.Commit;
import io.fanstore.api.Position;
import io.fanstore.api.StorageException;
import io.fanstore.host.journal.Row;
import io.fanstore.host.journal.Staging;
import io.fanstore.host.journal.Staging.Counts;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Optional;

/** Gathers changes in a {@link StagingFile}, and copies them into the journal in key order. */
final class SqliteStaging implements Staging {

    private interface Locked<T> {
        T in(OpenJournal open, Sql sql) throws SQLException;
    }

    // A row with no sequence number gets the highest so far plus one.
    private static final String COPY = """
            INSERT INTO main.records (collection, key, document)
            SELECT collection, key, document FROM staging.changes AS change %s ORDER BY collection, key""";

    private static final String UNLESS_NEWER = """
            WHERE NOT EXISTS (SELECT 1 FROM main.keys AS newer
              WHERE newer.collection = change.collection AND newer.key = change.key AND newer.seq > ?)""";

    // Gives how many of the staged keys the journal has, and how many of those lead to their own row.
    private static final String KNOWN_KEYS = """
            SELECT count(*), count(old.seq) FROM staging.changes CROSS JOIN main.keys USING (collection, key)
            LEFT JOIN main.records AS old USING (seq, collection, key)""";

    private static final String DELETE_REPLACED = """
            DELETE FROM main.records WHERE seq IN (
              SELECT seq FROM staging.changes CROSS JOIN main.keys USING (collection, key) WHERE seq <= ?)""";

    private static final String IS_REPLACED = """
            old.collection = change.collection AND old.key = change.key
            AND old.document IS NOT NULL AND old.document IS NOT change.document""";
    // These two find the same records. Each walks a range of its first table, and gives that table's row number first.
    private static final String REPLACED_BY_AGE = """
            SELECT old.seq, old.collection, old.key, old.document
            FROM main.records AS old NOT INDEXED CROSS JOIN staging.changes AS change
            WHERE old.seq > ? AND old.seq <= ? AND +old.seq > ? AND %s ORDER BY old.seq""".formatted(IS_REPLACED);
    private static final String REPLACED_BY_CHANGE = """
            SELECT change.rowid, old.collection, old.key, old.document
            FROM staging.changes AS change NOT INDEXED CROSS JOIN main.keys USING (collection, key)
            CROSS JOIN main.records AS old ON old.seq = keys.seq
            WHERE change.rowid > ? AND change.rowid <= ? AND +old.seq > ? AND %s ORDER BY change.rowid""".formatted(IS_REPLACED);
    // A key that leads to no row is that of a record which has been overwritten a moment ago.
    private static final String COUNT = """
            SELECT count(*), count(keys.seq) FILTER (WHERE old.document IS NOT NULL OR old.seq IS NULL),
              count(*) FILTER (WHERE old.document = change.document)
            FROM staging.changes AS change NOT INDEXED
            LEFT JOIN main.keys USING (collection, key) LEFT JOIN main.records AS old ON old.seq = keys.seq
            WHERE change.rowid > ? AND change.rowid <= ? AND change.document IS NOT NULL""";

    /** Tells whether the journal has any row from the staging's first collection to its last. */
    private static final String MAY_MEET = """
            SELECT 1 FROM main.keys WHERE collection
            BETWEEN (SELECT min(collection) FROM staging.changes) AND (SELECT max(collection) FROM staging.changes) LIMIT 1""";

    /** How many rows one read walks, so that none keeps the journal's log from being shortened. */
    private static final int WALKED_AT_ONCE = 20_000;

    private final Path file;
    private final SqliteJournal journal;
    private final StagingFile scratch;
    private long added;
    private long puts;

    SqliteStaging(Path file, SqliteJournal journal) {
        this.file = file;
        this.journal = journal;
        this.scratch = new StagingFile(file);
    }

    @Override
    public void add(Change change, long line) {
        scratch.add(change, line);
        added++;
        puts += change instanceof Change.Put ? 1 : 0;
    }

    @Override
    public Counts count() {
        scratch.seal();
        journal.open().foldKeys();
        if (added > WALKED_AT_ONCE
                && journal.database().read(sql -> attached(sql, same -> same.number(MAY_MEET))) == 0) {
            return Counts.of(puts, 0, 0);
        }
        Counts counts = Counts.NONE;
        for (long reached = 0; reached < added; reached += WALKED_AT_ONCE) {
            checkNotCancelled();
            long from = reached;
            counts = counts.plus(journal.database()
                    .read(sql -> attached(
                            sql,
                            unused -> sql.first(
                                            COUNT,
                                            row -> Counts.of(row.getLong(1), row.getLong(2), row.getLong(3)),
                                            from,
                                            from + WALKED_AT_ONCE)
                                    .orElseThrow())));
        }
        return counts;
    }

    @Override
    public Commit commit() {
        return whileLocked((open, sql) -> copyAll(open));
    }

    @Override
    public void forEachReplaced(long after, Keeper keeper) throws IOException {
        scratch.seal();
        long head = journal.head().sequence();
        boolean byAge = head - after < added;
        if (!byAge) {
            journal.open().foldKeys();
        }
        long end = byAge ? head : added;
        long reached = byAge ? after : 0;
        while (reached < end) {
            checkNotCancelled();
            long from = reached;
            long to = Math.min(end, from + WALKED_AT_ONCE);
            Records.Slice slice = journal.database()
                    .read(sql -> attached(
                            sql,
                            unused -> sql.query(
                                    byAge ? REPLACED_BY_AGE : REPLACED_BY_CHANGE,
                                    rows -> Records.slice(rows, WALKED_AT_ONCE),
                                    from,
                                    to,
                                    after)));
            for (Row row : slice.rows()) {
                keeper.keep(row.id(), row.record().orElseThrow().document());
                reached = row.sequence();
            }
            reached = slice.last() ? to : reached;
        }
    }

    @Override
    public Optional<Commit> commitUnlessReplacing(long after) {
        return whileLocked((open, sql) -> sql.query(REPLACED_BY_AGE, ResultSet::next, after, Long.MAX_VALUE, after)
                ? Optional.empty()
                : Optional.of(copyAll(open)));
    }

    @Override
    public Commit commitRestoring(Position source, long asOf) {
        return whileLocked((open, unused) -> journal.extend(open, (head, sql) -> {
            long last = copy(head, asOf, open.keys(), sql);
            sql.update("UPDATE store SET restored_from = ?, restored_at = ?", source.toString(), last);
            return last;
        }));
    }

    @Override
    public void close() {
        scratch.close();
    }

    private Commit copyAll(OpenJournal open) {
        return journal.extend(open, (head, sql) -> copy(head, head, open.keys(), sql));
    }

    private <T> T whileLocked(Locked<T> work) {
        scratch.seal();
        checkNotCancelled();
        OpenJournal open = journal.open();
        // Other writers get their turn during this, and the commit has only their keys left to fold.
        open.foldKeys();
        return open.database().exclusively(sql -> attached(sql, same -> work.in(open, same)));
    }

    private <T> T attached(Sql sql, Database.Work<T> work) throws SQLException {
        sql.update("ATTACH ? AS staging", Sql.uri(file) + "?immutable=1");
        try {
            // A walk in key order needs a page or two of each run at hand. The cache is filled only as needed.
            sql.script("PRAGMA staging.cache_size = -32000");
            return work.in(sql);
        } finally {
            sql.update("DETACH staging");
        }
    }

    private static void checkNotCancelled() {
        if (Thread.currentThread().isInterrupted()) {
            throw new StorageException("cancelled, and nothing was written");
        }
    }

    /** Copies the changes in after the head, except over rows that are newer than {@code asOf}. Returns the new head. */
    private static long copy(long head, long asOf, KeyIndex keys, Sql sql) throws SQLException {
        keys.foldAll(head, sql);
        if (countKnownKeys(sql) > 0) {
            sql.update(DELETE_REPLACED, asOf);
        }
        // If no row has the head's number, a placeholder makes SQLite count on from there.
        sql.update("INSERT OR IGNORE INTO main.records VALUES (?, '', '', NULL)", head);
        long copied = asOf >= head ? sql.update(COPY.formatted("")) : sql.update(COPY.formatted(UNLESS_NEWER), asOf);
        sql.update("DELETE FROM main.records WHERE seq = ? AND collection = ''", head);
        keys.addSorted(new Commit(head + 1, head + copied), sql);
        return head + copied;
    }

    /** Fails if one of the keys is damaged, because deleting by its number could remove another record. */
    private static long countKnownKeys(Sql sql) throws SQLException {
        return sql.first(KNOWN_KEYS, row -> {
                    if (row.getLong(1) != row.getLong(2)) {
                        throw Records.missingRow();
                    }
                    return row.getLong(1);
                })
                .orElseThrow();
    }
}
