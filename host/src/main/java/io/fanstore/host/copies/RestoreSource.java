package io.fanstore.host.copies;

import io.fanstore.api.Position;
import io.fanstore.api.StorageException;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.host.follow.FollowedCopy;
import io.fanstore.host.journal.Positions;
import java.io.IOException;

/**
 * The copy that a restore reads, with where it said that it was.
 *
 * @param copy the copy
 * @param position its position, or {@link Position#NONE} if it has none or that is damaged
 * @param asFilled the same for the collections that it was filled for, should its settings now name others
 * @param isEmpty whether it has never been given a record
 */
record RestoreSource(FollowedCopy copy, Position position, Position asFilled, boolean isEmpty) {
    interface Step {
        void run() throws IOException, InterruptedException;
    }

    static RestoreSource of(FollowedCopy copy) throws IOException, InterruptedException {
        Position position = Position.NONE;
        Position asFilled = Position.NONE;
        try {
            position = copy.position();
            asFilled = copy.positionAsFilled();
        } catch (DamagedCopyException recordsMayStillBeReadable) {
            // A restore can do without a position.
        }
        var source = new RestoreSource(
                copy,
                position,
                asFilled,
                asFilled.sequence() == 0 && copy.collections().isEmpty());
        if (source.isEmpty() && position.equals(Position.NONE)) {
            throw source.nothingToRestore();
        }
        return source;
    }

    StorageException nothingToRestore() {
        return new StorageException(copy.name() + " holds no copy to restore from");
    }

    /** Tells whether the copy has only some of the changes of a catch-up. A first back-fill has the sequence number 0. */
    boolean isMidCatchUp() {
        return !isEmpty
                && !asFilled.equals(Position.NONE)
                && (asFilled.sequence() == 0 || Positions.isPartWay(asFilled));
    }

    /** Tells whether the copy was given every collection. */
    boolean hasAllCollections() {
        return copy.keptCollections().isEmpty() && position.equals(asFilled);
    }

    boolean has(String collection) {
        return copy.keeps(collection) && position.equals(asFilled);
    }

    /** Says what the operator might otherwise wrongly expect of this copy. */
    void warn(Restore.Listener listener, boolean isIncomplete) throws IOException, InterruptedException {
        if (isIncomplete) {
            listener.notice(copy.name() + " was in the middle of a catch-up, so it may lack any number of records");
        }
        copy.earlierRecords()
                .ifPresent(folder ->
                        listener.notice(("what %s held before it last caught up from an earlier time is kept in %s:"
                                        + " to bring a collection's records back, run import COLLECTION %s")
                                .formatted(copy.name(), folder, folder.resolve("COLLECTION.jsonl"))));
    }

    /** Has a copy in use follow the journal from now on, whichever history it came from. */
    void refillIfInUse(Restore.Listener listener) {
        afterRestore(copy.isInUse() ? copy::refill : () -> {}, listener);
    }

    /** The journal has been restored by now, so a copy that cannot be written to, being read-only, fails nothing. */
    void afterRestore(Step step, Restore.Listener listener) {
        copy.noteMismatch("");
        try {
            CopyWork.on(copy, () -> {
                step.run();
                return step;
            });
        } catch (StorageException e) {
            listener.notice("the journal is restored, but its source could not be updated: " + e.getMessage());
        }
    }
}
