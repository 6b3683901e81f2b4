package io.fanstore.http;

import io.fanstore.api.Batch;
import io.fanstore.api.Commit;
import io.fanstore.api.Condition;
import io.fanstore.api.ConditionFailedException;
import io.fanstore.api.Document;
import io.fanstore.api.OutcomeUnknownException;
import io.fanstore.api.RecordId;
import io.fanstore.api.Storage;
import io.fanstore.api.StoredRecord;
import io.fanstore.http.Route.Trait;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.LongStream;

/** Reads and writes records: one at a time, or in a batch. */
final class RecordRoutes {
    private static final String BY_PATH = "/v1/collections/{collection}/records/{key}";

    /** For browsers and proxies that resolve the keys {@code .} and {@code ..} in a path, even when encoded. */
    private static final String BY_QUERY = "/v1/collections/{collection}/record";

    /** A write that was made, and the version that it replaced. */
    private record Written(Commit commit, long previous) {}

    /** A record just before a write. A version of 0 stands for none. */
    private record Before(long version, int size) {}

    /** Stands for the version of a record that is taken to exist, where no condition asks which version it has. */
    private static final long SOME_VERSION = 1;

    private final Storage storage;
    private final RecentPuts recentPuts = new RecentPuts();

    RecordRoutes(Storage storage) {
        this.storage = storage;
    }

    List<Route> routes() {
        return List.of(
                Route.of("GET", BY_PATH, this::get).allowing(Access.READ_COLLECTION),
                Route.of("PUT", BY_PATH, this::put, Trait.BODY).taking("wait").allowing(Access.WRITE_COLLECTION),
                Route.of("PATCH", BY_PATH, this::patch, Trait.BODY)
                        .taking("wait")
                        .allowing(Access.WRITE_COLLECTION),
                Route.of("DELETE", BY_PATH, this::delete).taking("wait").allowing(Access.WRITE_COLLECTION),
                Route.of("GET", BY_QUERY, this::get).taking("key").allowing(Access.READ_COLLECTION),
                Route.of("PUT", BY_QUERY, this::put, Trait.BODY)
                        .taking("key", "wait")
                        .allowing(Access.WRITE_COLLECTION),
                Route.of("PATCH", BY_QUERY, this::patch, Trait.BODY)
                        .taking("key", "wait")
                        .allowing(Access.WRITE_COLLECTION),
                Route.of("DELETE", BY_QUERY, this::delete).taking("key", "wait").allowing(Access.WRITE_COLLECTION),
                Route.of("POST", "/v1/collections/{collection}/records", this::insert, Trait.BODY)
                        .taking("wait")
                        .allowing(Access.WRITE_COLLECTION),
                Route.of("POST", "/v1/batch", this::batch, Trait.BODY)
                        .taking("wait")
                        .allowing(Access.WRITE_NAMED_IN_BODY));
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
        var preconditions = new Preconditions(call.headers());
        long expected = switch (preconditions.exist() ? RecentPuts.Trend.MIXED : recentPuts.trend()) {
            case CREATING -> 0;
            case REPLACING -> SOME_VERSION;
            case MIXED -> before(call, id).version();
        };
        Written written = write(
                preconditions,
                id,
                expected,
                false,
                condition -> storage.put(id.collection(), id.key(), document, condition));
        recentPuts.add(written.previous() == 0);
        long version = written.commit().version();
        call.awaitBackends(storage, written.commit(), wait, Map.of());
        return Reply.json(Json.object("version", version))
                .status(written.previous() == 0 ? 201 : 200)
                .header("ETag", Preconditions.etag(version));
    }

    /** Makes the key here, and not in {@link Storage#insert}, so that a caller whose write is in doubt is told it. */
    private Reply insert(Call call) {
        var id = new RecordId(call.required("collection"), RecordId.newKey());
        Optional<Duration> wait = call.waitTime();
        new Preconditions(call.headers()).requireNone("a new record has no version to compare");
        Document document = call.parseBody(Document::parse);
        Commit commit;
        try {
            commit = storage.put(id.collection(), id.key(), document, Condition.ABSENT);
        } catch (ConditionFailedException taken) {
            throw Problem.busy("another host made the same key");
        } catch (OutcomeUnknownException e) {
            throw Problem.of(e).with("key", id.key());
        }
        call.awaitBackends(storage, commit, wait, Map.of("key", id.key()));
        return Reply.json(Json.object("key", id.key(), "version", commit.version()))
                .status(201)
                .header("Location", "/v1/collections/" + id.collection() + "/records/" + id.key())
                .header("ETag", Preconditions.etag(commit.version()));
    }

    private Reply patch(Call call) {
        RecordId id = id(call);
        Optional<Duration> wait = call.waitTime();
        if (call.headers().get("Content-Type").orElse("").startsWith("application/json-patch+json")) {
            throw new Problem(415, "send a merge patch (RFC 7396): an object with the fields to change")
                    .header("Accept-Patch", "application/merge-patch+json");
        }
        Document patch = call.parseBody(Document::parse);
        Before before = before(call, id);
        boolean large = before.size() + patch.size() >= Call.LARGE;
        Written written = write(new Preconditions(call.headers()), id, before.version(), true, condition -> {
            Supplier<Long> merge = () ->
                    storage.patch(id.collection(), id.key(), patch, condition).version();
            long version = large ? call.inLongTurn(merge) : merge.get();
            return new Commit(version, version);
        });
        long version = written.commit().version();
        call.awaitBackends(storage, written.commit(), wait, Map.of());
        return Reply.json(Json.object("version", version)).header("ETag", Preconditions.etag(version));
    }

    private Reply delete(Call call) {
        RecordId id = id(call);
        Optional<Duration> wait = call.waitTime();
        long version = before(call, id).version();
        Written written = write(
                new Preconditions(call.headers()),
                id,
                version,
                true,
                condition -> storage.delete(id.collection(), id.key(), condition));
        call.awaitBackends(storage, written.commit(), wait, Map.of());
        return Reply.empty(204);
    }

    private Reply batch(Call call) {
        Optional<Duration> wait = call.waitTime();
        Batch batch = call.parseBody(BatchParser::parse);
        requireCovered(call.grant(), batch.steps());
        Commit commit = storage.write(batch);
        call.awaitBackends(storage, commit, wait, Map.of());
        return Reply.json(Json.object(
                "versions",
                LongStream.rangeClosed(commit.first(), commit.last()).boxed().toList()));
    }

    private static void requireCovered(Grant grant, List<Batch.Step> steps) {
        for (int index = 0; index < steps.size(); index++) {
            String collection = steps.get(index).change().id().collection();
            if (!grant.covers(collection)) {
                throw grant.refusal("the collection " + collection).with("index", index);
            }
        }
    }

    /**
     * Checks the request's conditions against the version that the record is expected to have, and writes only if
     * that is so. Otherwise, as when another writer came first, checks again with the true version.
     */
    private Written write(
            Preconditions preconditions,
            RecordId id,
            long expected,
            boolean mustExist,
            Function<Condition, Commit> write) {
        long version = expected;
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

    private Before before(Call call, RecordId id) {
        return call.inTurn(() -> storage.get(id.collection(), id.key())
                .map(record -> new Before(record.version(), record.document().size()))
                .orElse(new Before(0, 0)));
    }

    private static RecordId id(Call call) {
        return new RecordId(call.required("collection"), call.required("key"));
    }

    private static Problem notFound(RecordId id) {
        return new Problem(404, "there is no record " + id);
    }
}
