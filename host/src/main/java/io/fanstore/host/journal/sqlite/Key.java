package io.fanstore.host.journal.sqlite;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.RecordId;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * A place in the order of records. Unlike a {@link RecordId} it need not be valid, so it can also bound a range.
 *
 * @param start the key's first eight bytes, which settle most comparisons without a look at its text
 */
record Key(String collection, String key, long start) implements Comparable<Key> {

    /** The bytes of memory that a recent key takes, apart from its text. */
    static final int LEAST_WEIGHT = 220;

    static final Key LOWEST = new Key("", "");

    /** No collection's name begins with a character as high as this. */
    static final Key HIGHEST = new Key("~", "");

    Key(String collection, String key) {
        this(
                collection,
                key,
                ByteBuffer.wrap(Arrays.copyOf(key.getBytes(UTF_8), Long.BYTES)).getLong());
    }

    static Key of(RecordId id) {
        return new Key(id.collection(), id.key());
    }

    /** Returns the lowest key that can follow this one, since keys hold no character lower than a space. */
    Key next() {
        return new Key(collection, key + " ");
    }

    /** Returns about how many bytes of memory it takes as one of the {@link RecentKeys}. */
    int weight() {
        return LEAST_WEIGHT + 2 * key.length();
    }

    @Override
    public int compareTo(Key other) {
        if (!collection.equals(other.collection)) {
            return collection.compareTo(other.collection);
        }
        return start != other.start
                ? Long.compareUnsigned(start, other.start)
                : RecordId.KEY_ORDER.compare(key, other.key);
    }
}
