package io.fanstore.transfer;

import java.util.Locale;

/** The forms that a file of records takes. Each prints as commands spell it. */
public enum FileFormat {
    /** JSON Lines: each top-level object is one record. */
    JSONL,
    /** One JSON value that holds all the records. */
    JSON,
    /** A table under a header row, whatever separates its cells. */
    CSV;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
