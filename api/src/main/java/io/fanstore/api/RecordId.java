package io.fanstore.api;

import java.util.Comparator;

/**
 * Where a record is: its collection and its key. Ordered by collection, then by {@link #KEY_ORDER}.
 *
 * @param collection {@code [a-z0-9][a-z0-9_-]*}, at most 64 characters
 * @param key 1 to 1,024 bytes of UTF-8 with no control characters, compared exactly
 */
public record RecordId(String collection, String key) implements Comparable<RecordId> {

    /** The order of keys everywhere in Fanstore: by UTF-8 bytes, which {@link String#compareTo} is not. */
    public static final Comparator<String> KEY_ORDER = RecordId::compareKeys;

    private static final int MAX_COLLECTION_LENGTH = 64;
    private static final int MAX_KEY_BYTES = 1024;

    /**
     * Checks both parts.
     *
     * @throws InvalidRecordException if either breaks its rule
     */
    public RecordId {
        checkCollection(collection);
        checkKey(key);
    }

    /**
     * Returns its argument if that may name a collection.
     *
     * @throws InvalidRecordException if it may not
     */
    public static String checkCollection(String name) {
        if (!isCollection(name)) {
            throw new InvalidRecordException(JsonText.excerpt(name) + " cannot name a collection: a name is 1 to "
                    + MAX_COLLECTION_LENGTH + " of a-z, 0-9, _ and -, and begins with a letter or digit");
        }
        return name;
    }

    /** Tells whether a name may be that of a collection. */
    public static boolean isCollection(String name) {
        for (int i = 0; i < name.length(); i++) {
            char c = name.charAt(i);
            if (!((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || (i > 0 && (c == '_' || c == '-')))) {
                return false;
            }
        }
        return !name.isEmpty() && name.length() <= MAX_COLLECTION_LENGTH;
    }

    /**
     * Returns its argument if that may be a key.
     *
     * @throws InvalidRecordException if it may not
     */
    public static String checkKey(String key) {
        long bytes = 0;
        for (int i = 0; i < key.length(); ) {
            int c = key.codePointAt(i);
            if (Character.isISOControl(c)) {
                throw new InvalidRecordException(
                        "a key may not hold control characters, and %s has U+%04X".formatted(JsonText.excerpt(key), c));
            }
            JsonText.refuseSurrogate(c, "a key");
            bytes += c < 0x80 ? 1 : c < 0x800 ? 2 : c < 0x10000 ? 3 : 4;
            i += Character.charCount(c);
        }
        if (bytes == 0 || bytes > MAX_KEY_BYTES) {
            throw new InvalidRecordException(
                    "a key is 1 to 1,024 bytes of UTF-8, and this one " + (bytes == 0 ? "is empty" : "has " + bytes));
        }
        return key;
    }

    /**
     * Returns a key as {@link Storage#insert} makes them, for use in a batch: a UUID of version 7, which is higher than
     * any that this process has made before.
     *
     * @since 1.1
     */
    public static String newKey() {
        return NewKeys.OF_THIS_PROCESS.next();
    }

    private static int compareKeys(String a, String b) {
        int shared = Math.min(a.length(), b.length());
        for (int i = 0; i < shared; i++) {
            if (a.charAt(i) != b.charAt(i)) {
                return Integer.compare(a.codePointAt(i), b.codePointAt(i));
            }
        }
        return Integer.compare(a.length(), b.length());
    }

    @Override
    public int compareTo(RecordId other) {
        int byCollection = collection.compareTo(other.collection);
        return byCollection != 0 ? byCollection : compareKeys(key, other.key);
    }

    @Override
    public String toString() {
        return collection + "/" + key;
    }
}
