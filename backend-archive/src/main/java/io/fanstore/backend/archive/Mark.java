package io.fanstore.backend.archive;

import io.fanstore.api.RecordId;

/**
 * A place in the order of lines: by collection, by key, and for one record from its newest version to its oldest.
 *
 * @param time in milliseconds since 1970
 */
record Mark(String collection, String key, long time) implements Comparable<Mark> {
    /** Later than every time. Changes that are not yet part of a kept state have this one. */
    static final long NOW = Long.MAX_VALUE;

    static final Mark START = first("", "");
    static final Mark END = first("~", "");

    /** Returns the place before all versions of a record. */
    static Mark first(String collection, String key) {
        return new Mark(collection, key, NOW);
    }

    static Mark first(RecordId id) {
        return first(id.collection(), id.key());
    }

    Mark olderVersion() {
        return new Mark(collection, key, time - 1);
    }

    Mark nextRecord() {
        return first(collection, key + '\0');
    }

    Mark nextCollection() {
        return first(collection + '\0', "");
    }

    boolean isBefore(Mark other) {
        return compareTo(other) < 0;
    }

    @Override
    public int compareTo(Mark other) {
        int order = collection.compareTo(other.collection);
        order = order != 0 ? order : RecordId.KEY_ORDER.compare(key, other.key);
        return order != 0 ? order : Long.compare(other.time, time);
    }
}
