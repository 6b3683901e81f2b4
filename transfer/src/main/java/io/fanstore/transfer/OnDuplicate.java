package io.fanstore.transfer;

import java.util.Locale;

/** What becomes of a key that a file has more than once. Each prints as commands spell it. */
public enum OnDuplicate {
    /** The file is refused. */
    REFUSE,
    /** The first record with that key is stored. */
    FIRST,
    /** The last record with that key is stored. */
    LAST;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
