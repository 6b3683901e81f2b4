package io.fanstore.host.backends;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Batch;
import io.fanstore.api.Changes;
import io.fanstore.api.Commit;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.Storage;
import io.fanstore.api.StorageException;
import io.fanstore.api.StoredRecord;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.Row;
import io.fanstore.host.journal.Staging;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.stream.Stream;

/** The store on this machine: reads and writes go to the journal, and waits to the back ends. */
public final class LocalStorage implements Storage {

    /** A scan's pages begin small, since many scans want only a few records, and grow. */
    private static final int FIRST_PAGE = 64;

    private final Journal journal;
    private final Backends backends;
    private final Waits waits;
    private final Feed feed;
    private final LostJournalGuard guard;

    /** The folder {@code data} is looked into for copies that have outlived their journal. */
    public LocalStorage(Backends backends, Path data) {
        this.backends = backends;
        this.journal = backends.context().journal();
        this.waits = new Waits(backends);
        this.feed = new Feed(journal);
        this.guard = new LostJournalGuard(backends, data);
    }

    @Override
    public Commit write(Batch batch) {
        guard.check();
        return journal.write(batch.steps());
    }

    /** Begins a write that is too large for memory. */
    public Staging stage() {
        guard.check();
        return journal.stage();
    }

    @Override
    public Optional<StoredRecord> get(String collection, String key) {
        var id = new RecordId(collection, key);
        guard.check();
        return journal.get(id).flatMap(Row::record);
    }

    @Override
    public Stream<StoredRecord> scan(String collection, String prefix, String afterKey) {
        RecordId.checkCollection(collection);
        guard.check();
        String from = afterKey.isEmpty()
                ? prefix
                : Collections.max(List.of(prefix, Pager.after(afterKey)), RecordId.KEY_ORDER);
        int[] size = {FIRST_PAGE / 2};
        var rows = new Pager<Row>(
                key -> {
                    size[0] = Math.min(2 * size[0], Pager.PAGE);
                    return journal.scan(collection, key, size[0]);
                },
                row -> row.id().key(),
                from);
        return rows.stream(e -> new StorageException(Reasons.of(e), e))
                .takeWhile(row -> row.id().key().startsWith(prefix))
                .flatMap(row -> row.record().stream());
    }

    @Override
    public SortedMap<String, Long> collections() {
        guard.check();
        return journal.counts();
    }

    @Override
    public Position position() {
        return journal.positionAt(journal.headHint());
    }

    @Override
    public Changes changes(Position after, int limit, Duration wait) {
        guard.check();
        return feed.changes(after, limit, wait);
    }

    @Override
    public void await(Commit commit, Duration timeout) {
        waits.await(commit, timeout);
    }

    @Override
    public void sync(Duration timeout) {
        journal.fault().ifPresent(fault -> {
            throw new StorageException(fault);
        });
        waits.sync(timeout);
    }

    /** Waits for the back ends that are working to catch up, and complains of none. */
    public void settle(Duration timeout) {
        waits.settle(follower -> true, timeout);
    }

    /** Returns why the store can be neither read nor written, if that is so. */
    public Optional<String> fault() {
        try {
            guard.check();
            return journal.fault();
        } catch (StorageException lost) {
            return Optional.ofNullable(lost.getMessage());
        }
    }

    @Override
    public List<BackendStatus> backends() {
        return backends.statuses();
    }

    @Override
    public void use(String backend) {
        backends.use(backend, true);
    }

    @Override
    public void unuse(String backend) {
        backends.use(backend, false);
    }

    /** See {@link Backends#forget}. */
    public void forget(String backend) {
        backends.forget(backend);
    }
}
