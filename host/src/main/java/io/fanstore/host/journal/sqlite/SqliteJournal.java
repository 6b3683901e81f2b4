package io.fanstore.host.journal.sqlite;

import io.fanstore.api.Batch;
import io.fanstore.api.Commit;
import io.fanstore.api.OutcomeUnknownException;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.api.admin.Statistics;
import io.fanstore.host.home.Durable;
import io.fanstore.host.journal.BackendTable;
import io.fanstore.host.journal.CommitCounter;
import io.fanstore.host.journal.Epoch;
import io.fanstore.host.journal.Gaps;
import io.fanstore.host.journal.GroupCommit;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.JournalRecovery;
import io.fanstore.host.journal.JournalRecovery.Draft;
import io.fanstore.host.journal.KeyRange;
import io.fanstore.host.journal.Restoration;
import io.fanstore.host.journal.Row;
import io.fanstore.host.journal.Staging;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The journal in one SQLite file, with a write-ahead log that is synced at every commit.
 *
 * <p>A write that has returned survives a crash or a power cut, and a batch is there whole or not at all. Readers never
 * wait for writers. There is one writer at a time, so concurrent writes are gathered by {@link GroupCommit}.
 */
public final class SqliteJournal implements Journal, JournalRecovery {

    private sealed interface State {}

    private record Open(OpenJournal journal) implements State {}

    private record Unopened(StorageException cause) implements State {}

    private final JournalFolder folder;
    private final Path temporaryFolder;
    private final long roomForKeys;
    private final GroupCommit groupCommit = new GroupCommit(this::commit);
    private final CommitCounter counter = new CommitCounter();
    private final BackendTable backends = new SqliteBackendTable(this::database);
    private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
    private volatile State state;
    private volatile @Nullable String failedWrite;
    private boolean closed;

    /**
     * Opens or creates the journal in a folder. One that is damaged, too new or in use is left untouched, and is a
     * {@link #fault}, so that the host can still start and say so.
     */
    public SqliteJournal(Path folder) {
        this(folder, folder, KeyIndex.ROOM);
    }

    /** Also takes the folder for SQLite's temporary files, and the bytes of memory for recent keys. */
    SqliteJournal(Path folder, Path temporaryFolder, long roomForKeys) {
        this.roomForKeys = roomForKeys;
        this.folder = new JournalFolder(folder);
        this.temporaryFolder = temporaryFolder;
        this.state = load();
    }

    /** Tells whether a folder has a journal. */
    public static boolean exists(Path folder) {
        return Files.exists(new JournalFolder(folder).database());
    }

    /** Returns the epochs, oldest first. */
    public List<Epoch> epochs() {
        return database()
                .read(sql -> sql.list(
                        "SELECT first_seq, id FROM epochs ORDER BY first_seq",
                        row -> new Epoch(row.getLong(1), row.getString(2))));
    }

    /** Ends the use of a journal that has been moved elsewhere. Its files are kept, unless it was never written to. */
    public synchronized void closeAndMoveAside() {
        boolean neverWritten = head().sequence() == 0;
        closed = true;
        try (folder) {
            closeDatabase();
            Path aside = folder.moveDatabaseTo("shared-" + Durable.timestamp());
            if (neverWritten) {
                JournalFolder.tryDelete(aside);
            }
        } catch (IOException e) {
            throw new StorageException(folder.database() + " could not be moved aside: check the disk (" + e + ")", e);
        }
    }

    private State load() {
        try {
            folder.lock();
            folder.finishReplacement();
            return new Open(OpenJournal.open(folder.database(), temporaryFolder, roomForKeys));
        } catch (StorageException e) {
            return new Unopened(e);
        }
    }

    @Override
    public Commit write(List<Batch.Step> steps) {
        return groupCommit.write(steps);
    }

    private void commit(List<GroupCommit.Write> group) {
        OpenJournal open = open();
        extend(open, (head, sql) -> new Append(open.keys(), head, sql).run(group));
    }

    Commit extend(OpenJournal open, History.Addition addition) {
        long start = System.nanoTime();
        Commit commit;
        try {
            commit = open.history().extend(addition);
        } catch (StorageException e) {
            failedWrite = e.getMessage();
            throw e;
        }
        if (commit.last() >= commit.first()) {
            failedWrite = null;
            counter.count(commit.last() - commit.first() + 1, System.nanoTime() - start);
            listeners.forEach(Runnable::run);
        }
        return commit;
    }

    @Override
    public Staging stage() {
        open();
        return new SqliteStaging(folder.newStagingFile(), this);
    }

    @Override
    public Optional<Row> get(RecordId id) {
        return open().rows().get(id);
    }

    @Override
    public Optional<Row> get(RecordId id, long likelyVersion) {
        return open().rows().get(id, likelyVersion);
    }

    @Override
    public List<Row> scan(String collection, String fromKey, int limit) {
        return open().rows().scan(collection, fromKey, limit);
    }

    @Override
    public Matches scan(String collection, KeyRange range, boolean reverse, int limit, Predicate<byte[]> test) {
        return open().rows().scan(collection, range, reverse, limit, test);
    }

    @Override
    public SortedMap<String, Long> counts() {
        return open().rows().counts();
    }

    @Override
    public Page changesByAge(long after, int limit) {
        return history()
                .inSnapshot((head, horizon, sql) ->
                        Records.changesByAge(after, limit, sql).asPage(head, horizon));
    }

    @Override
    public Page changesById(long after, @Nullable RecordId afterId, int limit) {
        return open().rows().changes(after, afterId, limit);
    }

    @Override
    public Position head() {
        return history().inSnapshot((head, horizon, sql) -> head);
    }

    /** No other process writes to the file, so this needs no read. */
    @Override
    public Position headOfReturnedWrites() {
        History history = history();
        return history.positionAt(history.headHint());
    }

    @Override
    public long headHint() {
        return state instanceof Open open ? open.journal().history().headHint() : 0;
    }

    @Override
    public void onCommit(Runnable listener) {
        listeners.add(listener);
    }

    @Override
    public Position positionAt(long sequence) {
        return history().positionAt(sequence);
    }

    @Override
    public void skipTo(long sequence) {
        history().skipTo(sequence);
        listeners.forEach(Runnable::run);
    }

    @Override
    public Gaps gaps() {
        return state instanceof Open open ? open.journal().history().gaps() : Gaps.NONE;
    }

    @Override
    public void purge(long upTo) {
        boolean more = true;
        while (more && !Thread.currentThread().isInterrupted()) {
            more = open().purgeSome(upTo);
        }
    }

    @Override
    public long horizon() {
        return database().read(sql -> sql.number("SELECT horizon FROM store"));
    }

    @Override
    public Optional<Restoration> restoration() {
        return database()
                .read(sql -> sql.first(
                        "SELECT restored_from, restored_at FROM store WHERE restored_from IS NOT NULL",
                        row -> new Restoration(Position.parse(row.getString(1)), row.getLong(2))));
    }

    @Override
    public BackendTable backends() {
        return backends;
    }

    @Override
    public Optional<String> fault() {
        State now = retried();
        return now instanceof Open open
                ? open.journal().database().fault().or(() -> Optional.ofNullable(failedWrite))
                : Optional.ofNullable(((Unopened) now).cause().getMessage());
    }

    @Override
    public boolean isDamaged() {
        if (retried() instanceof Unopened unopened && unopened.cause() instanceof Failures.DamagedException) {
            return true;
        }
        return database().isDamaged();
    }

    @Override
    public Draft draftEmpty() {
        return newDraft();
    }

    @Override
    public Draft draftFromWhatIsReadable(LongConsumer progress) {
        SqliteDraft draft = newDraft();
        try {
            State now = state;
            if (now instanceof Open open) {
                OpenJournal old = open.journal();
                old.database().lendForSalvage(file -> new Salvage(file, draft).run(old, progress));
            } else {
                boolean foreignLog = ((Unopened) now).cause() instanceof Failures.ForeignLogException;
                try (Database copy = ReadableCopy.open(folder.database(), !foreignLog, draft.folder())) {
                    var salvage = new Salvage(copy, draft);
                    salvage.run(null, progress);
                    if (foreignLog) {
                        salvage.report(draft.journal().headHint() + 1, Long.MAX_VALUE, Optional.empty());
                    }
                }
            }
            return draft;
        } catch (RuntimeException | Error e) {
            draft.close();
            throw e;
        }
    }

    private synchronized SqliteDraft newDraft() {
        checkReplaceable();
        return new SqliteDraft(this, folder.newDraftFolder(), temporaryFolder);
    }

    /** Puts a closed database in the place of this one, and returns where the old files went. */
    synchronized Optional<Path> replaceWith(Path draft) {
        checkReplaceable();
        boolean neverWritten = state instanceof Open open
                && open.journal().history().headHint() == 0
                && open.journal().database().fault().isEmpty();
        State old = state;
        // Other threads now wait in retried() for the new journal.
        state = new Unopened(new StorageException("the journal is being replaced"));
        Optional<Path> aside;
        try {
            if (old instanceof Open open) {
                open.journal().database().close();
            }
            folder.commitReplacement(draft);
            aside = folder.finishReplacement();
        } catch (IOException e) {
            throw new OutcomeUnknownException(
                    "the journal " + folder.database() + " may not have been replaced: check the disk (" + e + ")", e);
        } finally {
            failedWrite = null;
            state = load();
            listeners.forEach(Runnable::run);
        }
        open();
        return aside.filter(files -> !neverWritten || !JournalFolder.tryDelete(files));
    }

    private void checkReplaceable() {
        if (closed) {
            throw new StorageException("the store is closed");
        }
        folder.lock();
        if (retried() instanceof Unopened unopened && unopened.cause() instanceof Failures.NewerFormatException) {
            throw unopened.cause();
        }
    }

    @Override
    public Statistics statistics() {
        return counter.snapshot();
    }

    @Override
    public synchronized void close() {
        closed = true;
        try (folder) {
            closeDatabase();
        }
    }

    private void closeDatabase() {
        if (state instanceof Open open) {
            open.journal().close();
        }
    }

    History history() {
        return open().history();
    }

    Database database() {
        return open().database();
    }

    /** What kept the journal from being opened, such as a full disk, may have passed. */
    private State retried() {
        if (state instanceof Unopened) {
            synchronized (this) {
                if (!closed
                        && state instanceof Unopened unopened
                        && !(unopened.cause() instanceof Failures.DamagedException)) {
                    state = load();
                }
            }
        }
        return state;
    }

    OpenJournal open() {
        State now = retried();
        if (now instanceof Unopened unopened) {
            throw new StorageException(String.valueOf(unopened.cause().getMessage()), unopened.cause());
        }
        return ((Open) now).journal();
    }
}
