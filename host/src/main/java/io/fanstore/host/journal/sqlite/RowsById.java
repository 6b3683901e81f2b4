package io.fanstore.host.journal.sqlite;

import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.api.StoredRecord;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.KeyRange;
import io.fanstore.host.journal.Row;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The reads that go by records' ids. See {@link RecentKeys} for why each looks at memory before it reads the file. */
final class RowsById {

    /** Up to this many changes, sorting them is quicker than a walk through the keys of all records. */
    private static final long SORTABLE = 100_000;

    private static final String GET_VERSION =
            "SELECT seq, document FROM records WHERE seq = ? AND collection = ? AND key = ?";

    private static final String GET_FOLDED =
            "SELECT seq, document FROM keys CROSS JOIN records USING (seq, collection, key) WHERE collection = ?1 AND key = ?2";

    // Only the first row counts. Three parts look in the three places where a record's row may be. The fourth is
    // reached only for a key that has lost its row.
    private static final String GET = """
            SELECT seq, document FROM records WHERE seq = ?3
            UNION ALL %s
            UNION ALL SELECT seq, document FROM records
              WHERE seq > (SELECT max(?4, keys_up_to) FROM store) AND collection = ?1 AND key = ?2
            UNION ALL SELECT 0, NULL FROM keys WHERE collection = ?1 AND key = ?2""".formatted(GET_FOLDED);

    // Only the ids are sorted, since documents may be large.
    private static final String CHANGES_SORTED = """
            SELECT seq, changed.collection, changed.key, document FROM (
                SELECT seq, collection, key FROM records NOT INDEXED WHERE seq > ? AND (collection, key) >= (?, ?)
                ORDER BY collection, key LIMIT ?) AS changed
            CROSS JOIN records USING (seq) ORDER BY changed.collection, changed.key""";

    // The keys that are folded, plus those that are not, less those of tombstones.
    private static final String COUNTS = """
            SELECT collection, sum(n) FROM (
              SELECT collection, count(*) AS n FROM keys GROUP BY collection
              UNION ALL
              SELECT collection, count(*) FROM records NOT INDEXED WHERE seq > (SELECT keys_up_to FROM store)
                AND NOT EXISTS (SELECT 1 FROM keys WHERE keys.collection = records.collection AND keys.key = records.key)
                GROUP BY collection
              UNION ALL
              SELECT collection, -count(*) FROM records INDEXED BY tombstones WHERE document IS NULL GROUP BY collection)
            GROUP BY collection HAVING sum(n) > 0""";

    private final Database database;
    private final History history;
    private final RecentKeys recent;

    RowsById(Database database, History history, RecentKeys recent) {
        this.database = database;
        this.history = history;
        this.recent = recent;
    }

    Optional<Row> get(RecordId id) {
        long upTo = recent.upTo();
        long sequence = recent.sequenceOf(Key.of(id));
        Sql.Reader<Row> reader = row -> found(id, row);
        return database.lookUp(sql -> {
            // A record has one row, so any that is found is the right one. Most are found by the quicker statement.
            Optional<Row> folded =
                    sequence > 0 ? Optional.empty() : sql.first(GET_FOLDED, reader, id.collection(), id.key());
            return folded.isPresent() ? folded : sql.first(GET, reader, id.collection(), id.key(), sequence, upTo);
        });
    }

    Optional<Row> get(RecordId id, long likelyVersion) {
        return database.lookUp(
                        sql -> sql.first(GET_VERSION, row -> found(id, row), likelyVersion, id.collection(), id.key()))
                .or(() -> get(id));
    }

    List<Row> scan(String collection, String fromKey, int limit) {
        var walk = new KeyWalk(recent, Span.of(collection, new KeyRange(fromKey, null), false), limit);
        return history.inSnapshot((head, horizon, sql) -> slice(walk, limit, sql))
                .rows();
    }

    Journal.Matches scan(String collection, KeyRange range, boolean reverse, int limit, Predicate<byte[]> test) {
        var walk = new KeyWalk(recent, Span.of(collection, range, reverse), limit);
        var matcher = new Matcher(limit, test);
        boolean ended = history.inSnapshot((head, horizon, sql) -> walk.run(matcher, sql));
        return new Journal.Matches(matcher.found, ended ? null : range.past(matcher.lastKey, reverse));
    }

    Journal.Page changes(long after, @Nullable RecordId afterId, int limit) {
        Key from = afterId == null ? Key.LOWEST : Key.of(afterId).next();
        if (history.gaps().changesBetween(after, history.headHint()) <= SORTABLE) {
            return history.inSnapshot((head, horizon, sql) -> sql.query(
                            CHANGES_SORTED,
                            rows -> Records.slice(rows, limit),
                            after,
                            from.collection(),
                            from.key(),
                            limit + 1L)
                    .asPage(head, horizon));
        }
        var walk = new KeyWalk(recent, new Span(from, Key.HIGHEST, false, after + 1, Long.MAX_VALUE), limit);
        return history.inSnapshot(
                (head, horizon, sql) -> slice(walk, limit, sql).asPage(head, horizon));
    }

    SortedMap<String, Long> counts() {
        var counts = new TreeMap<String, Long>();
        database.read(sql -> sql.list(COUNTS, row -> Map.entry(row.getString(1), row.getLong(2))))
                .forEach(count -> counts.put(count.getKey(), count.getValue()));
        return counts;
    }

    private static Row found(RecordId id, ResultSet row) throws SQLException {
        long sequence = row.getLong(1);
        if (sequence == 0) {
            throw Records.missingRow();
        }
        return Records.row(sequence, id, Records.document(row, 2));
    }

    private static Records.Slice slice(KeyWalk walk, int limit, Sql sql) throws SQLException {
        var slicer = new Records.Slicer(limit);
        return slicer.slice(walk.run(slicer, sql));
    }

    /** Gathers the records that pass a test. Of a row that fails it, only the document is fetched. */
    private static final class Matcher implements Records.Visitor {

        private final List<StoredRecord> found = new ArrayList<>();
        private final Predicate<byte[]> test;
        private int rowsLeft;
        private long weight;
        private String lastKey = "";

        Matcher(int limit, Predicate<byte[]> test) {
            this.rowsLeft = limit;
            this.test = test;
        }

        @Override
        public boolean visit(ResultSet row, byte @Nullable [] document) throws SQLException {
            if (document != null && test.test(document)) {
                found.add(new StoredRecord(Records.id(row), Document.fromTrustedUtf8(document), row.getLong(1)));
                weight += document.length;
            }
            if (--rowsLeft > 0 && weight < Records.PAGE_WEIGHT) {
                return true;
            }
            lastKey = Records.id(row).key();
            return false;
        }
    }
}
