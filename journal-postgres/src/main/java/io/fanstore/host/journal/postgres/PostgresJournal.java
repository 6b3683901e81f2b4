package io.fanstore.host.journal.postgres;

import io.fanstore.api.Batch;
import io.fanstore.api.Commit;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.api.admin.Statistics;
import io.fanstore.host.journal.BackendTable;
import io.fanstore.host.journal.CommitCounter;
import io.fanstore.host.journal.Gaps;
import io.fanstore.host.journal.GroupCommit;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.KeyRange;
import io.fanstore.host.journal.Positions;
import io.fanstore.host.journal.Restoration;
import io.fanstore.host.journal.Row;
import io.fanstore.host.journal.Staging;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The journal in a PostgreSQL schema, which any number of hosts may have open.
 *
 * <p>A commit is one call of a function that locks one row, so commits become visible in the order of their numbers. The
 * function keeps each host's last outcome, so a commit whose answer was lost is sent again and is not made twice. Nothing is
 * kept in a session, so a pooler may stand in between. {@code schema.sql} has the tables and the functions.
 *
 * <p>Copying the journal to a standby, and failing over to it, are left to PostgreSQL.
 */
public final class PostgresJournal implements Journal {
    /** How often the server is asked whether another host has written. */
    private static final Duration POLL = Duration.ofMillis(50);

    /** Up to this many changes, sorting them is quicker than a walk through the index of all records. */
    private static final long SORTABLE = 100_000;

    private static final String RECORDS = "SELECT seq, collection, key, document FROM {s}.records WHERE ";
    private static final String SCAN = Rows.page(RECORDS + "collection = ? AND key >= ?", "key") + " ORDER BY key";
    private static final String RANGE = RECORDS + "collection = ? AND key >= ? AND key < ?";
    private static final String IN_RANGE = Rows.page(RANGE, "key") + " ORDER BY key";
    private static final String IN_RANGE_REVERSED = Rows.page(RANGE, "key DESC") + " ORDER BY key DESC";
    private static final String BY_AGE = withHead(RECORDS + "seq > ?", "seq");

    // OFFSET 0 and + 0 leave the planner one index to use.
    private static final String BY_ID_SORTING = withHead(
            "SELECT * FROM (" + RECORDS + "seq > ? OFFSET 0) AS changed WHERE (collection, key) > (?, ?)",
            "collection, key");
    private static final String BY_ID_WALKING =
            withHead(RECORDS + "seq + 0 > ? AND (collection, key) > (?, ?)", "collection, key");

    private static final String CLEAR_LEFTOVERS = """
            DELETE FROM {s}.writers WHERE seen < now() - interval '1 day';
            DELETE FROM {s}.staged WHERE writer NOT IN (SELECT id FROM {s}.writers);
            DELETE FROM {s}.requests WHERE expires < now();
            DELETE FROM {s}.refusals WHERE NOT EXISTS (SELECT FROM {s}.records WHERE records.seq = refusals.seq)""";

    private final Database database;
    private final GroupWriter writer;
    private final WriteFault writeFault;
    private final GroupCommit groupCommit = new GroupCommit(this::commit);
    private final CommitCounter counter = new CommitCounter();
    private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
    private final Thread poller = new Thread(null, this::poll, "fanstore-journal-poller", 0, false);

    /** Null until the store has been found in the schema. */
    private volatile @Nullable Head head;

    private volatile @Nullable String failedPoll;
    private volatile String host;

    /**
     * Opens the journal in a schema. It never creates one: see {@link JournalMove}. While the store cannot be found there,
     * that is a {@link #fault}.
     *
     * @param location is asked at each login
     * @param host the id under which this host's back ends are kept
     */
    public PostgresJournal(Supplier<Location> location, String host) {
        this.database = new Database(location);
        this.host = host;
        this.writer = new GroupWriter(database);
        this.writeFault = new WriteFault(database);
        pollOnce();
        poller.setDaemon(true);
        poller.start();
    }

    /** Returns the tables through which this host works with the others. */
    public ClusterTables cluster() {
        return new ClusterTables(this::database, host);
    }

    /** Has this host's rows kept under another id from now on. See {@link HostTable#copyOwnRowsTo}. */
    public void changeHost(String id) {
        host = id;
    }

    /** Returns where the refusals of shared copies are kept. */
    public BackendTable sharedBackends() {
        return new PostgresBackendTable(this::database, PostgresBackendTable.SHARED);
    }

    /** Deletes what hosts that were killed have left behind, and the refusals that have lapsed. */
    public void clearLeftovers() {
        database().run(Database.Use.LARGE_WRITE, CLEAR_LEFTOVERS, rows -> rows);
    }

    /** Returns why the database could not be reached at the latest try, unless it could. It never blocks. */
    public Optional<String> outage() {
        return database.outage();
    }

    @Override
    public Commit write(List<Batch.Step> steps) {
        return groupCommit.write(steps);
    }

    private void commit(List<GroupCommit.Write> group) {
        counted(() -> writer.send(group, opened()));
    }

    private Commit counted(Supplier<Commit> write) {
        long start = System.nanoTime();
        try {
            Commit commit = write.get();
            if (commit.last() >= commit.first()) {
                writeFault.writeSucceeded();
                counter.count(commit.last() - commit.first() + 1, System.nanoTime() - start);
            }
            return commit;
        } catch (StorageException e) {
            writeFault.writeFailed(e);
            throw e;
        }
    }

    @Override
    public boolean hasQueue(RecordId id) {
        return new RecordQueue(database(), id).hasAnyone();
    }

    @Override
    public Turn awaitTurn(RecordId id) {
        return new RecordQueue(database(), id).awaitTurn();
    }

    @Override
    public Staging stage() {
        return new PostgresStaging(database, opened(), this::counted);
    }

    @Override
    public Optional<Row> get(RecordId id) {
        return database()
                .first(
                        Database.Use.READ,
                        RECORDS + "collection = ? AND key = ?",
                        row -> Rows.row(row, 0),
                        id.collection(),
                        id.key());
    }

    @Override
    public List<Row> scan(String collection, String fromKey, int limit) {
        return database()
                .run(
                        Database.Use.READ,
                        SCAN,
                        rows -> Rows.read(rows, limit),
                        collection,
                        Rows.withoutNul(fromKey),
                        limit)
                .rows();
    }

    @Override
    public Matches scan(String collection, KeyRange range, boolean reverse, int limit, Predicate<byte[]> test) {
        Rows.Slice read = database()
                .run(
                        Database.Use.READ,
                        reverse ? IN_RANGE_REVERSED : IN_RANGE,
                        rows -> Rows.read(rows, limit),
                        collection,
                        Rows.withoutNul(range.from()),
                        Rows.withoutNul(range.upperBound()),
                        limit + 1L);
        List<Row> rows = read.rows();
        return new Matches(
                rows.stream()
                        .flatMap(row -> row.record().stream())
                        .filter(record -> test.test(record.document().toUtf8()))
                        .toList(),
                read.last() ? null : range.past(rows.get(rows.size() - 1).id().key(), reverse));
    }

    @Override
    public SortedMap<String, Long> counts() {
        var counts = new TreeMap<String, Long>();
        database()
                .list(
                        Database.Use.LARGE_READ,
                        "SELECT * FROM {s}.counts()",
                        row -> Map.entry(row.getString(1), row.getLong(2)))
                .forEach(count -> counts.put(count.getKey(), count.getValue()));
        return counts;
    }

    @Override
    public Page changesByAge(long after, int limit) {
        return page(Database.Use.READ, BY_AGE, limit, after, limit + 1L);
    }

    @Override
    public Page changesById(long after, @Nullable RecordId afterId, int limit) {
        boolean few = gaps().changesBetween(after, headHint()) <= SORTABLE;
        return page(
                few ? Database.Use.READ : Database.Use.LARGE_READ,
                few ? BY_ID_SORTING : BY_ID_WALKING,
                limit,
                after,
                afterId == null ? "" : afterId.collection(),
                afterId == null ? "" : afterId.key(),
                limit + 1L);
    }

    private Page page(Database.Use use, String query, int limit, Object... parameters) {
        Head.Snapshot<Rows.Slice> read =
                opened().read(use, query, rows -> Rows.readFromHere(rows, Head.COLUMN_COUNT, limit), parameters);
        return new Page(read.value().rows(), read.value().last(), read.head(), read.horizon());
    }

    /** One statement has one snapshot, so the rows and the head belong together. */
    private static String withHead(String query, String order) {
        return "SELECT s.*, page.* FROM (SELECT %s FROM {s}.store AS s OFFSET 0) AS s LEFT JOIN (%s) AS page ON true ORDER BY %s"
                .formatted(Head.COLUMNS, Rows.page(query, order), order);
    }

    @Override
    public Position head() {
        return opened().read(Database.Use.READ).head();
    }

    @Override
    public long headHint() {
        Head now = head;
        return now == null ? 0 : now.lastSeen().sequence();
    }

    @Override
    public void onCommit(Runnable listener) {
        listeners.add(listener);
    }

    @Override
    public Position positionAt(long sequence) {
        return Positions.of(opened().store(), epochAt(sequence).value(), sequence);
    }

    /** The head that this host has seen proves nothing, since the database may have gone back in time. */
    @Override
    public boolean hasInHistory(Position position) {
        Position furthest = Positions.furthest(position);
        Head.Snapshot<String> epoch = epochAt(furthest.sequence());
        return furthest.sequence() <= epoch.head().sequence()
                && furthest.equals(Positions.of(opened().store(), epoch.value(), furthest.sequence()));
    }

    private Head.Snapshot<String> epochAt(long sequence) {
        String query = "SELECT " + Head.COLUMNS + ", {s}.epoch_at(?) FROM {s}.store AS s";
        return opened().read(Database.Use.READ, query, row -> row.getString(Head.COLUMN_COUNT + 1), sequence);
    }

    @Override
    public void skipTo(long sequence) {
        database().write("SELECT {s}.lock_store(0, ''); SELECT {s}.skip_to(?, false)", sequence);
        head();
    }

    @Override
    public Gaps gaps() {
        Head now = head;
        return now == null ? Gaps.NONE : now.gaps();
    }

    @Override
    public void purge(long upTo) {
        boolean more = true;
        while (more && !Thread.currentThread().isInterrupted()) {
            more = database()
                    .first(Database.Use.WRITE, "SELECT {s}.purge_some(?)", row -> row.getBoolean(1), upTo)
                    .orElseThrow();
        }
    }

    @Override
    public long horizon() {
        return opened().read(Database.Use.READ).horizon();
    }

    @Override
    public Optional<Restoration> restoration() {
        return database()
                .first(
                        Database.Use.READ,
                        "SELECT restored_from, restored_at FROM {s}.store WHERE restored_from IS NOT NULL",
                        row -> new Restoration(Position.parse(row.getString(1)), row.getLong(2)));
    }

    @Override
    public BackendTable backends() {
        return new PostgresBackendTable(this::database, host);
    }

    @Override
    public Optional<String> fault() {
        return database.outage().or(() -> Optional.ofNullable(failedPoll)).or(writeFault::message);
    }

    @Override
    public Statistics statistics() {
        return counter.snapshot();
    }

    @Override
    public void close() {
        poller.interrupt();
        database.close();
    }

    private Database database() {
        opened();
        return database;
    }

    private Head opened() {
        Head known = head;
        return known != null ? known : open(Database.Use.READ);
    }

    private Head open(Database.Use use) {
        Schema.Content content = Schema.look(database, use);
        if (!(content instanceof Schema.Store store)) {
            throw new StorageException(
                    database.location()
                            + " holds no Fanstore store: check the database and the schema, or run share on the host that has the store");
        }
        if (!store.state().equals(Schema.LIVE)) {
            throw new StorageException("a store is being moved into " + database.location()
                    + ": wait for share to end, or if it was cut short, run it again");
        }
        synchronized (this) {
            if (head == null) {
                database.expect(store.id(), Schema.LIVE);
                head = new Head(database, store.id(), () -> listeners.forEach(Runnable::run));
            }
            return head;
        }
    }

    private void poll() {
        while (!Thread.currentThread().isInterrupted()) {
            // A wrong password, for one, is not to be tried twenty times a second.
            LockSupport.parkNanos((failedPoll == null ? POLL : POLL.multipliedBy(10)).toNanos());
            pollOnce();
        }
    }

    private void pollOnce() {
        try {
            Head known = head;
            (known != null ? known : open(Database.Use.POLL)).read(Database.Use.POLL);
            failedPoll = null;
            writeFault.review();
        } catch (RuntimeException | Error e) {
            failedPoll = e instanceof StorageException ? e.getMessage() : e.toString();
        }
    }
}
