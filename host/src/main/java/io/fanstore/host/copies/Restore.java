package io.fanstore.host.copies;

import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.api.admin.Comparison;
import io.fanstore.api.admin.Finding;
import io.fanstore.host.follow.FollowedCopy;
import io.fanstore.host.follow.Followers;
import io.fanstore.host.follow.Hold;
import io.fanstore.host.home.AsideRecords;
import io.fanstore.host.home.Home;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.JournalRecovery;
import io.fanstore.host.journal.Positions;
import io.fanstore.host.journal.Staging;
import io.fanstore.host.journal.Versions;
import io.fanstore.host.store.LocalStorage;
import io.fanstore.host.support.Signal;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongConsumer;

/**
 * Makes the journal match a copy or a past state. A sound journal is changed in place, in one commit, while writes go on. One that is
 * damaged or lost is left to the {@link JournalRebuilder}.
 */
public final class Restore {
    /**
     * What the operator has asked for.
     *
     * @param confirmed whether they have agreed to lose or replace records
     * @param collection the only one to restore, if not all
     * @param keepsAside whether the records that are replaced or deleted are kept
     */
    public record Options(boolean confirmed, Optional<String> collection, boolean keepsAside) {
        public Options {
            collection.ifPresent(RecordId::checkCollection);
        }

        /** Restores every collection, and keeps aside what that replaces. */
        public static Options whole(boolean confirmed) {
            return new Options(confirmed, Optional.empty(), true);
        }
    }

    /** Is told what a restore finds, before anything is changed. */
    public interface Listener {
        /** A record that the restore adds to the journal, changes or deletes. */
        void differs(Finding finding);

        /** Writes that the new journal may lack: a record as {@code collection/key}, or a range of changes. */
        default void lost(String what) {}

        /** Anything else that the operator should know. */
        default void notice(String message) {}
    }

    /**
     * What a restore did, or would do.
     *
     * @param differences between the copy and the journal as it was
     * @param status whether it was done
     * @param replacesDamagedJournal whether the journal was corrupt
     * @param kept the files that hold the records which it replaced or deleted
     */
    public record Outcome(
            Comparison differences, Status status, boolean replacesDamagedJournal, List<AsideRecords.KeptFile> kept) {
        public boolean done() {
            return status == Status.DONE;
        }
    }

    public enum Status {
        DONE,
        /** Nothing has changed, and nothing will unless the operator confirms it. */
        NEEDS_CONFIRMATION
    }

    private enum JournalState {
        OPEN,
        DAMAGED,
        /** It is sound, but is empty, half rebuilt, or that of another store. */
        LOST
    }

    private final Journal journal;
    private final JournalRecovery recovery;
    private final LocalStorage storage;
    private final JournalRebuilder rebuilder;
    private final Followers followers;
    private final Home home;

    Restore(
            Journal journal,
            JournalRecovery recovery,
            LocalStorage storage,
            JournalRebuilder rebuilder,
            Followers followers,
            Home home) {
        this.journal = journal;
        this.recovery = recovery;
        this.storage = storage;
        this.rebuilder = rebuilder;
        this.followers = followers;
        this.home = home;
    }

    Outcome run(FollowedCopy copy, Options options, Listener listener, LongConsumer progress)
            throws IOException, InterruptedException {
        var request = new RestoreRequest(options, listener, progress, home);
        return switch (examineJournal(options)) {
            case OPEN -> restoreInPlace(request, copy);
            case DAMAGED -> rebuilder.rebuildDamaged(request, CopySource.of(copy));
            case LOST -> rebuilder.rebuildLost(request, CopySource.of(copy), journal.head());
        };
    }

    Outcome run(PastState past, Options options, Listener listener, LongConsumer progress)
            throws IOException, InterruptedException {
        var request = new RestoreRequest(options, listener, progress, home);
        var source = new PastSource(past);
        return switch (examineJournal(options)) {
            case OPEN -> setBack(request, source);
            case DAMAGED -> rebuilder.rebuildDamaged(request, source);
            case LOST -> rebuilder.rebuildLost(request, source, journal.head());
        };
    }

    /** Refuses to rebuild a journal for one collection, since the store would then open as if the others had no records. */
    private JournalState examineJournal(Options options) {
        followers.awaitFirstAnswers();
        JournalState state =
                recovery.isDamaged() ? JournalState.DAMAGED : isOpen() ? JournalState.OPEN : JournalState.LOST;
        if (state != JournalState.OPEN && options.collection().isPresent()) {
            throw new StorageException(
                    "nothing was restored, because the journal is %s, and cannot be rebuilt for one collection: first restore without --collection"
                            .formatted(state == JournalState.DAMAGED ? "damaged" : "missing or incomplete"));
        }
        return state;
    }

    /** Refuses a collection of which the source can say nothing, or whose name is probably mistyped. */
    private void checkCollection(Options options, RestoreSource source) throws IOException, InterruptedException {
        String only = options.collection().orElse(null);
        if (only == null || source.content().collections().contains(only)) {
            return;
        }
        if (!source.has(only)) {
            throw new StorageException(
                    "nothing was restored, because %s does not keep the collection %s".formatted(source.name(), only));
        }
        if (!journal.counts().containsKey(only)) {
            throw new StorageException("nothing was restored, because neither %s nor the journal has a collection %s"
                    .formatted(source.name(), only));
        }
    }

    /** Sets back every record that differs from a past state, except those that are written from now on. */
    private Outcome setBack(RestoreRequest request, PastSource source) throws IOException, InterruptedException {
        checkCollection(request.options(), source);
        source.warn(request.listener(), false);
        try (Hold hold = followers.holdFromHead();
                Staging staging = storage.stage()) {
            boolean isInHistory = journal.hasInHistory(source.position());
            boolean hasRecords = !journal.counts().isEmpty();
            if (hasRecords && !Positions.ofSameStore(journal.head(), source.position())) {
                request.listener()
                        .notice(source.name() + " is from another store, or from before this one was rebuilt");
            }
            var stager = new RestoreStager(request, source, journal, staging, isInHistory);
            Comparison differences = stager.stage(hold.sequence(), finding -> hasRecords);
            if (differences.matches()) {
                return new Outcome(differences, Status.DONE, false, List.of());
            }
            if (hasRecords && !request.confirmed()) {
                return new Outcome(differences, Status.NEEDS_CONFIRMATION, false, List.of());
            }
            if (!isInHistory) {
                Versions.skipPast(journal, source.position().sequence());
            }
            staging.commitRestoring(source.position(), hold.sequence());
            return new Outcome(differences, Status.DONE, false, stager.kept());
        }
    }

    private boolean isOpen() {
        try {
            storage.checkOpen();
            return true;
        } catch (StorageException lostOrHalfRebuilt) {
            return false;
        }
    }

    /**
     * If the copy has writes that a failover lost, returns the number up to which it agrees with the journal. The writes that
     * were made since the failover are then kept, as long as the journal still has all of their tombstones.
     */
    private Optional<Long> forkOf(Position copy) {
        return journal.gaps()
                .failoverThatLost(Positions.furthest(copy).sequence())
                .filter(gap -> Positions.ofSameStore(journal.head(), copy))
                .map(gap -> Math.min(gap.after(), copy.sequence()))
                .filter(fork -> fork >= journal.horizon());
    }

    private Outcome restoreInPlace(RestoreRequest request, FollowedCopy copy) throws IOException, InterruptedException {
        try (Hold hold = followers.holdFromHead();
                Staging staging = storage.stage()) {
            copy.settle(Signal.FOREVER);
            CopySource source = CopySource.of(copy);
            checkCollection(request.options(), source);
            boolean isInHistory = journal.hasInHistory(source.position());
            boolean isFollowing = isInHistory && copy.isInUse();
            // The writes that a copy in use has yet to receive are kept, and so are those that arrive from now on.
            long asOf =
                    isFollowing ? Math.min(hold.sequence(), source.position().sequence()) : hold.sequence();
            Optional<Long> fork = isInHistory ? Optional.empty() : forkOf(source.position());
            asOf = fork.orElse(asOf);
            if (isFollowing && asOf < journal.horizon()) {
                throw new StorageException(
                        "nothing was restored, because " + copy.name()
                                + " is too far behind to tell what it has missed: let it catch up, or unuse it to go back to it as it is");
            }
            boolean isIncomplete = !isFollowing && source.isMidCatchUp();
            source.warn(request.listener(), isIncomplete);
            boolean hasRecords = !journal.counts().isEmpty();
            var stager = new RestoreStager(request, source, journal, staging, isInHistory);
            Comparison differences = stager.stage(asOf, finding -> hasRecords);
            if (!request.confirmed() && (isIncomplete || (hasRecords && !differences.matches()))) {
                return new Outcome(differences, Status.NEEDS_CONFIRMATION, false, List.of());
            }
            if (!isFollowing && !CopySource.of(copy).position().equals(source.position())) {
                throw new StorageException("nothing was restored, because " + copy.name()
                        + " was used, and has caught up while it was being read");
            }
            if (fork.isPresent()) {
                stager.keepAsideWhatWasWrittenAgain(asOf);
            }
            if (!isInHistory) {
                Versions.skipPast(journal, Positions.furthest(source.position()).sequence());
            }
            staging.commitRestoring(source.position(), asOf);
            Optional<String> only = request.options().collection();
            if (isInHistory && (copy.isInUse() || stager.metEditedEnd())) {
                if (only.isEmpty() || matchesApartFrom(only.get(), copy, asOf, request)) {
                    source.afterRestore(copy::salvage, request.listener());
                }
            } else if (only.isEmpty()) {
                // After a restore of one collection, a refill would overwrite what the copy alone has of the others.
                source.refillIfInUse(request.listener());
            }
            return new Outcome(differences, Status.DONE, false, stager.kept());
        }
    }

    /** A copy accepts all of its edits or none, so it may do so only if the other collections have none. */
    private boolean matchesApartFrom(String collection, FollowedCopy copy, long asOf, RestoreRequest request)
            throws InterruptedException {
        var matches = new AtomicBoolean(true);
        try {
            new SomeCollections(copy, other -> !other.equals(collection))
                    .compare(journal, asOf, difference -> matches.set(false), request.progress());
        } catch (IOException | StorageException damagedOrUnreadable) {
            matches.set(false);
        }
        if (!matches.get()) {
            copy.noteMismatch(
                    "it may differ from the journal outside %s: run verify %s".formatted(collection, copy.name()));
        }
        return matches.get();
    }
}
