package io.fanstore.host.cluster;

import io.fanstore.api.Batch;
import io.fanstore.api.Change;
import io.fanstore.api.Commit;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.api.admin.Statistics;
import io.fanstore.host.home.Home;
import io.fanstore.host.journal.BackendTable;
import io.fanstore.host.journal.CommitCounter;
import io.fanstore.host.journal.Gaps;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.JournalRecovery;
import io.fanstore.host.journal.JournalRecovery.Draft;
import io.fanstore.host.journal.KeyRange;
import io.fanstore.host.journal.Restoration;
import io.fanstore.host.journal.Row;
import io.fanstore.host.journal.Staging;
import io.fanstore.host.journal.postgres.PostgresJournal;
import io.fanstore.host.journal.sqlite.SqliteJournal;
import io.fanstore.host.support.Threads;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Passes each call to the journal that is in force, and holds calls back while another takes its place. */
public final class MovableJournal implements Journal, JournalRecovery {
    private static final int ALL = Integer.MAX_VALUE;

    private final JournalInForce inForce;
    private final List<Runnable> listeners = new CopyOnWriteArrayList<>();

    /** Each call shares it, and the last step of a move takes it alone. */
    private final ReadWriteLock calls = new ReentrantReadWriteLock();

    /** A staging or a purge takes one permit, and a move takes all. A move can carry over neither. */
    private final Semaphore notMoving = new Semaphore(ALL, true);

    private volatile boolean closed;

    public MovableJournal(Home home, JournalSettings settings, ThisHost host) {
        this.inForce = new JournalInForce(home, settings, host, () -> listeners.forEach(Runnable::run));
    }

    /** Tells whether the home is set to use a shared journal, even if that cannot be opened. */
    public boolean isShared() {
        return own().isEmpty();
    }

    Optional<SqliteJournal> own() {
        return inForce.ifOpen().filter(SqliteJournal.class::isInstance).map(SqliteJournal.class::cast);
    }

    Optional<PostgresJournal> shared() {
        return inForce.ifOpen()
                .flatMap(journal ->
                        journal instanceof SqliteJournal ? Optional.empty() : Optional.of((PostgresJournal) journal));
    }

    /** Waits for imports and restores to end, and keeps new ones waiting until the move is closed. */
    Move beginMove() throws InterruptedException {
        notMoving.acquire(ALL);
        return new Move();
    }

    /** A move to another journal. Closing it puts that in force if the settings file has been written, and lets calls go on. */
    final class Move implements AutoCloseable {
        private boolean paused;

        /** Waits for the calls under way, and holds back all others. */
        void pause() {
            calls.writeLock().lock();
            paused = true;
        }

        @Override
        public void close() {
            try {
                if (paused) {
                    inForce.followSettings();
                }
            } finally {
                if (paused) {
                    calls.writeLock().unlock();
                }
                notMoving.release(ALL);
            }
            listeners.forEach(Runnable::run);
        }
    }

    @Override
    public Commit write(List<Batch.Step> steps) {
        return call(journal -> journal.write(steps));
    }

    @Override
    public boolean hasQueue(RecordId id) {
        return call(journal -> journal.hasQueue(id));
    }

    @Override
    public Turn awaitTurn(RecordId id) {
        return call(journal -> journal.awaitTurn(id));
    }

    @Override
    public Staging stage() {
        try {
            notMoving.acquire();
        } catch (InterruptedException e) {
            throw Threads.cancelled(e);
        }
        try {
            return new CountedStaging(call(Journal::stage), new AtomicBoolean(), notMoving);
        } catch (RuntimeException | Error e) {
            notMoving.release();
            throw e;
        }
    }

    @Override
    public Optional<Row> get(RecordId id) {
        return call(journal -> journal.get(id));
    }

    @Override
    public Optional<Row> get(RecordId id, long likelyVersion) {
        return call(journal -> journal.get(id, likelyVersion));
    }

    @Override
    public List<Row> scan(String collection, String fromKey, int limit) {
        return call(journal -> journal.scan(collection, fromKey, limit));
    }

    @Override
    public Matches scan(String collection, KeyRange range, boolean reverse, int limit, Predicate<byte[]> test) {
        return call(journal -> journal.scan(collection, range, reverse, limit, test));
    }

    @Override
    public SortedMap<String, Long> counts() {
        return call(Journal::counts);
    }

    @Override
    public Page changesByAge(long after, int limit) {
        return call(journal -> journal.changesByAge(after, limit));
    }

    @Override
    public Page changesById(long after, @Nullable RecordId afterId, int limit) {
        return call(journal -> journal.changesById(after, afterId, limit));
    }

    @Override
    public Position head() {
        return call(Journal::head);
    }

    @Override
    public Position headOfReturnedWrites() {
        return call(Journal::headOfReturnedWrites);
    }

    @Override
    public long headHint() {
        return inForce.ifOpen().map(Journal::headHint).orElse(0L);
    }

    @Override
    public void onCommit(Runnable listener) {
        listeners.add(listener);
    }

    @Override
    public Position positionAt(long sequence) {
        return call(journal -> journal.positionAt(sequence));
    }

    @Override
    public boolean hasInHistory(Position position) {
        return call(journal -> journal.hasInHistory(position));
    }

    @Override
    public void skipTo(long sequence) {
        run(journal -> journal.skipTo(sequence));
    }

    @Override
    public Gaps gaps() {
        return inForce.ifOpen().map(Journal::gaps).orElse(Gaps.NONE);
    }

    /** During a move it does nothing, and a later purge makes up for that. */
    @Override
    public void purge(long upTo) {
        if (notMoving.tryAcquire()) {
            try {
                run(journal -> journal.purge(upTo));
            } finally {
                notMoving.release();
            }
        }
    }

    @Override
    public long horizon() {
        return call(Journal::horizon);
    }

    @Override
    public Optional<Restoration> restoration() {
        return call(Journal::restoration);
    }

    @Override
    public BackendTable backends() {
        return new MovableBackendTable(this);
    }

    @Override
    public Optional<String> fault() {
        try {
            return call(Journal::fault);
        } catch (StorageException unopened) {
            return Optional.ofNullable(unopened.getMessage());
        }
    }

    @Override
    public Statistics statistics() {
        return inForce.ifOpen().map(Journal::statistics).orElseGet(() -> new CommitCounter().snapshot());
    }

    @Override
    public boolean isDamaged() {
        return call(journal -> journal instanceof JournalRecovery file && file.isDamaged());
    }

    @Override
    public Draft draftEmpty() {
        return recovery().draftEmpty();
    }

    @Override
    public Draft draftFromWhatIsReadable(LongConsumer progress) {
        return recovery().draftFromWhatIsReadable(progress);
    }

    @Override
    public void close() {
        inForce.close();
        closed = true;
        // The calls under way now fail. They may need classes for that, which a stopped framework could no longer load.
        try {
            if (calls.writeLock().tryLock(2, TimeUnit.SECONDS)) {
                calls.writeLock().unlock();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    <T> T call(Function<Journal, T> call) {
        calls.readLock().lock();
        try {
            if (closed) {
                throw new StorageException("the store is closed");
            }
            return call.apply(inForce.get());
        } finally {
            calls.readLock().unlock();
        }
    }

    void run(Consumer<Journal> call) {
        call(journal -> {
            call.accept(journal);
            return journal;
        });
    }

    private JournalRecovery recovery() {
        return own().orElseThrow(
                        () -> new StorageException(
                                fault().orElse("the shared journal is that of another store")
                                        + "; to rebuild the store in this home alone, delete etc/fanstore.journal.cfg, restart, and run restore again"));
    }

    private record CountedStaging(Staging staging, AtomicBoolean closed, Semaphore permits) implements Staging {
        @Override
        public void add(Change change, long line) {
            staging.add(change, line);
        }

        @Override
        public Counts count() {
            return staging.count();
        }

        @Override
        public Commit commit() {
            return staging.commit();
        }

        @Override
        public void forEachReplaced(long after, Keeper keeper) throws IOException {
            staging.forEachReplaced(after, keeper);
        }

        @Override
        public Optional<Commit> commitUnlessReplacing(long after) {
            return staging.commitUnlessReplacing(after);
        }

        @Override
        public Commit commitRestoring(Position source, long asOf) {
            return staging.commitRestoring(source, asOf);
        }

        @Override
        public void close() {
            if (!closed.getAndSet(true)) {
                try {
                    staging.close();
                } finally {
                    permits.release();
                }
            }
        }
    }
}
