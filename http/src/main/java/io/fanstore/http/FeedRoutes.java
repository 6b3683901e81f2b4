package io.fanstore.http;

import io.fanstore.api.Change;
import io.fanstore.api.Changes;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.Storage;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The feed of changes. A limited token gets only those of its collections. The others are passed over, so they neither
 * end a wait nor make an answer empty while there is more to read.
 */
final class FeedRoutes {
    /** How many changes are read at a time for a limited token, which may have a use for few of them. */
    private static final int LIMITED_READ = 1000;

    /** Where a read has come to, and the answer if it found any change for the caller. */
    private record Read(Position position, Optional<Reply> answer) {}

    private final Storage storage;
    private final FeedWaiters waiters;

    FeedRoutes(Storage storage) {
        this.storage = storage;
        this.waiters = new FeedWaiters(storage);
    }

    List<Route> routes() {
        return List.of(Route.of("GET", "/v1/changes", this::changes)
                .taking("after", "limit", "wait")
                .allowing(Access.ANY_TOKEN));
    }

    private Reply changes(Call call) {
        Position after = call.optional("after").map(this::position).orElse(Position.NONE);
        int limit = call.limit();
        Duration wait = call.waitTime().orElse(Duration.ZERO);
        if (wait.isZero()) {
            return awaitAnswer(call, after, limit, wait);
        }
        // One watch covers all of the wait, however often writes to other collections wake it.
        return call.whileConnected(() -> awaitAnswer(call, after, limit, wait));
    }

    private Reply awaitAnswer(Call call, Position start, int limit, Duration wait) {
        long deadline = System.nanoTime() + wait.toNanos();
        for (Position after = start; ; ) {
            // Taken before the read, so that a write just after the read ends the wait.
            Position seen = storage.position();
            boolean lastRead = System.nanoTime() - deadline >= 0;
            Read read = readUpTo(seen, call, after, limit);
            if (read.answer().isPresent() || lastRead) {
                return read.answer().orElseGet(() -> reply(new Changes(List.of(), read.position())));
            }
            if (call.grant().isLimited()) {
                after = read.position();
            }
            waiters.awaitChange(seen, deadline);
        }
    }

    /** Reads until there is a change for the caller, or the head has been reached. Each page takes a turn of its own. */
    private Read readUpTo(Position head, Call call, Position after, int limit) {
        Position next = after;
        while (true) {
            Position from = next;
            Read read = call.inTurn(() -> {
                Changes page = page(call.grant(), from, limit);
                return new Read(
                        page.position(),
                        page.changes().isEmpty() ? Optional.empty() : Optional.of(call.counted(reply(page))));
            });
            next = read.position();
            if (read.answer().isPresent() || next.sequence() >= head.sequence() || next.equals(from)) {
                return read;
            }
        }
    }

    private Changes page(Grant grant, Position after, int limit) {
        int size = grant.isLimited() ? LIMITED_READ : limit;
        while (true) {
            Changes page = storage.changes(after, size, Duration.ZERO);
            List<Change> all = page.changes();
            List<Integer> own = IntStream.range(0, all.size())
                    .filter(index -> grant.covers(all.get(index).id().collection()))
                    .boxed()
                    .toList();
            if (own.size() <= limit) {
                return new Changes(own.stream().map(all::get).toList(), page.position());
            }
            // Only the store can make a position, so ask it for a page that ends before the first change too many.
            size = own.get(limit);
        }
    }

    private static Reply reply(Changes page) {
        return Reply.json(Json.object(
                "changes", page.changes().stream().map(FeedRoutes::describe).toList(), "position", page.position()));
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
}
