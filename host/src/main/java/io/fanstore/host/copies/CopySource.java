package io.fanstore.host.copies;

import io.fanstore.api.Position;
import io.fanstore.api.StorageException;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.host.follow.CopyContent;
import io.fanstore.host.follow.Difference;
import io.fanstore.host.follow.FollowedCopy;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.Positions;
import io.fanstore.host.support.Signal;
import java.io.IOException;
import java.util.Optional;

/**
 * The copy that a restore reads, with where it said that it was.
 *
 * @param copy the copy
 * @param position its position, or {@link Position#NONE} if it has none or that is damaged
 * @param asFilled the same for the collections that it was filled for, should its settings now name others
 * @param isEmpty whether it has never been given a record
 */
record CopySource(FollowedCopy copy, Position position, Position asFilled, boolean isEmpty) implements RestoreSource {
    interface Step {
        void run() throws IOException, InterruptedException;
    }

    static CopySource of(FollowedCopy copy) throws IOException, InterruptedException {
        Position position = Position.NONE;
        Position asFilled = Position.NONE;
        try {
            position = copy.position();
            asFilled = copy.positionAsFilled();
        } catch (DamagedCopyException recordsMayStillBeReadable) {
            // A restore can do without a position.
        }
        var source = new CopySource(
                copy,
                position,
                asFilled,
                asFilled.sequence() == 0 && copy.collections().isEmpty());
        if (source.isEmpty() && position.equals(Position.NONE)) {
            throw source.nothingToRestore();
        }
        return source;
    }

    @Override
    public String name() {
        return copy.name();
    }

    @Override
    public String arguments() {
        return copy.name();
    }

    @Override
    public CopyContent content() {
        return copy;
    }

    @Override
    public boolean isCopyOf(String backend) {
        return copy.name().equals(backend);
    }

    @Override
    public long refused() {
        return copy.refused();
    }

    @Override
    public boolean hasRefused(Difference difference, Journal journal) {
        return difference.refusalBy(copy, journal).isPresent();
    }

    @Override
    public Optional<String> mismatch() {
        return Optional.of(copy.mismatch()).filter(mismatch -> !mismatch.isEmpty());
    }

    @Override
    public CopySource caughtUp() throws IOException, InterruptedException {
        copy.settle(Signal.FOREVER);
        return of(copy);
    }

    /** A first back-fill has the sequence number 0. */
    @Override
    public boolean isMidCatchUp() {
        return !isEmpty
                && !asFilled.equals(Position.NONE)
                && (asFilled.sequence() == 0 || Positions.isPartWay(asFilled));
    }

    @Override
    public void warn(Restore.Listener listener, boolean isIncomplete) throws IOException, InterruptedException {
        if (isIncomplete) {
            listener.notice(copy.name() + " was in the middle of a catch-up, so it may lack any number of records"
                    + (copy.past().isPresent() ? ": for its last whole state, add --at now" : ""));
        }
        copy.earlierRecords()
                .ifPresent(folder ->
                        listener.notice(("what %s held before it last caught up from an earlier time is kept in %s:"
                                        + " to bring a collection's records back, run import COLLECTION %s")
                                .formatted(copy.name(), folder, folder.resolve("COLLECTION.jsonl"))));
    }

    @Override
    public void refillIfInUse(Restore.Listener listener) {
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
