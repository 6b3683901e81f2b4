package io.fanstore.host.copies;

import io.fanstore.api.Position;
import io.fanstore.api.StorageException;
import io.fanstore.api.admin.Comparison;
import io.fanstore.api.admin.Finding;
import io.fanstore.host.follow.FollowedCopy;
import io.fanstore.host.follow.Followers;
import io.fanstore.host.follow.Hold;
import io.fanstore.host.home.Home;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.JournalRecovery;
import io.fanstore.host.journal.Positions;
import io.fanstore.host.journal.Staging;
import io.fanstore.host.journal.Versions;
import io.fanstore.host.store.LocalStorage;
import io.fanstore.host.support.Signal;
import java.io.IOException;
import java.util.Optional;
import java.util.function.LongConsumer;

/**
 * Makes the journal match a copy. A sound journal is changed in place, in one commit, while writes go on. One that is
 * damaged or lost is left to the {@link JournalRebuilder}.
 */
public final class Restore {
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
     */
    public record Outcome(Comparison differences, Status status, boolean replacesDamagedJournal) {
        public boolean done() {
            return status == Status.DONE;
        }
    }

    public enum Status {
        DONE,
        /** Nothing has changed, and nothing will unless the operator confirms it. */
        NEEDS_CONFIRMATION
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

    Outcome run(FollowedCopy copy, boolean confirmed, Listener listener, LongConsumer progress)
            throws IOException, InterruptedException {
        var request = new RestoreRequest(copy, confirmed, listener, progress, home);
        followers.awaitFirstAnswers();
        if (recovery.isDamaged()) {
            return rebuilder.rebuildDamaged(request);
        }
        return isOpen() ? restoreInPlace(request) : rebuilder.rebuildLost(request, journal.head());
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

    private Outcome restoreInPlace(RestoreRequest request) throws IOException, InterruptedException {
        FollowedCopy copy = request.copy();
        try (Hold hold = followers.holdFromHead();
                Staging staging = storage.stage()) {
            copy.settle(Signal.FOREVER);
            RestoreSource source = RestoreSource.of(copy);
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
            var stager = new RestoreStager(request, journal, staging, isInHistory);
            Comparison differences = stager.stage(asOf, finding -> hasRecords);
            if (!request.confirmed() && (isIncomplete || (hasRecords && !differences.matches()))) {
                return new Outcome(differences, Status.NEEDS_CONFIRMATION, false);
            }
            if (!isFollowing && !RestoreSource.of(copy).position().equals(source.position())) {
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
            if (isInHistory && (copy.isInUse() || stager.metEditedEnd())) {
                source.afterRestore(copy::salvage, request.listener());
            } else {
                source.refillIfInUse(request.listener());
            }
            return new Outcome(differences, Status.DONE, false);
        }
    }
}
