package io.fanstore.http;

import io.fanstore.api.Commit;
import io.fanstore.api.Condition;
import io.fanstore.api.ConditionFailedException;
import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.api.Storage;
import io.fanstore.api.StorageException;
import io.fanstore.api.StoredRecord;
import io.fanstore.http.Route.Trait;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.LongStream;

/** Reads and writes records: one at a time, or in a batch. */
final class RecordRoutes {
    private static final String BY_PATH = "/v1/collections/{collection}/records/{key}";

    /** For browsers and proxies that resolve the keys {@code .} and {@code ..} in a path, even when encoded. */
    private static final String BY_QUERY = "/v1/collections/{collection}/record";

    /** A write that was made, and the version that it replaced. */
    private record Written(Commit commit, long previous) {}

    private final Storage storage;

    RecordRoutes(Storage storage) {
        this.storage = storage;
    }

    List<Route> routes() {
        return List.of(
                Route.of("GET", BY_PATH, this::get),
                Route.of("PUT", BY_PATH, this::put, Trait.BODY).taking("wait"),
                Route.of("DELETE", BY_PATH, this::delete).taking("wait"),
                Route.of("GET", BY_QUERY, this::get).taking("key"),
                Route.of("PUT", BY_QUERY, this::put, Trait.BODY).taking("key", "wait"),
                Route.of("DELETE", BY_QUERY, this::delete).taking("key", "wait"),
                Route.of("POST", "/v1/batch", this::batch, Trait.BODY).taking("wait"));
    }

    private Reply get(Call call) {
        return call.inTurn(() -> call.counted(read(call)));
    }

    private Reply read(Call call) {
        RecordId id = id(call);
        var preconditions = new Preconditions(call.headers());
        StoredRecord record = storage.get(id.collection(), id.key()).orElseThrow(() -> notFound(id));
        preconditions.requireMatch(id, record.version());
        return Reply.ok(Reply.JSON, record.document().toUtf8())
                .status(preconditions.isKnown(record.version()) ? 304 : 200)
                .header("ETag", Preconditions.etag(record.version()));
    }

    private Reply put(Call call) {
        RecordId id = id(call);
        Optional<Duration> wait = call.waitTime();
        Document document = call.parseBody(Document::parse);
        Written written =
                write(call, id, false, condition -> storage.put(id.collection(), id.key(), document, condition));
        long version = written.commit().version();
        await(call, written.commit(), wait);
        return Reply.json(Json.object("version", version))
                .status(written.previous() == 0 ? 201 : 200)
                .header("ETag", Preconditions.etag(version));
    }

    private Reply delete(Call call) {
        RecordId id = id(call);
        Optional<Duration> wait = call.waitTime();
        Written written = write(call, id, true, condition -> storage.delete(id.collection(), id.key(), condition));
        await(call, written.commit(), wait);
        return Reply.empty(204);
    }

    private Reply batch(Call call) {
        Optional<Duration> wait = call.waitTime();
        Commit commit = storage.write(call.parseBody(BatchParser::parse));
        await(call, commit, wait);
        return Reply.json(Json.object(
                "versions",
                LongStream.rangeClosed(commit.first(), commit.last()).boxed().toList()));
    }

    /**
     * Checks the request's conditions against the record's version, and writes only if the record still has that version.
     * If another writer came first, checks again.
     */
    private Written write(Call call, RecordId id, boolean mustExist, Function<Condition, Commit> write) {
        var preconditions = new Preconditions(call.headers());
        long version = call.inTurn(() -> storage.get(id.collection(), id.key())
                .map(StoredRecord::version)
                .orElse(0L));
        while (true) {
            // RFC 9110, section 13.2.1: conditions are ignored if the request would fail without them.
            if (mustExist && version == 0) {
                throw notFound(id);
            }
            preconditions.requireForWrite(id, version);
            try {
                boolean exact = preconditions.exist() || version == 0;
                return new Written(write.apply(exact ? Condition.version(version) : Condition.PRESENT), version);
            } catch (ConditionFailedException overtaken) {
                version = overtaken.version();
            }
        }
    }

    private void await(Call call, Commit commit, Optional<Duration> wait) {
        try {
            wait.ifPresent(timeout -> call.whileConnected(() -> storage.await(commit, timeout)));
        } catch (StorageException e) {
            throw Problem.of(e).with("written", true).with("version", commit.version());
        }
    }

    private static RecordId id(Call call) {
        return new RecordId(call.required("collection"), call.required("key"));
    }

    private static Problem notFound(RecordId id) {
        return new Problem(404, "there is no record " + id);
    }
}
