package io.fanstore.host.copies;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.NotInSyncException;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.api.admin.Comparison;
import io.fanstore.api.admin.Copies;
import io.fanstore.api.admin.CopyWrites;
import io.fanstore.api.admin.Finding;
import io.fanstore.api.admin.Statistics;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.host.follow.Backends;
import io.fanstore.host.follow.Difference;
import io.fanstore.host.follow.FollowedCopy;
import io.fanstore.host.follow.Followers;
import io.fanstore.host.follow.Hold;
import io.fanstore.host.follow.Reasons;
import io.fanstore.host.home.AsideRecords;
import io.fanstore.host.home.Home;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.JournalRecovery;
import io.fanstore.host.journal.Row;
import io.fanstore.host.store.LocalStorage;
import io.fanstore.host.store.StoreGate;
import io.fanstore.host.support.Signal;
import io.fanstore.host.support.Threads;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Consumer;
import java.util.function.LongConsumer;

/** What operators do with copies: read, verify, repair and restore from them. */
public final class LocalCopies implements Copies {
    private final Journal journal;
    private final JournalRecovery recovery;
    private final LocalStorage storage;
    private final Followers followers;
    private final Backends backends;
    private final Home home;
    private final Restore restore;
    /** Repairs share it and a restore takes it alone, so that nothing overwrites the copy that a restore is reading. */
    private final ReadWriteLock mending = new ReentrantReadWriteLock();

    public LocalCopies(
            Journal journal,
            JournalRecovery recovery,
            StoreGate gate,
            LocalStorage storage,
            Followers followers,
            Backends backends,
            Home home) {
        this.journal = journal;
        this.recovery = recovery;
        this.storage = storage;
        this.followers = followers;
        this.backends = backends;
        this.home = home;
        this.restore = new Restore(
                journal, recovery, storage, new JournalRebuilder(recovery, gate, followers), followers, home);
    }

    /** Returns the folder under which replaced records are kept. */
    public Path aside() {
        return home.aside();
    }

    public Archives archives() {
        return new Archives(backends);
    }

    public CopyReader reader(String backend, String collection) {
        RecordId.checkCollection(collection);
        FollowedCopy copy = backends.copy(backend);
        try {
            return new PresentReader(copy, collection, storage.position().sequence(), Optional.empty());
        } catch (StorageException journalIsOfNoUse) {
            return new PresentReader(copy, collection, 0, Optional.of(Reasons.of(journalIsOfNoUse)));
        }
    }

    @Override
    public Comparison verify(String backend, Consumer<Finding> findings, LongConsumer progress) {
        FollowedCopy copy = backends.copy(backend);
        long reached = copy.reached();
        var outlastsCatchUp = new AtomicBoolean();
        var barsRestore = new AtomicBoolean();
        // A restore refuses a copy with any damage that is not a possible edit by hand.
        Consumer<DamagedCopyException> noteDamage = damage -> {
            if (!damage.possiblyEdited()) {
                barsRestore.set(true);
            }
        };
        Comparison found = CopyWork.on(
                copy,
                () -> compare(copy, findings, progress, noteDamage, difference -> {
                    if (!outlastsCatchUp.get()
                            && isAmongChangesUpTo(Math.min(reached, copy.reached()), difference, copy)) {
                        outlastsCatchUp.set(true);
                    }
                }));
        if (found.matches()) {
            // An empty copy also matches a journal that has been lost.
            storage.checkOpen();
            copy.noteMismatch("");
        } else if (outlastsCatchUp.get() || !isExplainedByState(found, copy)) {
            copy.noteMismatch("verify found " + found.summary() + ": run repair " + backend
                    + (barsRestore.get() ? "" : ", or restore " + backend + " to adopt the copy"));
        }
        return found;
    }

    @Override
    public Comparison repair(String backend, LongConsumer progress) {
        return repair(backend, warning -> {}, progress);
    }

    @Override
    public Comparison repair(String backend, Consumer<String> warnings, LongConsumer progress) {
        FollowedCopy copy = backends.copy(backend);
        return holding(mending.readLock(), copy, () -> {
            if (!copy.isInUse()) {
                throw new StorageException(backend + " is unused: run use " + backend + " first");
            }
            if (journal.head().sequence() == 0 && mayHoldRecords(copy)) {
                throw new StorageException("the journal is empty, so a repair would empty " + backend
                        + " too: run restore " + backend + ", or move its copy away");
            }
            long head = storage.position().sequence();
            copy.acceptMissingFolder();
            Comparison found;
            try (var aside = new AsideRecords(home, backend)) {
                found = compare(copy, finding -> {}, progress, damage -> {}, difference -> {
                    if (difference.inCopy() != null) {
                        aside.add(difference.id(), difference.inCopy());
                    }
                });
                aside.keep();
            }
            boolean isDamaged = found.findings().containsKey(Finding.Kind.DAMAGED);
            KeptTimes before = isDamaged ? KeptTimes.of(copy) : KeptTimes.NONE;
            copy.refill();
            copy.noteMismatch("");
            copy.settle(Signal.FOREVER);
            for (String warning : before.givenUpBy(copy)) {
                // The loss is for good, so the log has it too.
                home.log().log(System.Logger.Level.WARNING, warning);
                warnings.accept(warning);
            }
            if (!copy.isWorking() || copy.shortfall(head, Optional.empty()).isPresent()) {
                throw new NotInSyncException(List.of(copy.status()));
            }
            if (isDamaged) {
                copy.checkPast(damage -> {
                    throw CopyWork.failure(copy, damage);
                });
            }
            return found;
        });
    }

    /** Restores every collection from a copy, and keeps aside what that replaces. */
    public Restore.Outcome restore(
            String backend, boolean confirmed, Restore.Listener listener, LongConsumer progress) {
        return restore(backend, Restore.Options.whole(confirmed), listener, progress);
    }

    /** Works out how the journal would change to match a copy, and does it if that is confirmed or nothing is at stake. */
    public Restore.Outcome restore(
            String backend, Restore.Options options, Restore.Listener listener, LongConsumer progress) {
        FollowedCopy copy = backends.copy(backend);
        Restore.Outcome outcome =
                holding(mending.writeLock(), copy, () -> restore.run(copy, options, listener, progress));
        if (outcome.done()) {
            reportOnCopies(listener, progress);
        }
        return outcome;
    }

    /** Does the same for a past state: the records that differ from it are set back, and the rest keep their versions. */
    public Restore.Outcome restore(
            PastState past, Restore.Options options, Restore.Listener listener, LongConsumer progress) {
        Restore.Outcome outcome;
        try {
            mending.writeLock().lockInterruptibly();
            try {
                outcome = restore.run(past, options, listener, progress);
            } finally {
                mending.writeLock().unlock();
            }
        } catch (IOException e) {
            throw new StorageException("nothing was restored from " + past.name() + ": " + Reasons.of(e), e);
        } catch (InterruptedException e) {
            throw Threads.cancelled(e);
        }
        if (outcome.done()) {
            reportOnCopies(listener, progress);
        }
        return outcome;
    }

    @Override
    public Statistics statistics() {
        var failures = new TreeMap<String, Long>();
        backends.copies().forEach(copy -> failures.put(copy.name(), copy.failures()));
        Statistics counted = journal.statistics();
        return new Statistics(
                counted.writes(), counted.commits(), counted.commitTime(), counted.commitsWithin(), failures);
    }

    @Override
    public Map<String, CopyWrites> writes() {
        var writes = new TreeMap<String, CopyWrites>();
        backends.copies().forEach(copy -> writes.put(copy.name(), copy.writes()));
        return writes;
    }

    /** Lets the copies follow a restore, and names those that do not. The restore stands whatever happens here. */
    private void reportOnCopies(Restore.Listener listener, LongConsumer progress) {
        try {
            backends.settle(Signal.FOREVER);
            for (FollowedCopy copy : backends.copies()) {
                if (copy.isWorking() && !copy.mismatch().isEmpty()) {
                    verify(copy.name(), finding -> {}, progress);
                }
                BackendStatus status = copy.status();
                if (status.state() == BackendStatus.State.FAILING || status.state() == BackendStatus.State.CONFLICT) {
                    listener.notice(
                            "%s is not in sync (%s): %s".formatted(copy.name(), status.state(), status.reason()));
                }
            }
        } catch (StorageException e) {
            listener.notice("the copies have not been checked: " + e.getMessage());
        }
    }

    /** Compares a copy with the journal as it is now, going on past any damage. */
    private Comparison compare(
            FollowedCopy copy,
            Consumer<Finding> findings,
            LongConsumer progress,
            Consumer<DamagedCopyException> onDamage,
            Difference.Listener also)
            throws IOException, InterruptedException {
        var counter = new FindingCounter(findings);
        // One file of an archive serves many collections and times, and is reported once.
        boolean isArchive = copy.past().isPresent();
        var damages = new HashSet<String>();
        var listener = new Difference.Listener() {
            @Override
            public void differs(Difference difference) throws IOException, InterruptedException {
                Optional<String> refusal = difference.refusalBy(copy, journal);
                counter.add(
                        refusal.isPresent() ? Finding.Kind.REFUSED : difference.kind(),
                        difference.id(),
                        refusal.orElse(""));
                also.differs(difference);
            }

            @Override
            public void damaged(String place, DamagedCopyException damage) {
                onDamage.accept(damage);
                if (!isArchive || damages.add(Reasons.of(damage))) {
                    counter.add(Finding.Kind.DAMAGED, place, Reasons.of(damage));
                }
            }
        };
        long compared;
        try (Hold hold = followers.holdFromHead()) {
            copy.settle(Signal.FOREVER);
            compared = copy.compare(journal, hold.sequence(), listener, progress);
        }
        copy.checkPast(damage -> listener.damaged("its past", damage));
        Comparison found = counter.toComparison(compared);
        // A record whose key the journal has lost looks like an extra one, and a repair would delete it from the copy.
        if (found.findings().containsKey(Finding.Kind.EXTRA) && recovery.isDamaged()) {
            throw new StorageException(journal.fault().orElse("the journal is damaged"));
        }
        return found;
    }

    /** Tells whether the copy has already taken the change that should have ended a difference. */
    private boolean isAmongChangesUpTo(long reached, Difference difference, FollowedCopy copy) {
        Row row = difference.row();
        long change = row != null ? row.sequence() : Math.max(1, journal.horizon());
        return change <= reached && difference.refusalBy(copy, journal).isEmpty();
    }

    /** What a back end lacks because it is failing, is behind, or has refused, shows in its state already. */
    private boolean isExplainedByState(Comparison found, FollowedCopy copy) {
        Set<Finding.Kind> kinds = found.findings().keySet();
        boolean behind = !copy.isInUse() && copy.reached() < journal.head().sequence();
        return !copy.isWorking()
                || kinds.equals(Set.of(Finding.Kind.REFUSED))
                || (behind && !kinds.contains(Finding.Kind.DAMAGED));
    }

    private static boolean mayHoldRecords(FollowedCopy copy) throws IOException, InterruptedException {
        try {
            return !copy.collections().isEmpty();
        } catch (DamagedCopyException damage) {
            return true;
        }
    }

    private <T> T holding(Lock lock, FollowedCopy copy, CopyWork<T> work) {
        return CopyWork.on(copy, () -> {
            lock.lockInterruptibly();
            try (Backends.Reservation reservation = backends.reserve(copy.name())) {
                return work.run();
            } finally {
                lock.unlock();
            }
        });
    }
}
