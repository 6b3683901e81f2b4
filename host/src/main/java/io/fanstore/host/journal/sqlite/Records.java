package io.fanstore.host.journal.sqlite;

import io.fanstore.api.Batch;
import io.fanstore.api.Change;
import io.fanstore.api.Commit;
import io.fanstore.api.Condition;
import io.fanstore.api.ConditionFailedException;
import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.api.StoredRecord;
import io.fanstore.host.journal.GroupCommit;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.KeyRange;
import io.fanstore.host.journal.Row;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The statements that read and write the table of records. */
final class Records {

    /** Some rows, never more than a few megabytes, and whether there were no more. */
    record Slice(List<Row> rows, boolean last) {}

    private static final int PAGE_WEIGHT = 8 << 20;

    /** Up to this many changes, sorting them is quicker than a walk through the index of all records. */
    private static final long SORTABLE = 100_000;

    // Only the ids are sorted, since documents may be large.
    private static final String BY_ID_SORTING = """
            SELECT seq, changed.collection, changed.key, document FROM (
                SELECT seq, collection, key FROM records NOT INDEXED WHERE seq > ? AND (collection, key) > (?, ?)
                ORDER BY collection, key LIMIT ?) AS changed
            CROSS JOIN records USING (seq) ORDER BY changed.collection, changed.key""";

    private static final String BY_ID_WALKING = """
            SELECT seq, collection, key, document FROM records INDEXED BY records_by_id
            WHERE seq > ? AND (collection, key) > (?, ?) ORDER BY collection, key LIMIT ?""";

    private static final String IN_RANGE =
            "SELECT seq, collection, key, document FROM records WHERE collection = ? AND key >= ? AND key < ? ORDER BY key";

    // Both halves read an index alone.
    private static final String COUNTS = """
            SELECT collection, sum(n) FROM (
              SELECT collection, count(*) AS n FROM records GROUP BY collection
              UNION ALL
              SELECT collection, -count(*) FROM records INDEXED BY tombstones WHERE document IS NULL GROUP BY collection)
            GROUP BY collection HAVING sum(n) > 0""";

    private Records() {}

    /** Adds each write whose conditions hold, and returns the last sequence number used. */
    static long append(List<GroupCommit.Write> group, long head, Sql sql) throws SQLException {
        long last = head;
        for (GroupCommit.Write write : group) {
            try {
                checkConditions(write.steps(), last, sql);
            } catch (ConditionFailedException e) {
                write.refuse(e);
                continue;
            }
            write.accept(new Commit(last + 1, last + write.steps().size()));
            for (Batch.Step step : write.steps()) {
                put(++last, step.change(), sql);
            }
        }
        return last;
    }

    /** Writes a record's row, in place of any that it had. */
    static void put(long sequence, Change change, Sql sql) throws SQLException {
        insert("REPLACE INTO records VALUES (?, ?, ?, ?)", sequence, change, sql);
    }

    /** Runs a statement that takes a number, a collection, a key and a document. */
    static void insert(String statement, long number, Change change, Sql sql) throws SQLException {
        byte[] document = change instanceof Change.Put put ? put.document().toUtf8() : null;
        sql.update(statement, number, change.id().collection(), change.id().key(), document);
    }

    private static void checkConditions(List<Batch.Step> steps, long head, Sql sql) throws SQLException {
        var versionsInBatch = new HashMap<RecordId, Long>();
        long sequence = head;
        for (Batch.Step step : steps) {
            RecordId id = step.change().id();
            sequence++;
            Long earlier = versionsInBatch.put(id, step.change() instanceof Change.Put ? sequence : 0);
            if (!step.condition().equals(Condition.NONE)) {
                long version = earlier != null
                        ? earlier
                        : sql.number(
                                "SELECT seq FROM records WHERE collection = ? AND key = ? AND typeof(document) <> 'null'",
                                id.collection(),
                                id.key());
                if (!step.condition().holdsFor(version)) {
                    throw new ConditionFailedException(id, step.condition(), version);
                }
            }
        }
    }

    static Optional<Row> get(RecordId id, Sql sql) throws SQLException {
        return sql.first(
                "SELECT seq, document FROM records WHERE collection = ? AND key = ?",
                row -> row(row.getLong(1), id, row.getBytes(2)),
                id.collection(),
                id.key());
    }

    static Slice scan(String collection, String fromKey, int limit, Sql sql) throws SQLException {
        return sql.query(
                "SELECT seq, collection, key, document FROM records WHERE collection = ? AND key >= ? ORDER BY key",
                rows -> slice(rows, limit),
                collection,
                fromKey);
    }

    /** Each column that is fetched is a call into SQLite, so of a row that fails the test only the document is. */
    static Journal.Matches scan(
            String collection, KeyRange range, boolean reverse, int limit, Predicate<byte[]> test, Sql sql)
            throws SQLException {
        return sql.query(
                reverse ? IN_RANGE + " DESC" : IN_RANGE,
                rows -> {
                    var found = new ArrayList<StoredRecord>();
                    long weight = 0;
                    for (int read = 1; rows.next(); read++) {
                        byte[] document = rows.getBytes(4);
                        DamagedFile.require(document == null || looksLikeJson(document));
                        if (document != null && test.test(document)) {
                            found.add(new StoredRecord(id(rows), Document.fromTrustedUtf8(document), rows.getLong(1)));
                            weight += document.length;
                        }
                        if (read == limit || weight >= PAGE_WEIGHT) {
                            return new Journal.Matches(found, range.past(id(rows).key(), reverse));
                        }
                    }
                    return new Journal.Matches(found, null);
                },
                collection,
                range.from(),
                range.upperBound());
    }

    static Slice changesByAge(long after, int limit, Sql sql) throws SQLException {
        return sql.query(
                "SELECT seq, collection, key, document FROM records WHERE seq > ? ORDER BY seq",
                rows -> slice(rows, limit),
                after);
    }

    static Slice changesById(long after, long changes, @Nullable RecordId afterId, int limit, Sql sql)
            throws SQLException {
        return sql.query(
                changes <= SORTABLE ? BY_ID_SORTING : BY_ID_WALKING,
                rows -> slice(rows, limit),
                after,
                afterId == null ? "" : afterId.collection(),
                afterId == null ? "" : afterId.key(),
                limit + 1L);
    }

    static SortedMap<String, Long> counts(Sql sql) throws SQLException {
        var counts = new TreeMap<String, Long>();
        sql.list(COUNTS, row -> Map.entry(row.getString(1), row.getLong(2)))
                .forEach(count -> counts.put(count.getKey(), count.getValue()));
        return counts;
    }

    /** Reads rows that have the columns seq, collection, key and document. */
    static Slice slice(ResultSet rows, int limit) throws SQLException {
        var page = new ArrayList<Row>();
        long weight = 0;
        while (rows.next()) {
            if (page.size() == limit || weight >= PAGE_WEIGHT) {
                return new Slice(page, false);
            }
            Row row = row(rows.getLong(1), id(rows), rows.getBytes(4));
            page.add(row);
            weight += row.weight();
        }
        return new Slice(page, true);
    }

    private static RecordId id(ResultSet row) throws SQLException {
        try {
            return new RecordId(row.getString(2), row.getString(3));
        } catch (RuntimeException garbage) {
            throw Failures.corrupt("a key is malformed");
        }
    }

    /**
     * SQLite does not notice damage that lies wholly inside a document. Parsing each one would slow every read, so this
     * looks only for bytes that compact JSON in UTF-8 never has, as wiped, erased or random bytes do.
     */
    private static boolean looksLikeJson(byte[] document) {
        for (byte next : document) {
            int unsigned = Byte.toUnsignedInt(next);
            if (unsigned < ' ' || unsigned > 0xF4) {
                return false;
            }
        }
        return document.length >= 2 && document[0] == '{' && document[document.length - 1] == '}';
    }

    private static Row row(long sequence, RecordId id, byte @Nullable [] document) throws SQLException {
        DamagedFile.require(document == null || looksLikeJson(document));
        return new Row(
                sequence,
                document == null ? new Change.Delete(id) : new Change.Put(id, Document.fromTrustedUtf8(document)));
    }
}
