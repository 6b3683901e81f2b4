package io.fanstore.api;

import java.util.List;
import java.util.Optional;

/**
 * One page of the answer to a query.
 *
 * @param records in the query's order
 * @param next the cursor to give to {@link Query#after}, or nothing on the last page. It is opaque, safe in a URL, good
 *     on any host of the store, and does not expire
 * @since 1.1
 */
public record QueryPage(List<StoredRecord> records, Optional<String> next) {
    /** Copies the list. */
    public QueryPage {
        records = List.copyOf(records);
    }
}
