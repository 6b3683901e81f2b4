package io.fanstore.transfer;

import java.util.Locale;

/** What a double quote means at the start of a table's cell. Each prints as commands spell it. */
public enum Quotes {
    /** It encloses the cell, and a quote inside is doubled, as in RFC 4180. */
    STANDARD,
    /** It encloses the cell, and a quote or a backslash inside has a backslash before it. */
    BACKSLASH,
    /** It is a character like any other. */
    NONE;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
