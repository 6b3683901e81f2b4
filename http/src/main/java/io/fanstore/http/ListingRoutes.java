package io.fanstore.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.RecordId;
import io.fanstore.api.Storage;
import io.fanstore.api.StoredRecord;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Lists collections, and records a bounded page at a time. */
final class ListingRoutes {
    /** A page of records ends early once it holds this much. */
    private static final int PAGE_BYTES = 1 << 20;

    private final Storage storage;

    ListingRoutes(Storage storage) {
        this.storage = storage;
    }

    List<Route> routes() {
        return List.of(
                Route.of("GET", "/v1/collections", call -> Reply.json(collections(storage, call.grant())))
                        .allowing(Access.ANY_TOKEN),
                Route.of("GET", "/v1/collections/{collection}/records", this::records)
                        .taking("prefix", "cursor", "limit", "documents", "where", "sort", "reverse", "count")
                        .allowing(Access.READ_COLLECTION));
    }

    static List<Map<String, Object>> collections(Storage storage, Grant grant) {
        return storage.collections().entrySet().stream()
                .filter(collection -> grant.covers(collection.getKey()))
                .map(collection -> Json.object("name", collection.getKey(), "records", collection.getValue()))
                .toList();
    }

    static Map<String, Object> describe(StoredRecord record, boolean withDocument) {
        return Json.object(
                "key", record.key(), "version", record.version(), "document", withDocument ? record.document() : null);
    }

    static Problem badCursor() {
        return new Problem(400, "cursor must be as the previous page gave it, with the same where, sort and reverse");
    }

    private Reply records(Call call) {
        String collection = RecordId.checkCollection(call.required("collection"));
        boolean isQuery = QueryListing.isAskedFor(call);
        boolean counts = call.flag("count", false);
        Supplier<Reply> answer = () -> {
            Map<String, Object> page =
                    isQuery ? new QueryListing(storage).page(collection, call) : scan(collection, call);
            if (counts) {
                page.put("count", storage.count(collection, QueryListing.matching(call)));
            }
            return call.counted(Reply.json(page));
        };
        return isQuery || counts ? call.whileConnected(() -> call.inLongTurn(answer)) : call.inTurn(answer);
    }

    private Map<String, Object> scan(String collection, Call call) {
        String last = call.optional("cursor").map(ListingRoutes::keyOf).orElse("");
        int limit = call.limit();
        boolean documents = call.flag("documents", true);
        var page = new ArrayList<Map<String, Object>>();
        try (Stream<StoredRecord> scan =
                storage.scan(collection, call.optional("prefix").orElse(""), last)) {
            Iterator<StoredRecord> records = scan.iterator();
            for (long bytes = 0; page.size() < limit && bytes < PAGE_BYTES && records.hasNext(); ) {
                StoredRecord record = records.next();
                last = record.key();
                bytes += documents ? record.document().size() : 0;
                page.add(describe(record, documents));
            }
            return Json.object("records", page, "cursor", records.hasNext() ? cursorOf(last) : null);
        }
    }

    private static String cursorOf(String key) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(key.getBytes(UTF_8));
    }

    private static String keyOf(String cursor) {
        try {
            return Utf8.decode(ByteBuffer.wrap(Base64.getUrlDecoder().decode(cursor)), "the cursor");
        } catch (IllegalArgumentException | Problem e) {
            throw badCursor();
        }
    }
}
