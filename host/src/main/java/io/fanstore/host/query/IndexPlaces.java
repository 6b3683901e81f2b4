package io.fanstore.host.query;

import io.fanstore.host.journal.KeyRange;
import io.fanstore.host.journal.sqlite.Sql;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads places from an index a page at a time, holding nothing open between pages. */
final class IndexPlaces implements Source<Place> {
    /** Returns the first places after one, or from the start; fewer than asked for only at the end. */
    private interface Pages {
        List<Place> after(@Nullable Place last, Sql sql, int most) throws SQLException;
    }

    private static final int FIRST_PAGE = 32;
    private static final int LARGEST_PAGE = 1_024;

    // An entry that is newer than the query is left out, since its record may have been given at its old place.
    private static final String WALK = "SELECT value, key FROM entries WHERE field = ? AND lowest AND since <= ? AND ";
    private static final String FORWARDS = WALK + "(value, key) > (?, ?) AND value < ? ORDER BY value, key LIMIT ?";
    private static final String BACKWARDS =
            WALK + "(value, key) < (?, ?) AND value >= ? ORDER BY value DESC, key DESC LIMIT ?";

    private final Index index;
    private final IndexFile file;
    private final Pages pages;
    private final ArrayDeque<Place> page = new ArrayDeque<>();
    private @Nullable Place last;
    private int size = FIRST_PAGE;
    private boolean complete;

    private IndexPlaces(Index index, IndexFile file, @Nullable Place after, Pages pages) {
        this.index = index;
        this.file = file;
        this.last = after;
        this.pages = pages;
    }

    /** The keys of an equality, in key order. */
    static IndexPlaces of(Index index, Plan.KeyPages plan, KeyRange keys, boolean reverse) {
        return new IndexPlaces(
                index,
                plan.file(),
                null,
                (last, sql, most) ->
                        plan
                                .lookup()
                                .firstKeys(sql, last == null ? keys : keys.past(last.key, reverse), reverse, most)
                                .stream()
                                .map(key -> new Place(Place.UNSORTED, key))
                                .toList());
    }

    /** The places of the sort field, in order. */
    static IndexPlaces of(Index index, Plan.Walk plan, @Nullable Place after, boolean reverse) {
        ValueRange range = plan.range();
        // No key is empty, so this lies before all entries that have the value.
        var start = new Place(reverse ? range.before : range.from, "");
        return new IndexPlaces(index, plan.file(), after, (last, sql, most) -> {
            Place from = last == null || (last.compareTo(start) > 0) == reverse ? start : last;
            return sql.list(
                    reverse ? BACKWARDS : FORWARDS,
                    row -> new Place(row.getBytes(1), row.getString(2)),
                    plan.field(),
                    plan.asOf(),
                    from.value,
                    from.key,
                    reverse ? range.from : range.before,
                    most);
        });
    }

    /** Also returns null once the index can no longer be read; {@link #isComplete} tells the two apart. */
    @Override
    public @Nullable Place next() {
        if (page.isEmpty() && !complete) {
            index.readAgain(file, open -> pages.after(last, open.sql(), size)).ifPresent(places -> {
                page.addAll(places);
                last = page.peekLast();
                complete = places.size() < size;
                size = Math.min(2 * size, LARGEST_PAGE);
            });
        }
        return page.poll();
    }

    /** Tells whether every place has been given. */
    boolean isComplete() {
        return complete && page.isEmpty();
    }
}
