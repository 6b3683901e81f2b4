package io.fanstore.host.query;

import io.fanstore.api.RecordId;
import java.util.Arrays;

/** Where a record stands in the order of a query: by its sort value, and then by its key. */
final class Place implements Comparable<Place> {
    /** The sort value of every record in a query that is in key order. */
    static final byte[] UNSORTED = {};

    final byte[] value;
    final String key;

    Place(byte[] value, String key) {
        this.value = value;
        this.key = key;
    }

    /** Returns about how many bytes of memory it takes. */
    int weight() {
        return 100 + value.length + 2 * key.length();
    }

    @Override
    public int compareTo(Place other) {
        int byValue = Arrays.compareUnsigned(value, other.value);
        return byValue != 0 ? byValue : RecordId.KEY_ORDER.compare(key, other.key);
    }
}
