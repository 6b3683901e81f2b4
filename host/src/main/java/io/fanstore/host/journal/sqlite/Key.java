package io.fanstore.host.journal.sqlite;

import io.fanstore.api.RecordId;

/** A place in the order of records. Unlike a {@link RecordId} it need not be valid, so it can also bound a range. */
record Key(String collection, String key) implements Comparable<Key> {

    static final Key LOWEST = new Key("", "");

    /** No collection's name begins with a character as high as this. */
    static final Key HIGHEST = new Key("~", "");

    static Key of(RecordId id) {
        return new Key(id.collection(), id.key());
    }

    /** Returns the lowest key that can follow this one, since keys hold no character lower than a space. */
    Key next() {
        return new Key(collection, key + " ");
    }

    /** Returns about how many bytes of memory it takes as one of the {@link RecentKeys}. */
    int weight() {
        return 220 + 2 * key.length();
    }

    @Override
    public int compareTo(Key other) {
        int byCollection = collection.compareTo(other.collection);
        return byCollection != 0 ? byCollection : RecordId.KEY_ORDER.compare(key, other.key);
    }
}
