package io.fanstore.backend.archive;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import org.jspecify.annotations.Nullable;

/**
 * One version of a record, which is one line of a segment.
 *
 * @param document null if the record was deleted
 */
record Line(Mark mark, @Nullable Document document) {
    /** About what a line takes beside its names and its document. */
    private static final int OVERHEAD = 40;

    static Line of(Change change) {
        return new Line(Mark.first(change.id()), change instanceof Change.Put put ? put.document() : null);
    }

    /** Returns roughly how many bytes it has as text. */
    int size() {
        return OVERHEAD + mark.collection().length() + mark.key().length() + (document == null ? 0 : document.size());
    }
}
