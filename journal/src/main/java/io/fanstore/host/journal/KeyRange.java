package io.fanstore.host.journal;

import io.fanstore.api.RecordId;
import org.jspecify.annotations.Nullable;

/**
 * The keys of a collection between two bounds.
 *
 * @param from the lowest key that is in it; empty for no bound
 * @param before the lowest key that is past it; null for no bound
 */
public record KeyRange(String from, @Nullable String before) {
    public static final KeyRange ALL = new KeyRange("", null);

    /** Returns the range of the keys that begin so. */
    public static KeyRange withPrefix(String prefix) {
        for (int end = prefix.length(); end > 0; ) {
            int last = prefix.codePointBefore(end);
            end -= Character.charCount(last);
            if (last < Character.MAX_CODE_POINT) {
                int next = last + 1 == Character.MIN_SURROGATE ? Character.MAX_SURROGATE + 1 : last + 1;
                return new KeyRange(prefix, prefix.substring(0, end) + Character.toString(next));
            }
        }
        return new KeyRange(prefix, null);
    }

    /** Returns what is left for a reader that has come to a key, going in one direction. */
    public KeyRange past(String key, boolean reverse) {
        if (reverse) {
            return before == null || RecordId.KEY_ORDER.compare(key, before) < 0 ? new KeyRange(from, key) : this;
        }
        // Keys hold no character lower than a space, so this is the lowest that can follow.
        String next = key + " ";
        return RecordId.KEY_ORDER.compare(next, from) > 0 ? new KeyRange(next, before) : this;
    }

    public boolean contains(String key) {
        return RecordId.KEY_ORDER.compare(key, from) >= 0
                && (before == null || RecordId.KEY_ORDER.compare(key, before) < 0);
    }

    /** Returns {@link #before}, or in its absence a text that is higher than any key, since keys are shorter. */
    public String upperBound() {
        return before != null
                ? before
                : Character.toString(Character.MAX_CODE_POINT).repeat(257);
    }
}
