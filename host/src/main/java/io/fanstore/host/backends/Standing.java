package io.fanstore.host.backends;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Position;
import io.fanstore.host.journal.BackendTable;
import org.jspecify.annotations.Nullable;

/**
 * What a follower last learned of its back end.
 *
 * @param answered the latest request for a round that has had one; -1 before the first round ends
 * @param reached the sequence number up to which the copy has every change that it did not refuse
 * @param sent how many more changes it has been given in the present round
 * @param trouble what keeps it from following, if anything does
 * @param refusals the records that it cannot store, if there are any
 */
record Standing(
        long answered, long reached, long sent, @Nullable Trouble trouble, BackendTable.@Nullable Refusals refusals) {

    /**
     * Why a back end does not follow.
     *
     * @param copyAt if the cause lies in what the copy holds, its position; none if that cannot be read
     */
    record Trouble(
            BackendStatus.State state,
            String reason,
            @Nullable Position copyAt) {}

    static Standing unknown(long lastReached) {
        return new Standing(-1, lastReached, 0, null, null);
    }

    boolean isKnown() {
        return answered >= 0;
    }

    boolean isInConflict() {
        return trouble != null && trouble.state() == BackendStatus.State.CONFLICT;
    }

    Standing at(long reached) {
        return new Standing(answered, reached, 0, trouble, refusals);
    }

    /** A back end that has taken a page is out of any trouble that it was in. */
    Standing plusSent(int changes) {
        return new Standing(answered, reached, sent + changes, null, refusals);
    }

    Standing failing(long answered, String reason, boolean damaged) {
        var failure = new Trouble(BackendStatus.State.FAILING, reason, damaged ? Position.NONE : null);
        return new Standing(answered, reached, 0, failure, refusals);
    }

    static Standing conflict(long answered, String reason, Position copyAt) {
        return new Standing(answered, 0, 0, new Trouble(BackendStatus.State.CONFLICT, reason, copyAt), null);
    }
}
