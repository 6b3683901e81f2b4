package io.fanstore.host.journal.sqlite;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One walk through rows in the order of their keys, which merges the table {@code keys} with the {@link RecentKeys}. It is
 * made before a read of the file begins, and run inside that read.
 */
final class KeyWalk {

    private static final String FOLDED = """
            SELECT records.seq, keys.collection, keys.key, document FROM keys LEFT JOIN records USING (seq, collection, key)
            WHERE (keys.collection, keys.key) >= (?, ?) AND (keys.collection, keys.key) < (?, ?) AND keys.seq BETWEEN ? AND ?
            """;
    private static final String FORWARDS = FOLDED + "ORDER BY keys.collection, keys.key";
    private static final String BACKWARDS = FOLDED + "ORDER BY keys.collection DESC, keys.key DESC";

    private final Span span;
    private final long recentUpTo;

    /** The recent keys that the walk has yet to pass, in its order. */
    private final NavigableMap<Key, Long> recent;

    /** The last key that was taken from memory, if there may be more. */
    private @Nullable Key lastTaken;

    /** Takes as many recent keys as a walk of {@code limit} rows and one more can need. */
    KeyWalk(RecentKeys keys, Span span, int limit) {
        this.span = span;
        this.recentUpTo = keys.upTo();
        this.recent = new TreeMap<>(span.order());
        for (Map.Entry<Key, Long> entry : keys.first(limit + 1L, span)) {
            recent.put(entry.getKey(), entry.getValue());
        }
        this.lastTaken = recent.size() > limit ? recent.lastKey() : null;
    }

    /** Hands over rows until the visitor has had enough, and tells whether it came to the end instead. */
    boolean run(Records.Visitor visitor, Sql sql) throws SQLException {
        KeyIndex.readRecent(recentUpTo, span.from(), span.before(), sql).forEach(this::take);
        return sql.query(
                span.reverse() ? BACKWARDS : FORWARDS,
                folded -> merge(folded, visitor, sql),
                span.from().collection(),
                span.from().key(),
                span.before().collection(),
                span.before().key(),
                span.oldest(),
                span.newest());
    }

    private boolean merge(ResultSet folded, Records.Visitor visitor, Sql sql) throws SQLException {
        while (folded.next()) {
            // Fetching a column is a call into SQLite, so the key is fetched only if there is something to merge.
            if (!recent.isEmpty() || lastTaken != null) {
                Key key = Key.of(Records.id(folded));
                if (!visitRecentBefore(key, visitor, sql)) {
                    return false;
                }
                // A recent row of the same key has replaced this one, and comes next.
                if (recent.containsKey(key) && !hasRow(folded)) {
                    continue;
                }
                recent.remove(key);
            }
            byte[] document = Records.document(folded, 4);
            if (document == null && !hasRow(folded)) {
                throw Records.missingRow();
            }
            if (!visitor.visit(folded, document)) {
                return false;
            }
        }
        return visitRecentBefore(span.reverse() ? Key.LOWEST : Key.HIGHEST, visitor, sql);
    }

    /** Tells whether the visitor wants more. */
    private boolean visitRecentBefore(Key end, Records.Visitor visitor, Sql sql) throws SQLException {
        Key last = lastTaken;
        while (!recent.isEmpty()
                && isBefore(recent.firstKey(), end)
                && (last == null || !isBefore(last, recent.firstKey()))) {
            if (!Records.visit(recent.pollFirstEntry().getValue(), visitor, sql)) {
                return false;
            }
        }
        if (last == null || !isBefore(last, end)) {
            return true;
        }
        // Too few keys were taken, because the tombstones of some have been dropped since. The file has the rest.
        lastTaken = null;
        KeyIndex.readRecent(0, span.from(), span.before(), sql).forEach(this::take);
        recent.headMap(last, true).clear();
        return visitRecentBefore(end, visitor, sql);
    }

    private static boolean hasRow(ResultSet folded) throws SQLException {
        return folded.getLong(1) != 0;
    }

    private boolean isBefore(Key one, Key other) {
        return span.order().compare(one, other) < 0;
    }

    private void take(Key key, long sequence) {
        if (span.hasSequence(sequence)) {
            recent.put(key, sequence);
        }
    }
}
