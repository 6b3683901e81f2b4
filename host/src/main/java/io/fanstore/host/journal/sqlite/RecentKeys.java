package io.fanstore.host.journal.sqlite;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The keys that have been written and are not yet in the table {@code keys}, each with the number of its row. One thread at
 * a time changes them, and only after its commit. Any thread may read them.
 *
 * <p>A reader asks for {@link #upTo}, then for keys, and only then begins to read the file. Any row that it can see there is
 * then in one of three places: among the keys that it got, in the table {@code keys}, or after {@code upTo}. A number that
 * leads to no row is one that has been overwritten since.
 */
final class RecentKeys {

    /** Ordering this many keys holds up a commit for a few milliseconds. */
    private static final int MOST_NOT_ORDERED = 8_192;

    private final Map<Key, Long> sequences = new ConcurrentHashMap<>();
    private final NavigableSet<Key> ordered = new TreeSet<>();

    /** New keys wait here until their order is needed. Ordering many at once is several times as quick as one at each commit. */
    private final List<Key> notYetOrdered = new ArrayList<>();

    private long orderedUpTo;
    private volatile long upTo;
    private volatile long weight;

    /** Returns the number of the latest change that has been taken in. */
    long upTo() {
        return upTo;
    }

    /** Returns the number of a key's row, or 0 if the key is not recent. */
    long sequenceOf(Key key) {
        return sequences.getOrDefault(key, 0L);
    }

    Map<Key, Long> copy() {
        return new HashMap<>(sequences);
    }

    /** Returns the first keys of a span, in its order and with their numbers. Fewer than asked for means that there are no more. */
    synchronized List<Map.Entry<Key, Long>> first(long count, Span span) {
        var found = new ArrayList<Map.Entry<Key, Long>>();
        if (span.from().compareTo(span.before()) < 0) {
            if (span.newest() > orderedUpTo) {
                putInOrder();
            }
            NavigableSet<Key> keys = ordered.subSet(span.from(), true, span.before(), false);
            Iterator<Key> rest = span.reverse() ? keys.descendingIterator() : keys.iterator();
            while (found.size() < count && rest.hasNext()) {
                Key key = rest.next();
                long sequence = sequenceOf(key);
                if (span.hasSequence(sequence)) {
                    found.add(Map.entry(key, sequence));
                }
            }
        }
        return found;
    }

    /** Returns about how many bytes of memory the keys take. */
    long weight() {
        return weight;
    }

    /** Takes in the keys of all changes up to a number. */
    synchronized void add(Map<Key, Long> written, long head) {
        for (Map.Entry<Key, Long> entry : written.entrySet()) {
            if (sequences.put(entry.getKey(), entry.getValue()) == null) {
                notYetOrdered.add(entry.getKey());
                weight += entry.getKey().weight();
            }
        }
        upTo = head;
        if (notYetOrdered.size() >= MOST_NOT_ORDERED) {
            putInOrder();
        }
    }

    /** Forgets keys, except those that have another number by now. */
    synchronized void remove(List<Map.Entry<Key, Long>> entries) {
        for (Map.Entry<Key, Long> entry : entries) {
            if (sequences.remove(entry.getKey(), entry.getValue())) {
                weight -= entry.getKey().weight();
                ordered.remove(entry.getKey());
            }
        }
    }

    private void putInOrder() {
        notYetOrdered.stream().filter(sequences::containsKey).forEach(ordered::add);
        notYetOrdered.clear();
        orderedUpTo = upTo;
    }
}
