package io.fanstore.host.store;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Batch;
import io.fanstore.api.Changes;
import io.fanstore.api.Commit;
import io.fanstore.api.Condition;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.Query;
import io.fanstore.api.QueryPage;
import io.fanstore.api.RecordId;
import io.fanstore.api.Storage;
import io.fanstore.api.StorageException;
import io.fanstore.api.StoredRecord;
import io.fanstore.api.TypedCollection;
import io.fanstore.host.follow.Backends;
import io.fanstore.host.follow.Followers;
import io.fanstore.host.follow.Reasons;
import io.fanstore.host.home.AsideRecords;
import io.fanstore.host.home.Home;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.Row;
import io.fanstore.host.journal.Staging;
import io.fanstore.host.query.Finder;
import io.fanstore.host.query.Indexes;
import io.fanstore.host.support.Pager;
import io.fanstore.host.typed.MappedCollection;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.stream.Stream;

/** The store as this host serves it: reads and writes go to the journal, and waits go to the followers. */
public final class LocalStorage implements Storage {
    /** A scan's pages begin small, since many scans want only a few records, and grow. */
    private static final int FIRST_PAGE = 64;

    private final Journal journal;
    private final StoreGate gate;
    private final Backends backends;
    private final SurvivingCopies survivors;
    private final Feed feed;
    private final Indexes indexes;
    private final Finder finder;
    private final Patcher patcher;

    public LocalStorage(Journal journal, StoreGate gate, Followers followers, Backends backends, Home home) {
        this.journal = journal;
        this.gate = gate;
        this.backends = backends;
        this.survivors = new SurvivingCopies(followers, home);
        this.feed = new Feed(journal, this::checkOpen);
        this.indexes = new Indexes(journal, this::checkOpen, followers::holdFromHead, home);
        this.finder = new Finder(journal, this::checkOpen, indexes, home);
        this.patcher = new Patcher(this, journal, gate);
        followers.addChore(gate::noteLastWrite);
    }

    /** Throws unless the journal holds the store, so that an answer from it would be the truth. */
    public void checkOpen() {
        gate.checkNotClosed();
        StoreState state = gate.state();
        if (state instanceof StoreState.Open) {
            return;
        }
        if (!(state instanceof StoreState.Rebuilding) && journal.headHint() == 0) {
            Optional<String> survivor = survivors.find();
            // The first write may have been made meanwhile, and have reached a copy.
            if (survivor.isPresent() && journal.headHint() == 0) {
                throw new StorageException(survivor.get());
            }
        }
        gate.check();
    }

    @Override
    public Commit write(Batch batch) {
        checkOpen();
        return gate.write(() -> journal.write(batch.steps()));
    }

    @Override
    public StoredRecord patch(String collection, String key, Document patch, Condition condition) {
        var id = new RecordId(collection, key);
        checkOpen();
        return patcher.patch(id, patch, condition);
    }

    /** Returns the indexes that queries use. Whoever configures them must also close them. */
    public Indexes indexes() {
        return indexes;
    }

    /** Begins a write that is too large for memory. */
    public Staging stage() {
        checkOpen();
        return new GatedStaging(journal.stage(), gate);
    }

    /** Commits a staging of one collection, once every record that it deletes or replaces has been kept aside on disk. */
    public Commit commit(Staging staging, AsideRecords aside) {
        return new AsideCommit(journal, gate, staging, aside).run();
    }

    @Override
    public Optional<StoredRecord> get(String collection, String key) {
        var id = new RecordId(collection, key);
        checkOpen();
        return journal.get(id).flatMap(Row::record);
    }

    @Override
    public Stream<StoredRecord> scan(String collection, String prefix, String afterKey) {
        RecordId.checkCollection(collection);
        checkOpen();
        String from = afterKey.isEmpty()
                ? prefix
                : Collections.max(List.of(prefix, Pager.after(afterKey)), RecordId.KEY_ORDER);
        int[] size = {FIRST_PAGE / 2};
        var rows = new Pager<Row>(
                key -> {
                    checkOpen();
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
    public Stream<StoredRecord> scanReverse(String collection, String prefix, String beforeKey) {
        return finder.scanReverse(collection, prefix, beforeKey);
    }

    @Override
    public Stream<StoredRecord> find(String collection, Query query) {
        return finder.find(collection, query);
    }

    @Override
    public QueryPage findPage(String collection, Query query) {
        return finder.findPage(collection, query);
    }

    @Override
    public <T extends Record> TypedCollection<T> collection(String name, Class<T> type) {
        gate.checkNotClosed();
        return new MappedCollection<>(this, name, type);
    }

    @Override
    public long count(String collection, Query query) {
        return finder.count(collection, query);
    }

    @Override
    public List<String> warnings(String collection, Query query) {
        return finder.warnings(collection, query);
    }

    @Override
    public SortedMap<String, Long> collections() {
        checkOpen();
        return journal.counts();
    }

    @Override
    public Position position() {
        checkOpen();
        return journal.head();
    }

    @Override
    public Changes changes(Position after, int limit, Duration wait) {
        return feed.changes(after, limit, wait);
    }

    @Override
    public void await(Commit commit, Duration timeout) {
        checkOpen();
        backends.await(commit, timeout);
    }

    @Override
    public void sync(Duration timeout) {
        checkOpen();
        backends.sync(timeout);
    }

    /** Gives the back ends that are working some time to catch up. It promises nothing. */
    public void settle(Duration timeout) {
        backends.settle(timeout);
    }

    /** As {@link #settle}, but a back end that rests for its budget goes on resting. */
    public void refresh(Duration timeout) {
        backends.refresh(timeout);
    }

    @Override
    public Optional<String> fault() {
        try {
            checkOpen();
            return journal.fault();
        } catch (StorageException notOpen) {
            return Optional.ofNullable(notOpen.getMessage());
        }
    }

    @Override
    public List<BackendStatus> backends() {
        return backends.statuses();
    }

    @Override
    public void use(String backend) {
        backends.use(backend);
    }

    @Override
    public void unuse(String backend) {
        unuse(backend, Duration.ofSeconds(30));
    }

    /** See {@link Backends#unuse}. */
    public Optional<String> unuse(String backend, Duration timeout) {
        return backends.unuse(backend, timeout);
    }

    /** See {@link Backends#forget}. */
    public void forget(String backend) {
        backends.forget(backend);
    }
}
