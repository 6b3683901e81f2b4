package io.fanstore.host.follow;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Commit;
import io.fanstore.api.NotInSyncException;
import io.fanstore.api.StorageException;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.KnownBackend;
import io.fanstore.host.journal.Row;
import io.fanstore.host.support.Pager;
import io.fanstore.host.support.Signal;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** The ways of waiting for back ends. */
final class Waits {
    /** However short a timeout is, a back end that seems to be there gets this long to say so. */
    private static final Duration TO_ANSWER = Duration.ofSeconds(1);

    private final Context context;
    private final Journal journal;
    private final Attachments attachments;
    private final Statuses statuses;

    Waits(Context context, Attachments attachments, Statuses statuses) {
        this.context = context;
        this.journal = context.journal();
        this.attachments = attachments;
        this.statuses = statuses;
    }

    /** Waits until the back ends in use have one write. Whether they lack other writes does not matter. */
    void await(Commit commit, Duration timeout) {
        List<KnownBackend> expected = expected();
        long target = Math.min(commit.last(), journal.head().sequence());
        Wait wait = waitFor(expected);
        require(
                expected,
                wait,
                target,
                follower -> !(follower.state() instanceof FollowerState.Starting)
                        && follower.state().reached() >= target,
                timeout,
                name -> hasRefused(name, commit.first(), commit.last())
                        // A write that was overtaken is never sent, and the refused one may be what overtook it.
                        || (hasRefused(name, commit.last() + 1, Long.MAX_VALUE) && isOvertaken(commit)));
    }

    /** Waits until the back ends in use, asked afresh, have all earlier writes. */
    void sync(Duration timeout) {
        List<KnownBackend> expected = expected();
        long target = journal.head().sequence();
        Wait wait = waitFor(expected);
        if (timeout.compareTo(TO_ANSWER) < 0) {
            wait.until(
                    wait.absentOr(follower ->
                            wait.hasAnswered(follower) || follower.state().reached() < target),
                    TO_ANSWER);
        }
        require(
                expected,
                wait,
                target,
                follower -> isThere(wait, follower, target),
                timeout,
                name -> hasRefused(name, 0, target)
                        || context.known()
                                .find(name)
                                .filter(known -> !known.mismatch().isEmpty())
                                .isPresent());
    }

    /** Waits until each back end has caught up, has failed to, or has stopped answering. An unused one is only asked. */
    Wait.Result settle(List<String> names, Duration timeout) {
        return catchUp(new Wait(context, attachments, names), Waits::isStuck, timeout);
    }

    /** See {@link Backends#refresh}. */
    void refresh(List<String> names, Duration timeout) {
        catchUp(
                new Wait(context, attachments, names, Pace::inquire),
                follower -> isStuck(follower) || follower.isResting(),
                timeout);
    }

    private static boolean isStuck(Follower follower) {
        return follower.calls().whyStuck().isPresent();
    }

    /** As {@link #settle}, but gives up on a back end that is slow only when {@code givesUp} says so. */
    private Wait.Result catchUp(Wait wait, Predicate<Follower> givesUp, Duration timeout) {
        long target = statuses.head();
        return wait.until(
                wait.absentOr(givesUp.or(follower -> isThere(wait, follower, target)
                        || (wait.hasAnswered(follower) && !(follower.isInUse() && follower.isWorking())))),
                timeout);
    }

    /** Has a back end receive writes or not, and tells its follower and those who wait for it. */
    void choose(String name, boolean used) {
        context.known().choose(name, used);
        if (used) {
            attachments.follower(name).ifPresent(follower -> follower.pace().request());
        }
        context.progress().signal();
    }

    /** See {@link Backends#unuse}. The task is run just before the choice takes effect here. */
    Optional<String> unuse(String name, Duration timeout, Runnable storeChoice) {
        long start = System.nanoTime();
        long head = statuses.head();
        Wait.Result caughtUp = context.known().get(name).used()
                ? catchUp(new Wait(context, attachments, List.of(name)), follower -> false, timeout)
                : Wait.Result.ENDED;
        KnownBackend before = context.known().get(name);
        Optional<String> whyBehind = statuses.shortfall(before, head, Optional.empty());
        storeChoice.run();
        choose(name, false);
        Duration left = Collections.max(List.of(
                timeout.minusNanos(System.nanoTime() - start), context.limits().grace()));
        if (rest(name, left) == Wait.Result.TIMED_OUT) {
            throw new StorageException(
                    name + " is unused, but a call to it has not ended, and may still write to its copy: run unuse "
                            + name + " again to wait for that");
        }
        Optional<String> shortfall = statuses.shortfall(context.known().get(name), head, Optional.empty())
                .map(now -> caughtUp == Wait.Result.TIMED_OUT ? now : whyBehind.orElse(now));
        if (caughtUp == Wait.Result.TIMED_OUT && shortfall.isPresent()) {
            throw new StorageException("the time ran out, and " + shortfall.get());
        }
        return shortfall.or(() -> whyUnchecked(name).map(cause -> Reasons.notKnownToBeComplete(name, cause)));
    }

    /** A lag of 0 means nothing if the copy or the journal cannot be asked where it is. */
    private Optional<String> whyUnchecked(String name) {
        if (attachments.follower(name).map(Follower::state).orElse(null) instanceof FollowerState.Failing failing) {
            return Optional.of(failing.reason());
        }
        try {
            return context.permit().whyNotToFollow();
        } catch (StorageException journalCannotBeOpened) {
            return Optional.of(Reasons.of(journalCannotBeOpened));
        }
    }

    /** Waits until the follower of an unused back end has noticed that, and no call to the back end is under way. */
    private Wait.Result rest(String name, Duration timeout) {
        var wait = new Wait(context, attachments, List.of(name));
        return wait.until(wait.absentOr(wait::hasAnswered).and(Predicate.not(attachments::isInCall)), timeout);
    }

    /** Waits until each back end has said for the first time where it is, or counts as failing for its silence. */
    void firstAnswers() {
        List<String> starting = attachments.followers().stream()
                .filter(Waits::isStarting)
                .map(follower -> follower.backend().name())
                .toList();
        var wait = new Wait(context, attachments, starting);
        wait.until(wait.absentOr(Predicate.not(Waits::isStarting)), Signal.FOREVER);
    }

    private static boolean isStarting(Follower follower) {
        return follower.state() instanceof FollowerState.Starting && follower.isWorking();
    }

    /** Returns the back ends in use that are present, or whose bundle is in place and cannot run. */
    private List<KnownBackend> expected() {
        return context.known().all().stream()
                .filter(known -> known.used()
                        && (attachments.isPresent(known.name())
                                || statuses.causeOfAbsence(known.name(), known.type())
                                        .isPresent()))
                .toList();
    }

    private Wait waitFor(List<KnownBackend> backends) {
        return new Wait(
                context, attachments, backends.stream().map(KnownBackend::name).toList());
    }

    /**
     * Waits until each back end has arrived or cannot without an operator, and throws unless all have arrived.
     *
     * @param fallsShort tells of a back end that has arrived whether it lacks something all the same
     */
    private void require(
            List<KnownBackend> expected,
            Wait wait,
            long target,
            Predicate<Follower> hasArrived,
            Duration timeout,
            Predicate<String> fallsShort) {
        var arrived = new HashSet<String>();
        Predicate<String> isInConflict = wait.present(
                follower -> wait.hasAnswered(follower) && follower.state() instanceof FollowerState.Conflict);
        wait.until(
                name -> (wait.present(hasArrived).test(name) && arrived.add(name))
                        || isInConflict.test(name)
                        || !context.known().isInUse(name),
                timeout);
        if (attachments.isClosed()) {
            throw new StorageException("the store is closed");
        }
        if (journal.gaps().mayHaveLost(target)) {
            throw new StorageException(
                    "the journal has been rebuilt or put back since the write, and may have lost it");
        }
        List<BackendStatus> behind = expected.stream()
                .filter(known -> !arrived.contains(known.name()) || fallsShort.test(known.name()))
                .map(known -> statuses.of(context.known().find(known.name()).orElse(known), statuses.head()))
                .toList();
        if (!behind.isEmpty()) {
            throw new NotInSyncException(behind);
        }
    }

    private static boolean isThere(Wait wait, Follower follower, long target) {
        return wait.hasAnswered(follower)
                && follower.state() instanceof FollowerState.Following following
                && following.reached() >= target;
    }

    /** Tells whether any record of a commit has been written again since. */
    private boolean isOvertaken(Commit commit) {
        long next = commit.first();
        while (next <= commit.last()) {
            int limit = (int) Math.min(Pager.PAGE, commit.last() - next + 1);
            List<Row> rows = journal.changesByAge(next - 1, limit).rows();
            next += rows.size();
            if (rows.isEmpty() || rows.get(rows.size() - 1).sequence() != next - 1) {
                return true;
            }
        }
        return false;
    }

    private boolean hasRefused(String name, long first, long last) {
        return context.table().refusals(name, first, last).isPresent();
    }
}
