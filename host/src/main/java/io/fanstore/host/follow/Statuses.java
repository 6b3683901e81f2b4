package io.fanstore.host.follow;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.BackendStatus.State;
import io.fanstore.api.StorageException;
import io.fanstore.host.journal.BackendTable;
import io.fanstore.host.journal.KnownBackend;
import io.fanstore.host.journal.Row;
import io.fanstore.host.support.Pager;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Works out what users are told about a back end. */
final class Statuses {
    private final Context context;
    private final Attachments attachments;
    private volatile AbsenceCauses absenceCauses = (name, type) -> Optional.empty();

    Statuses(Context context, Attachments attachments) {
        this.context = context;
        this.attachments = attachments;
    }

    void explainAbsencesBy(AbsenceCauses causes) {
        absenceCauses = causes;
    }

    /** Returns the fault that keeps a back end from running, if there is one. */
    Optional<String> causeOfAbsence(String name, String type) {
        return absenceCauses
                .causeOf(name, type)
                .filter(AbsenceCauses.Cause::isFault)
                .map(AbsenceCauses.Cause::reason);
    }

    /** Returns the head, or the nearest that is known of it if the journal cannot be read. */
    long head() {
        try {
            return context.journal().head().sequence();
        } catch (StorageException unreadable) {
            return context.journal().headHint();
        }
    }

    BackendStatus of(KnownBackend known, long head) {
        Optional<Follower> follower = attachments.follower(known.name());
        if (follower.isEmpty()) {
            return ofMissing(known, lag(known.position().sequence(), head));
        }
        FollowerState state = follower.get().state();
        long behind = lag(state.reached(), head);
        long sent = state instanceof FollowerState.Following following ? following.sent() : 0;
        long lag = behind == 0 ? 0 : Math.max(1, behind - sent);
        if (!known.used()) {
            return status(known, State.UNUSED, lag, "");
        }
        Optional<String> stuck = follower.get().calls().whyStuck();
        if (stuck.isPresent()) {
            return status(known, State.FAILING, lag, stuck.get());
        }
        if (state instanceof FollowerState.Failing failing) {
            return status(known, State.FAILING, lag, failing.reason());
        }
        if (state instanceof FollowerState.Conflict conflict) {
            return status(known, State.CONFLICT, lag, conflict.reason());
        }
        Optional<BackendTable.Refusals> refusals = state.knownRefusals();
        if (refusals.isPresent()) {
            return status(known, State.FAILING, lag + refusals.get().count(), describe(refusals.get()));
        }
        if (!known.mismatch().isEmpty()) {
            return status(known, State.FAILING, lag, known.mismatch());
        }
        boolean inSync = lag == 0 && state instanceof FollowerState.Following;
        return status(known, inSync ? State.IN_SYNC : State.CATCHING_UP, lag, "");
    }

    /** Says what a copy lacks of the changes up to a number, or nothing if it is known to have them all. */
    Optional<String> shortfall(KnownBackend known, long upTo, Optional<String> collection) {
        Optional<FollowerState> state = attachments.follower(known.name()).map(Follower::state);
        if (state.orElse(null) instanceof FollowerState.Conflict conflict) {
            return Optional.of(known.name() + " is in conflict: " + conflict.reason());
        }
        long lag = lag(state.map(FollowerState::reached).orElse(known.position().sequence()), upTo);
        if (lag > 0) {
            BackendStatus status = of(known, upTo);
            return Optional.of("%s is behind the journal by %d %s (%s%s)"
                    .formatted(
                            known.name(),
                            lag,
                            lag == 1 ? "change" : "changes",
                            status.state(),
                            status.reason().isEmpty() ? "" : ": " + status.reason()));
        }
        if (!known.mismatch().isEmpty()) {
            return Optional.of(known.name() + " differs from the journal: " + known.mismatch());
        }
        return context.known().refused(known.name()) == 0
                ? Optional.empty()
                : firstRefusal(known.name(), upTo, collection)
                        .map(row -> known.name() + " lacks records that it refused, such as " + row.id());
    }

    private Optional<Row> firstRefusal(String backend, long upTo, Optional<String> collection) {
        BackendTable table = context.table();
        return Stream.iterate(
                        table.refusedRows(backend, 0, Pager.PAGE),
                        rows -> !rows.isEmpty(),
                        rows -> table.refusedRows(
                                backend, rows.get(rows.size() - 1).sequence(), Pager.PAGE))
                .flatMap(List::stream)
                .filter(row -> row.sequence() <= upTo
                        && collection.map(row.id().collection()::equals).orElse(true))
                .findFirst();
    }

    private BackendStatus ofMissing(KnownBackend known, long lag) {
        Optional<AbsenceCauses.Cause> cause = absenceCauses.causeOf(known.name(), known.type());
        if (cause.isPresent()) {
            return status(
                    known,
                    known.used() && cause.get().isFault() ? State.FAILING : State.ABSENT,
                    lag,
                    cause.get().reason());
        }
        String gone = known.name().equals(known.type())
                ? "its bundle is not running"
                : "its bundle or its settings file is gone";
        return status(known, State.ABSENT, lag, gone + ": put it back, or run forget " + known.name());
    }

    private long lag(long reached, long head) {
        return context.journal().gaps().changesBetween(reached, head);
    }

    private static String describe(BackendTable.Refusals refusals) {
        String others = refusals.count() > 1 ? " and " + (refusals.count() - 1) + " more" : "";
        return "it refused " + refusals.example() + others + ": " + refusals.reason();
    }

    private static BackendStatus status(KnownBackend known, State state, long lag, String reason) {
        return new BackendStatus(known.name(), known.type(), state, lag, reason, known.tags());
    }
}
