package io.fanstore.host.backends;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Commit;
import io.fanstore.api.NotInSyncException;
import io.fanstore.api.StorageException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The ways of waiting for back ends. Each hurries the followers, and counts only what a back end has confirmed. */
final class Waits {

    /** A back end that falls silent signals nothing, so a wait looks again this often. */
    private static final Duration LOOK_AGAIN = Duration.ofMillis(250);

    /** However short a timeout is, a back end that seems to be there gets this long to say so. */
    private static final Duration TO_ANSWER = Duration.ofSeconds(1);

    private final Backends backends;
    private final Context context;

    Waits(Backends backends) {
        this.backends = backends;
        this.context = backends.context();
    }

    /** Waits until the back ends in use have one write. What they lack of other writes is not its concern. */
    void await(Commit commit, Duration timeout) {
        var wait = new Wait(Math.min(commit.last(), context.journal().headHint()));
        wait.run(
                follower -> follower.standing().isKnown() && follower.standing().reached() >= wait.target,
                timeout,
                follower -> follower.standing().refusals() != null
                        && context.journal()
                                .backends()
                                .refusals(follower.backend().name(), commit.first(), commit.last())
                                .isPresent());
    }

    /** Waits until the back ends in use, asked afresh, have all earlier writes. */
    void sync(Duration timeout) {
        var wait = new Wait(context.journal().headHint());
        if (timeout.compareTo(TO_ANSWER) < 0) {
            until(
                    context,
                    () -> wait.pending(follower -> wait.isFresh(follower)
                                    || follower.standing().reached() < wait.target)
                            .isEmpty(),
                    TO_ANSWER);
        }
        wait.run(
                wait::isFreshAndThere,
                timeout,
                follower -> follower.standing().refusals() != null
                        || !follower.known().mismatch().isEmpty());
    }

    /** Waits for those of some back ends that are working to catch up, and complains of none. */
    void settle(Predicate<Follower> which, Duration timeout) {
        var wait = new Wait(context.journal().headHint());
        until(
                context,
                () -> wait.pending(follower -> !which.test(follower)
                                || wait.isFreshAndThere(follower)
                                || follower.link().silence().isPresent()
                                || (wait.isFresh(follower) && !follower.isWorking()))
                        .isEmpty(),
                timeout);
    }

    static boolean until(Context context, BooleanSupplier condition, Duration timeout) {
        long start = System.nanoTime();
        try {
            while (true) {
                Duration left = timeout.minusNanos(System.nanoTime() - start);
                boolean lastLook = left.compareTo(LOOK_AGAIN) <= 0;
                if (context.progress().await(condition, lastLook ? left : LOOK_AGAIN)) {
                    return true;
                }
                if (lastLook) {
                    return false;
                }
            }
        } catch (InterruptedException e) {
            throw Threads.cancelled(e);
        }
    }

    private final class Wait {
        private final long target;
        private final Map<Follower, Long> requests = new HashMap<>();

        Wait(long target) {
            this.target = target;
        }

        /**
         * Waits until each back end has arrived or is in conflict.
         *
         * @param lacking tells of a back end that has arrived whether it falls short all the same
         */
        void run(Predicate<Follower> arrived, Duration timeout, Predicate<Follower> lacking) {
            until(
                    context,
                    () -> pending(arrived.or(follower ->
                                    isFresh(follower) && follower.standing().isInConflict()))
                            .isEmpty(),
                    timeout);
            if (backends.isClosed()) {
                throw new StorageException("the store is closed");
            }
            List<BackendStatus> behind = inUse().filter(arrived.negate().or(lacking))
                    .map(follower -> backends.status(follower.known()))
                    .toList();
            if (!behind.isEmpty()) {
                throw new NotInSyncException(behind);
            }
        }

        /** Returns those that are not done, having asked each of them for a round. */
        List<Follower> pending(Predicate<Follower> done) {
            List<Follower> pending = inUse().filter(done.negate()).toList();
            pending.forEach(follower ->
                    requests.computeIfAbsent(follower, asked -> asked.pace().request()));
            return pending;
        }

        boolean isFresh(Follower follower) {
            return follower.standing().answered() >= requests.getOrDefault(follower, Long.MAX_VALUE);
        }

        boolean isFreshAndThere(Follower follower) {
            Standing standing = follower.standing();
            return isFresh(follower) && standing.trouble() == null && standing.reached() >= target;
        }

        private Stream<Follower> inUse() {
            return backends.followers().stream()
                    .filter(follower ->
                            !follower.pace().isStopped() && follower.known().used());
        }
    }
}
