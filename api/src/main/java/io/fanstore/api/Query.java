package io.fanstore.api;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Which records of a collection to {@linkplain Storage#find(String, Query) find}, and in what order. It is immutable:
 * each step returns a new query.
 *
 * <pre>{@code
 * Query.where(Filter.eq("state", "open")).sortBy("created").reversed().limit(50)
 * }</pre>
 *
 * @since 1.1
 */
public final class Query {
    private static final Query ALL = new Query(List.of(), "", "", false, Long.MAX_VALUE, "");

    private final List<Filter> filters;
    private final String keyPrefix;
    private final String sortField;
    private final boolean reversed;
    private final long limit;
    private final String cursor;

    private Query(
            List<Filter> filters, String keyPrefix, String sortField, boolean reversed, long limit, String cursor) {
        this.filters = filters;
        this.keyPrefix = keyPrefix;
        this.sortField = sortField;
        this.reversed = reversed;
        this.limit = limit;
        this.cursor = cursor;
    }

    /** Every record, in key order. */
    public static Query all() {
        return ALL;
    }

    /** The records for which all of these filters hold, in key order. */
    public static Query where(Filter... filters) {
        return where(List.of(filters));
    }

    /** The records for which all of these filters hold, in key order. */
    public static Query where(List<Filter> filters) {
        return new Query(List.copyOf(filters), "", "", false, Long.MAX_VALUE, "");
    }

    /** Adds a filter that must hold too. */
    public Query and(Filter filter) {
        var more = new ArrayList<>(filters);
        more.add(filter);
        return new Query(List.copyOf(more), keyPrefix, sortField, reversed, limit, cursor);
    }

    /** Keeps to the records whose keys begin so. */
    public Query keyPrefix(String prefix) {
        FilterText.toJson(requireNonNull(prefix, "prefix"));
        return new Query(filters, prefix, sortField, reversed, limit, cursor);
    }

    /** Returns what the keys must begin with, which may be empty. */
    public String keyPrefix() {
        return keyPrefix;
    }

    /**
     * Orders by a field: missing, null, false, true, numbers and then text, with ties by key. An array counts as its
     * lowest element, and an object as missing. Only the first 1,024 bytes of a text count.
     */
    public Query sortBy(String field) {
        return new Query(filters, keyPrefix, Filter.checkField(field), reversed, limit, cursor);
    }

    /** Turns the whole order round, that of the keys too. */
    public Query reversed() {
        return new Query(filters, keyPrefix, sortField, !reversed, limit, cursor);
    }

    /** Stops after this many records, which is also the size of a {@linkplain Storage#findPage page}. */
    public Query limit(long most) {
        if (most < 0) {
            throw new InvalidQueryException("a limit is 0 or more, and this one is " + most);
        }
        return new Query(filters, keyPrefix, sortField, reversed, most, cursor);
    }

    /** Returns the most records to give, if there is a limit. */
    public OptionalLong limit() {
        return limit == Long.MAX_VALUE ? OptionalLong.empty() : OptionalLong.of(limit);
    }

    /** Goes on after the page whose {@link QueryPage#next} this is. An empty text means from the start. */
    public Query after(String cursor) {
        return new Query(filters, keyPrefix, sortField, reversed, limit, requireNonNull(cursor, "cursor"));
    }

    /** Returns the filters, all of which must hold. */
    public List<Filter> filters() {
        return filters;
    }

    /** Returns the field to order by, or nothing for key order. */
    public Optional<String> sortField() {
        return sortField.isEmpty() ? Optional.empty() : Optional.of(sortField);
    }

    /** Tells whether the order is from last to first. */
    public boolean isReversed() {
        return reversed;
    }

    /** Returns the cursor to go on from, if there is one. */
    public Optional<String> cursor() {
        return cursor.isEmpty() ? Optional.empty() : Optional.of(cursor);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Query that && parts().equals(that.parts());
    }

    @Override
    public int hashCode() {
        return parts().hashCode();
    }

    @Override
    public String toString() {
        return filters
                + (keyPrefix.isEmpty() ? "" : " with keys that begin " + keyPrefix)
                + (sortField.isEmpty() ? "" : " sorted by " + sortField)
                + (reversed ? " reversed" : "")
                + (limit == Long.MAX_VALUE ? "" : " limit " + limit)
                + (cursor.isEmpty() ? "" : " after " + cursor);
    }

    private List<Object> parts() {
        return List.of(filters, keyPrefix, sortField, reversed, limit, cursor);
    }
}
