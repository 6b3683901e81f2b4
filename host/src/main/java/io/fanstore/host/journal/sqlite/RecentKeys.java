package io.fanstore.host.journal.sqlite;

import java.util.ArrayList;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.HashMap;

import java.util.Collections;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;

/**
 * The keys that have been written and are not yet in the table {@code keys}, each with the number of its row. One thread at
 * a time changes them, and only after its commit. Any thread may read them.
 *
 * <p>A reader asks for {@link #upTo}, then for keys, and only then begins to read the file. Any row that it can see there is
 * then in one of three places: among the keys that it got, in the table {@code keys}, or after {@code upTo}. A number that
 * leads to no row is one that has been overwritten since.
 */
final class RecentKeys {

    /** Putting keys in order one by one takes ten times as long, mostly in waiting for memory. */
    private static final int ORDERED_AT_ONCE = 4_096;

    private final Map<Key, Long> sequences = new ConcurrentHashMap<>();
    private final NavigableSet<Key> ordered = new ConcurrentSkipListSet<>();
    private final List<Key> notYetOrdered = new ArrayList<>();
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

    /** Returns a view of the keys. It loses those that are removed later, and may lack those that are added later. */
    synchronized NavigableSet<Key> inOrder() {
        putInOrder();
        return Collections.unmodifiableNavigableSet(ordered);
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
        if (notYetOrdered.size() >= ORDERED_AT_ONCE) {
            putInOrder();
        }
    }

    /** Forgets keys, except those that have another number by now. */
    synchronized void remove(List<Map.Entry<Key, Long>> entries) {
        for (Map.Entry<Key, Long> entry : entries) {
            if (sequences.remove(entry.getKey(), entry.getValue())) {
                weight -= entry.getKey().weight();
                if (!ordered.remove(entry.getKey())) {
                    putInOrder();
                    ordered.remove(entry.getKey());
                }
            }
        }
    }

    private void putInOrder() {
        Collections.sort(notYetOrdered);
        ordered.addAll(notYetOrdered);
        notYetOrdered.clear();
    }
}
