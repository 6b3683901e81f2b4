package io.fanstore.host.query;

import io.fanstore.api.RecordId;
import io.fanstore.host.journal.KeyRange;
import io.fanstore.host.journal.sqlite.Sql;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The entries of an index among which every match of a filter has one. Fields are numbers and values are parameters, so
 * neither becomes SQL.
 *
 * @param field the field's number in the index
 * @param ranges the values, of which any will do
 */
record Lookup(int field, List<ValueRange> ranges) {
    private static final String IN_RANGE =
            "SELECT key, since FROM entries WHERE field = ? AND value >= ? AND value < ?";
    private static final String COUNT = "SELECT count(*) FROM (" + IN_RANGE + " LIMIT ?)";
    private static final String WITH_VALUE =
            "SELECT key, since FROM entries WHERE field = ? AND value = ? AND key >= ? AND key < ? ORDER BY key";

    /** Tells whether the keys can be read in their order, a page at a time. */
    boolean isEquality() {
        return ranges.stream().allMatch(ValueRange::isOneValue);
    }

    /** Counts the entries, and may stop once there are {@code most}. */
    long count(Sql sql, int most) throws SQLException {
        long count = 0;
        for (ValueRange range : ranges) {
            count += sql.number(COUNT, field, range.from, range.before, most);
        }
        return count;
    }

    /** Returns all of the keys, each with the version that brought its entry, or nothing if there are more than {@code most}. */
    Optional<Map<String, Long>> allKeys(Sql sql, int most) throws SQLException {
        var keys = new HashMap<String, Long>();
        for (ValueRange range : ranges) {
            if (!sql.query(IN_RANGE, rows -> addAtMost(most, rows, keys), field, range.from, range.before)) {
                return Optional.empty();
            }
        }
        return Optional.of(keys);
    }

    /** Returns the first keys in a range, in order. It is for an equality. */
    List<String> firstKeys(Sql sql, KeyRange range, boolean reverse, int most) throws SQLException {
        var keys = new TreeMap<String, Long>(reverse ? RecordId.KEY_ORDER.reversed() : RecordId.KEY_ORDER);
        for (ValueRange value : ranges) {
            sql.query(
                    reverse ? WITH_VALUE + " DESC" : WITH_VALUE,
                    rows -> addAtMost(most, rows, keys),
                    field,
                    value.from,
                    range.from(),
                    range.upperBound());
        }
        return keys.keySet().stream().limit(most).toList();
    }

    /** Tells whether those were all of the rows. */
    private static boolean addAtMost(int most, ResultSet rows, Map<String, Long> keys) throws SQLException {
        for (int read = 0; rows.next(); read++) {
            if (read == most) {
                return false;
            }
            keys.put(rows.getString(1), rows.getLong(2));
        }
        return true;
    }
}
