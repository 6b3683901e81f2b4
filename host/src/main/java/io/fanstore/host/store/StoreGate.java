package io.fanstore.host.store;

import io.fanstore.api.Commit;
import io.fanstore.api.Position;
import io.fanstore.api.StorageException;
import io.fanstore.host.follow.JournalPermit;
import io.fanstore.host.home.Home;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.Versions;
import java.lang.System.Logger.Level;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the {@link StoreState} current and on disk, and lets a write through only while the store is open.
 *
 * <p>The stored state is checked against the journal when that can first be opened. Until then, whatever needs the state
 * throws the reason why the journal cannot be opened.
 */
public final class StoreGate implements JournalPermit, AutoCloseable {
    private final Journal journal;
    private final StoreStateFile file;
    private final System.Logger log;
    /** Each write shares it, and the start of a rebuild takes it alone. */
    private final ReadWriteLock writers = new ReentrantReadWriteLock();

    /** Null until the stored state has been checked against the journal. */
    private volatile @Nullable StoreState state;

    private volatile boolean closed;

    public StoreGate(Journal journal, Home home, System.Logger log) {
        this.journal = journal;
        this.file = new StoreStateFile(home);
        this.log = log;
    }

    public StoreState state() {
        StoreState known = state;
        return known != null ? known : checkAgainstJournal();
    }

    @Override
    public Optional<String> whyNotToFollow() {
        StoreState now = state();
        if (now instanceof StoreState.Rebuilding rebuilding) {
            // Until it is replaced, the old journal gives its copies what it still can.
            boolean isOldJournal = rebuilding.replacement().equals(Position.NONE) && now.accepts(journal.head());
            return isOldJournal ? Optional.empty() : whyClosed(now);
        }
        return whyClosed(now);
    }

    /** Goes before anything that may load a class, which is no longer possible once the framework has stopped. */
    void checkNotClosed() {
        if (closed) {
            throw new StorageException("the store is closed");
        }
    }

    /** Throws if the store is lost or being rebuilt. */
    void check() {
        whyClosed(state()).ifPresent(reason -> {
            throw new StorageException(reason);
        });
    }

    /** Makes a write if the store is open. No rebuild begins while it is under way. */
    public Commit write(Supplier<Commit> write) {
        return tryWrite(() -> Optional.of(write.get())).orElseThrow();
    }

    /** As {@link #write}, for a write that may decline to commit. */
    Optional<Commit> tryWrite(Supplier<Optional<Commit>> write) {
        try (Pass pass = enter()) {
            Optional<Commit> commit = write.get();
            if (state().lastWrite().isExact()) {
                noteFirstWrite();
            }
            return commit;
        }
    }

    /** Throws unless the store is open, and lets no rebuild begin until the pass is closed. */
    public Pass enter() {
        writers.readLock().lock();
        try {
            check();
            return writers.readLock()::unlock;
        } catch (RuntimeException | Error e) {
            writers.readLock().unlock();
            throw e;
        }
    }

    /**
     * Makes the writes of other threads wait until the pass is closed. If those under way do not end soon, it gives a pass
     * that holds back nobody, since one of them may be waiting for the caller.
     */
    Pass holdBackWriters() {
        try {
            return writers.writeLock().tryLock(2, TimeUnit.SECONDS) ? writers.writeLock()::unlock : () -> {};
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new StorageException("cancelled, and nothing was written", e);
        }
    }

    /** Has the stored state checked anew, because another journal has come into force. */
    public synchronized void journalReplaced() {
        state = null;
    }

    /** Notes the latest write, if there has been one since the last note. The housekeeper calls this every second. */
    public synchronized void noteLastWrite() {
        StoreState now = state;
        if (now != null) {
            boolean hasMoved = journal.headHint() > now.lastWrite().position().sequence();
            move(hasMoved ? now.wrote(journal.head()) : now);
        }
    }

    /** Waits for the writes under way, and refuses reads and writes from then on. Only one rebuild may run at a time. */
    public Rebuild beginRebuild(String source) {
        writers.writeLock().lock();
        try {
            synchronized (this) {
                StoreState before = stateWithNoWriters();
                StoreState rebuilding = before.rebuildBegan(source);
                file.save(rebuilding);
                state = rebuilding;
                return new Rebuild(before);
            }
        } finally {
            writers.writeLock().unlock();
        }
    }

    /** Returns the state, or what is stored of it if the journal cannot be opened. */
    public synchronized StoreState lastKnownState() {
        try {
            return state();
        } catch (StorageException journalCannotBeOpened) {
            return file.load();
        }
    }

    /** Refuses writes from now on, and notes that the last one is known exactly. */
    @Override
    public void close() {
        closed = true;
        // A long import may still be committing. The note then stays inexact, which is the truth.
        if (writers.writeLock().tryLock()) {
            try {
                noteLastWriteExactly();
            } finally {
                writers.writeLock().unlock();
            }
        }
    }

    private synchronized void noteLastWriteExactly() {
        if (state != null) {
            moveEvenIfUnsaved(stateWithNoWriters());
        }
    }

    private StoreState stateWithNoWriters() {
        StoreState known = lastKnownState();
        try {
            return known.writesEnded(journal.head());
        } catch (StorageException journalCannotBeRead) {
            return known;
        }
    }

    private synchronized StoreState checkAgainstJournal() {
        if (state != null) {
            return state;
        }
        StoreState stored = file.load();
        Position lastWrite = stored.lastWrite().position();
        boolean wasServing = stored instanceof StoreState.Open || stored instanceof StoreState.Lost;
        if (wasServing && stored.accepts(journal.head()) && !journal.hasInHistory(lastWrite)) {
            log.log(
                    Level.WARNING,
                    "the journal is an older one: it ends at change %d, and this home has seen change %d"
                            .formatted(journal.head().sequence(), lastWrite.sequence()));
            Versions.skipPast(journal, lastWrite.sequence());
        }
        StoreState found = stored.opened(journal.head(), journal::hasInHistory);
        moveEvenIfUnsaved(found);
        return found;
    }

    /** Runs before the write is acknowledged, so that the home knows its store and its latest run from then on. */
    private synchronized void noteFirstWrite() {
        StoreState now = state();
        try {
            if (now.lastWrite().isExact()
                    && journal.headHint() > now.lastWrite().position().sequence()) {
                moveEvenIfUnsaved(now.wrote(journal.head()));
            }
        } catch (StorageException e) {
            log.log(Level.WARNING, "a write was made, and could not be noted: " + e.getMessage());
        }
    }

    private void move(StoreState next) {
        try {
            file.save(next);
        } finally {
            state = next;
        }
    }

    /** A full disk must not stop reads, nor fail a write that was made. {@link #noteLastWrite} saves it later. */
    private void moveEvenIfUnsaved(StoreState next) {
        try {
            move(next);
        } catch (StorageException e) {
            log.log(Level.WARNING, String.valueOf(e.getMessage()));
        }
    }

    private Optional<String> whyClosed(StoreState now) {
        if (closed) {
            return Optional.of("the store is closed");
        }
        if (now instanceof StoreState.Rebuilding rebuilding) {
            return Optional.of(
                    "the journal is being rebuilt from %s: wait for the restore, or if it was cut short, run restore %1$s --yes"
                            .formatted(rebuilding.source()));
        }
        return now instanceof StoreState.Lost
                ? Optional.of(
                        ("the journal is missing, empty or that of another store: put this store's journal back, or run"
                                        + " restore NAME to rebuild it; to give the store up, stop the host and delete %s")
                                .formatted(file.path()))
                : Optional.empty();
    }

    /** See {@link #enter}. */
    public interface Pass extends AutoCloseable {
        @Override
        void close();
    }

    /** A rebuild that is under way. Closing it opens the store if the journal was replaced, and otherwise undoes it. */
    public final class Rebuild implements AutoCloseable {
        private final StoreState before;

        private Rebuild(StoreState before) {
            this.before = before;
        }

        /** Stores the head of the new journal, by which the next start can tell whether it was put in force. */
        public void replacementReady(Position head) {
            synchronized (StoreGate.this) {
                StoreState ready = state().replacementReady(head);
                file.save(ready);
                state = ready;
            }
        }

        @Override
        public void close() {
            synchronized (StoreGate.this) {
                if (state instanceof StoreState.Rebuilding now && isOldJournalInForce(now.replacement())) {
                    moveEvenIfUnsaved(before);
                }
                // Only the journal can tell whether it was replaced, so it is asked as it would be after a kill.
                state = null;
            }
        }

        private boolean isOldJournalInForce(Position replacement) {
            try {
                return replacement.equals(Position.NONE) || !journal.hasInHistory(replacement);
            } catch (StorageException cannotTell) {
                return false;
            }
        }
    }
}
