package io.fanstore.host.journal.sqlite;

import io.fanstore.host.journal.KeyRange;
import java.util.Comparator;

/**
 * The rows that a walk or a sweep passes.
 *
 * @param from the lowest key
 * @param before the lowest key that is left out
 * @param reverse whether the highest key comes first
 * @param oldest the lowest sequence number
 * @param newest the highest sequence number
 */
record Span(Key from, Key before, boolean reverse, long oldest, long newest) {

    static Span of(String collection, KeyRange range, boolean reverse) {
        return new Span(
                new Key(collection, range.from()), new Key(collection, range.upperBound()), reverse, 1, Long.MAX_VALUE);
    }

    /** Returns the part that has higher keys. */
    Span past(Key key) {
        return new Span(key.next(), before, reverse, oldest, newest);
    }

    boolean hasSequence(long sequence) {
        return oldest <= sequence && sequence <= newest;
    }

    Comparator<Key> order() {
        return reverse ? Comparator.reverseOrder() : Comparator.naturalOrder();
    }
}
