package io.fanstore.host.backends;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.BackendStatus.State;
import io.fanstore.host.journal.BackendTable;
import io.fanstore.host.journal.KnownBackend;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Works out the state that users are shown. */
final class Statuses {

    private Statuses() {}

    static BackendStatus of(KnownBackend known, @Nullable Follower follower, long head) {
        if (follower == null) {
            String cause = known.name().equals(known.type())
                    ? "its bundle is not running"
                    : "its bundle or its settings file is gone";
            String reason = cause + ": put it back, or run forget " + known.name();
            return status(
                    known, State.ABSENT, Math.max(0, head - known.position().sequence()), reason);
        }
        Standing standing = follower.standing();
        long behind = Math.max(0, head - standing.reached());
        long lag = behind == 0 ? 0 : Math.max(1, behind - standing.sent());
        if (!known.used()) {
            return status(known, State.UNUSED, lag, "");
        }
        Optional<String> silence = follower.link().silence();
        if (silence.isPresent()) {
            return status(known, State.FAILING, lag, silence.get());
        }
        if (standing.trouble() != null) {
            return status(
                    known, standing.trouble().state(), lag, standing.trouble().reason());
        }
        if (standing.refusals() != null) {
            return status(known, State.FAILING, lag + standing.refusals().count(), describe(standing.refusals()));
        }
        if (!known.mismatch().isEmpty()) {
            return status(known, State.FAILING, lag, known.mismatch());
        }
        return status(known, lag == 0 && standing.isKnown() ? State.IN_SYNC : State.CATCHING_UP, lag, "");
    }

    private static String describe(BackendTable.Refusals refusals) {
        String others = refusals.count() > 1 ? " and " + (refusals.count() - 1) + " more" : "";
        return "it refused " + refusals.example() + others + ": " + refusals.reason();
    }

    private static BackendStatus status(KnownBackend known, State state, long lag, String reason) {
        return new BackendStatus(known.name(), known.type(), state, lag, reason, known.tags());
    }
}
