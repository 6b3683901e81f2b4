package io.fanstore.http;

import io.fanstore.api.Filter;
import io.fanstore.api.Query;
import io.fanstore.api.QueryPage;
import io.fanstore.api.Storage;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Answers a listing of records that has filters or an order of its own. */
record QueryListing(Storage storage) {
    /** Sets these cursors apart from those of a plain listing, which are Base64 and so never have a dot. */
    private static final String CURSOR_MARK = "q.";

    static boolean isAskedFor(Call call) {
        return !call.all("where").isEmpty() || call.optional("sort").isPresent() || call.flag("reverse", false);
    }

    /** Returns the records that a request means, in no order and on no page. */
    static Query matching(Call call) {
        return Query.where(call.all("where").stream().map(Filter::parse).toList())
                .keyPrefix(call.optional("prefix").orElse(""));
    }

    Map<String, Object> page(String collection, Call call) {
        Query matching = matching(call);
        Query sorted = call.optional("sort").map(matching::sortBy).orElse(matching);
        Query ordered = call.flag("reverse", false) ? sorted.reversed() : sorted;
        Optional<String> cursor = call.optional("cursor").filter(text -> !text.isEmpty());
        boolean documents = call.flag("documents", true);
        QueryPage page = storage.findPage(
                collection,
                ordered.limit(call.limit())
                        .after(cursor.map(QueryListing::unmarked).orElse("")));
        List<String> warnings =
                page.records().isEmpty() && cursor.isEmpty() ? storage.warnings(collection, matching) : List.of();
        return Json.object(
                "records",
                page.records().stream()
                        .map(record -> ListingRoutes.describe(record, documents))
                        .toList(),
                "cursor",
                page.next().map(next -> CURSOR_MARK + next).orElse(null),
                "warnings",
                warnings.isEmpty() ? null : warnings);
    }

    private static String unmarked(String cursor) {
        if (!cursor.startsWith(CURSOR_MARK) || cursor.equals(CURSOR_MARK)) {
            throw ListingRoutes.badCursor();
        }
        return cursor.substring(CURSOR_MARK.length());
    }
}
