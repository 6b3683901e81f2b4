package io.fanstore.host.follow;

import io.fanstore.api.Position;
import io.fanstore.host.journal.BackendTable;
import java.util.Optional;

/**
 * What a follower last learned of its copy. The methods are all the transitions that there are.
 *
 * <pre>
 * any state  --found, tookPage, finished--&gt;  Following   (but Failing stays Failing on found)
 * any state  --failed--&gt;                     Failing
 * any state  --conflicted--&gt;                 Conflict
 * any state  --reset--&gt;                      Starting    (but Failing stays Failing)
 * </pre>
 */
sealed interface FollowerState {
    /** The copy has not yet said where it is. Until it does, {@code reached} is where it was last seen. */
    record Starting(long reached) implements FollowerState {}

    /**
     * The copy takes what it is given.
     *
     * @param sent how many changes it has been given in the round that is under way
     * @param refusals the records that it could not store
     */
    record Following(long reached, long sent, Optional<BackendTable.Refusals> refusals) implements FollowerState {}

    /**
     * The latest attempt failed, and will be made again.
     *
     * @param damaged whether the copy reported damage, and so holds something that it cannot show
     */
    record Failing(long reached, String reason, boolean damaged) implements FollowerState {}

    /** The copy holds what the journal does not know, and is left untouched. */
    record Conflict(String reason, Position copyAt) implements FollowerState {
        @Override
        public long reached() {
            return 0;
        }
    }

    /** Returns the sequence number up to which the copy has every change that it did not refuse. */
    long reached();

    /** The copy is behind, and a round begins. One that was failing has yet to show that it can take a write. */
    default FollowerState found(long reached) {
        return this instanceof Failing failing
                ? new Failing(reached, failing.reason(), failing.damaged())
                : new Following(reached, 0, knownRefusals());
    }

    default FollowerState tookPage(int changes) {
        long before = this instanceof Following following ? following.sent() : 0;
        return new Following(reached(), before + changes, knownRefusals());
    }

    default FollowerState finished(long reached, Optional<BackendTable.Refusals> refusals) {
        return new Following(reached, 0, refusals);
    }

    default FollowerState failed(String reason, boolean damaged) {
        return new Failing(reached(), reason, damaged);
    }

    default FollowerState conflicted(String reason, Position copyAt) {
        return new Conflict(reason, copyAt);
    }

    /** The copy was given another position or the journal was replaced, so how far it has come is no longer known. */
    default FollowerState reset() {
        return this instanceof Failing ? found(0) : new Starting(0);
    }

    default Optional<BackendTable.Refusals> knownRefusals() {
        return this instanceof Following following ? following.refusals() : Optional.empty();
    }
}
