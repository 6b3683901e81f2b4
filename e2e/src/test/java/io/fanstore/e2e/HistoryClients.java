package io.fanstore.e2e;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.fanstore.api.Batch;
import io.fanstore.api.Change;
import io.fanstore.api.Changes;
import io.fanstore.api.Commit;
import io.fanstore.api.Condition;
import io.fanstore.api.ConditionFailedException;
import io.fanstore.api.Document;
import io.fanstore.api.OutcomeUnknownException;
import io.fanstore.api.Position;
import io.fanstore.api.PositionExpiredException;
import io.fanstore.api.RecordId;
import io.fanstore.api.Storage;
import io.fanstore.api.StorageException;
import io.fanstore.api.StoredRecord;
import io.fanstore.e2e.History.Span;
import io.fanstore.e2e.History.Write;
import io.fanstore.e2e.Tally.Outcome;
import io.fanstore.e2e.probe.FaultyConnection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.stream.Stream;

/** The applications of a history: writers and a reader of the feed, which go on whatever happens to the host. */
final class HistoryClients implements AutoCloseable {
    /** So few records that writers often meet. */
    static final String BUSY = "busy";

    /** So many that a lost write is seldom hidden by the next one. */
    static final String QUIET = "quiet";

    private static final int WRITERS = 3;

    private final History history;
    private final Tally tally;
    private final List<FutureTask<Void>> tasks = new ArrayList<>();
    private final AtomicLong calls = new AtomicLong();
    private final AtomicLong documents = new AtomicLong();

    /** Each step of a client shares it, and {@link #whilePaused} takes it alone. */
    private final ReadWriteLock working = new ReentrantReadWriteLock(true);

    private final Map<RecordId, Document> builtFromFeed = new HashMap<>();
    private Position feedPosition = Position.NONE;
    private final List<Storage> hosts;
    private final AtomicInteger turns = new AtomicInteger();
    private volatile boolean finishing;

    /** Each call goes to the next of the hosts. */
    HistoryClients(List<Storage> hosts, History history, Tally tally, Random random) {
        this.hosts = new CopyOnWriteArrayList<>(hosts);
        this.history = history;
        this.tally = tally;
        for (int n = 0; n < WRITERS; n++) {
            repeat(new Writer(new Random(random.nextLong()))::step);
        }
        var limits = new Random(random.nextLong());
        repeat(() -> readFeed(1 + limits.nextInt(50), Duration.ofMillis(20)));
    }

    /** Until this is called after a restart, the clients go on calling the host that has stopped. */
    void connect(int host, Storage restarted) {
        hosts.set(host, restarted);
    }

    private Storage storage() {
        return hosts.get(turns.incrementAndGet() % hosts.size());
    }

    /** Returns once the writers have made some more calls, whether or not those were served. */
    void letWork(int moreCalls) throws ExecutionException, InterruptedException {
        long enough = calls.get() + moreCalls;
        Site.soon().until(() -> calls.get() >= enough || tasks.stream().anyMatch(FutureTask::isDone));
        if (tasks.stream().anyMatch(FutureTask::isDone)) {
            close();
        }
    }

    <T> T whilePaused(Callable<T> work) throws Exception {
        working.writeLock().lock();
        try {
            return work.call();
        } finally {
            working.writeLock().unlock();
        }
    }

    /** Reads the feed to its end, and returns what it adds up to. The clients must be paused. */
    Map<RecordId, Document> feedTotal() {
        Position before;
        do {
            before = feedPosition;
            readFeed(1_000, Duration.ZERO);
        } while (!feedPosition.equals(before));
        return builtFromFeed;
    }

    @Override
    public void close() throws ExecutionException, InterruptedException {
        finishing = true;
        for (FutureTask<Void> task : tasks) {
            task.get();
        }
    }

    private void repeat(Runnable step) {
        var task = new FutureTask<Void>(
                () -> {
                    while (!finishing) {
                        attempt(step);
                        // This waits for nothing. It leaves the processors to the host, and keeps the history short.
                        LockSupport.parkNanos(MILLISECONDS.toNanos(3));
                    }
                },
                null);
        tasks.add(task);
        new Thread(task, "history-client").start();
    }

    private void attempt(Runnable step) {
        working.readLock().lock();
        try {
            step.run();
        } catch (StorageException notServed) {
            if (String.valueOf(notServed.getMessage()).contains("restore")) {
                tally.add(Outcome.CALL_REFUSED_WHILE_LOST);
            }
        } finally {
            working.readLock().unlock();
        }
    }

    private void readFeed(int limit, Duration wait) {
        try {
            Changes page = storage().changes(feedPosition, limit, wait);
            for (Change change : page.changes()) {
                tally.add(Outcome.FEED_CHANGE);
                builtFromFeed.compute(
                        change.id(), (id, old) -> documentOf(change).orElse(null));
            }
            feedPosition = page.position();
        } catch (PositionExpiredException e) {
            tally.add(Outcome.FEED_EXPIRED);
            builtFromFeed.clear();
            feedPosition = Position.NONE;
        }
    }

    private static Optional<Document> documentOf(Change change) {
        return change instanceof Change.Put put ? Optional.of(put.document()) : Optional.empty();
    }

    private final class Writer {
        private final Random random;

        /** Each record as it was last read, which may be long ago and before a restore, as with an old ETag. */
        private final Map<RecordId, Optional<StoredRecord>> seen = new HashMap<>();

        Writer(Random random) {
            this.random = random;
        }

        void step() {
            calls.incrementAndGet();
            List<RecordId> ids = Stream.generate(this::anyRecord)
                    .limit(random.nextInt(5) == 0 ? 4 : 1)
                    .distinct()
                    .toList();
            var batch = new Batch();
            for (RecordId id : ids) {
                if (random.nextBoolean()) {
                    read(id);
                }
                Condition condition = seen.containsKey(id) && random.nextBoolean()
                        ? Condition.version(
                                seen.get(id).map(StoredRecord::version).orElse(0L))
                        : Condition.NONE;
                if (random.nextInt(5) == 0) {
                    batch.delete(id.collection(), id.key(), condition);
                } else {
                    batch.put(id.collection(), id.key(), newDocument(), condition);
                }
            }
            write(batch);
        }

        private void read(RecordId id) {
            long began = history.now();
            Optional<StoredRecord> found = storage().get(id.collection(), id.key());
            history.read(id, found, history.since(began));
            seen.put(id, found);
        }

        private void write(Batch batch) {
            long began = history.now();
            try {
                Commit commit = storage().write(batch);
                Span span = history.since(began);
                long version = commit.first();
                for (Batch.Step step : batch.steps()) {
                    var write = new Write(step.change().id(), documentOf(step.change()), version++, span);
                    history.acknowledged(write);
                    if (!step.condition().equals(Condition.NONE)) {
                        history.conditionHeld(write, seen.get(write.id()));
                    }
                }
            } catch (ConditionFailedException e) {
                tally.add(Outcome.CONDITION_FAILED);
                if (e.version() == 0) {
                    history.read(e.id(), Optional.empty(), history.since(began));
                }
            } catch (OutcomeUnknownException e) {
                for (Batch.Step step : batch.steps()) {
                    history.outcomeUnknown(step.change().id(), documentOf(step.change()), history.since(began));
                }
            }
        }

        private RecordId anyRecord() {
            return random.nextBoolean()
                    ? new RecordId(BUSY, "k" + random.nextInt(8))
                    : new RecordId(QUIET, "k" + random.nextInt(600));
        }

        private Document newDocument() {
            String field = random.nextInt(20) == 0 ? FaultyConnection.UNWANTED : "write";
            return Document.of(Map.of(field, "number " + documents.incrementAndGet()));
        }
    }
}
