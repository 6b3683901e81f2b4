package io.fanstore.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.Change;
import io.fanstore.api.Changes;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.Storage;
import io.fanstore.api.StoredRecord;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Lists collections, records and changes, a bounded page at a time. */
final class ListingRoutes {
    /** A page of records ends early once it holds this much. */
    private static final int PAGE_BYTES = 1 << 20;

    private final Storage storage;
    private final FeedWaiters waiters;

    ListingRoutes(Storage storage) {
        this.storage = storage;
        this.waiters = new FeedWaiters(storage);
    }

    List<Route> routes() {
        return List.of(
                Route.of("GET", "/v1/collections", call -> Reply.json(collections(storage))),
                Route.of(
                                "GET",
                                "/v1/collections/{collection}/records",
                                call -> call.inTurn(() -> call.counted(records(call))))
                        .taking("prefix", "cursor", "limit", "documents"),
                Route.of("GET", "/v1/changes", this::changes).taking("after", "limit", "wait"));
    }

    static List<Map<String, Object>> collections(Storage storage) {
        return storage.collections().entrySet().stream()
                .map(collection -> Json.object("name", collection.getKey(), "records", collection.getValue()))
                .toList();
    }

    private Reply records(Call call) {
        String collection = RecordId.checkCollection(call.required("collection"));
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
                page.add(Json.object(
                        "key", last, "version", record.version(), "document", documents ? record.document() : null));
            }
            return Reply.json(Json.object("records", page, "cursor", records.hasNext() ? cursorOf(last) : null));
        }
    }

    private Reply changes(Call call) {
        Position after = call.optional("after").map(this::position).orElse(Position.NONE);
        int limit = call.limit();
        long deadline =
                System.nanoTime() + call.waitTime().orElse(Duration.ZERO).toNanos();
        while (true) {
            // Taken before the read, so that a write just after the read ends the wait.
            Position seen = storage.position();
            boolean lastRead = System.nanoTime() - deadline >= 0;
            Optional<Reply> answer = call.inTurn(() -> {
                Changes page = storage.changes(after, limit, Duration.ZERO);
                return page.changes().isEmpty() && !lastRead
                        ? Optional.empty()
                        : Optional.of(call.counted(reply(page)));
            });
            if (answer.isPresent()) {
                return answer.get();
            }
            call.whileConnected(() -> waiters.awaitChange(seen, deadline));
        }
    }

    private static Reply reply(Changes page) {
        return Reply.json(Json.object(
                "changes", page.changes().stream().map(ListingRoutes::describe).toList(), "position", page.position()));
    }

    private Position position(String text) {
        try {
            return text.equals("now") ? storage.position() : Position.parse(text);
        } catch (IllegalArgumentException e) {
            throw new Problem(400, e.getMessage() + ": after takes the position of an earlier answer, or now");
        }
    }

    private static Map<String, Object> describe(Change change) {
        Document document = change instanceof Change.Put put ? put.document() : null;
        return Json.object(
                "op",
                document == null ? "delete" : "put",
                "collection",
                change.id().collection(),
                "key",
                change.id().key(),
                "document",
                document);
    }

    private static String cursorOf(String key) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(key.getBytes(UTF_8));
    }

    private static String keyOf(String cursor) {
        try {
            return Utf8.decode(ByteBuffer.wrap(Base64.getUrlDecoder().decode(cursor)), "the cursor");
        } catch (IllegalArgumentException | Problem e) {
            throw new Problem(400, "cursor must be as the previous page gave it");
        }
    }
}
