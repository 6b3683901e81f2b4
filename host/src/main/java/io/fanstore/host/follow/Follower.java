package io.fanstore.host.follow;

import io.fanstore.api.Position;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.host.journal.KnownBackend;
import io.fanstore.host.support.Threads;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;

/**
 * Keeps one back end's copy equal to the journal, on a thread of its own. It makes one {@link Attempt} after another,
 * holds no changes between them, and after any failure tries again for ever.
 */
final class Follower {
    /** Salvage may read and rewrite the whole copy in one call. */
    private static final Duration SALVAGE_DEADLINE = Duration.ofHours(1);

    private final Backend backend;
    private final Context context;
    private final CallThread calls;
    private final Pace pace;
    private final Thread thread;
    private final AtomicLong failures = new AtomicLong();

    /** Grows at each {@link #reset}. An attempt that began in an earlier generation is out of date. */
    private volatile long generation;

    private volatile FollowerState state;

    Follower(CallThread calls, Context context) {
        this.backend = calls.backend();
        this.context = context;
        this.calls = calls;
        this.pace = new Pace(context.limits());
        this.thread = Threads.daemon(backend.name() + "-follower", this::run, null);
        this.state = new FollowerState.Starting(known().position().sequence());
    }

    void start() {
        thread.start();
    }

    /** Lets no further call begin. */
    void stop() {
        pace.stop();
        calls.close();
        thread.interrupt();
    }

    void awaitStopped(long deadline) {
        calls.awaitClosed(deadline);
        Threads.join(thread, deadline);
    }

    Backend backend() {
        return backend;
    }

    CallThread calls() {
        return calls;
    }

    Pace pace() {
        return pace;
    }

    FollowerState state() {
        return state;
    }

    long generation() {
        return generation;
    }

    long failures() {
        return failures.get();
    }

    KnownBackend known() {
        return context.known().get(backend.name());
    }

    boolean isInUse() {
        return context.known().isInUse(backend.name());
    }

    /** Tells whether the back end answers and takes what it is given. */
    boolean isWorking() {
        FollowerState now = state;
        return !(now instanceof FollowerState.Failing || now instanceof FollowerState.Conflict)
                && calls.whyStuck().isEmpty();
    }

    /** Tells whether the copy lacks writes, and its budget is why. */
    boolean isResting() {
        return pace.isOverBudget() && isWorking() && backlog() == Pace.Backlog.SOME;
    }

    /** Has the back end put its damage aside and take a position, which is worked out while no other call can run. */
    void salvage(CallThread.Call<Position> position) throws IOException, InterruptedException {
        try {
            calls.call(
                    connection -> {
                        Position given = position.on(connection);
                        try {
                            connection.salvage(given);
                        } finally {
                            // Done on the thread of the calls, so that no page of an earlier round can follow.
                            reset();
                        }
                        return given;
                    },
                    SALVAGE_DEADLINE);
        } finally {
            pace.request();
        }
    }

    /** Forgets how far the copy has come, and calls off the attempt that is under way. */
    synchronized void reset() {
        generation++;
        if (!pace.isStopped()) {
            state = state.reset();
            context.known().note(backend.name(), known -> known.withPosition(Position.NONE));
        }
    }

    /** Changes the state, and what is known of the back end with it, unless the attempt that asks is out of date. */
    void publish(long ofGeneration, UnaryOperator<FollowerState> transition, UnaryOperator<KnownBackend> note) {
        synchronized (this) {
            if (generation != ofGeneration || pace.isStopped()) {
                return;
            }
            state = transition.apply(state);
            context.known().note(backend.name(), note);
        }
        context.progress().signal();
    }

    private void run() {
        var attempt = new Attempt(this, context);
        var plan = new RestPlan(backend.pace(), context.limits(), System.nanoTime());
        try {
            while (!pace.isStopped()) {
                long began = System.nanoTime();
                long reachedBefore = state.reached();
                long writtenBefore = calls.written().total();
                Attempt.Result result = make(attempt);
                if (result == Attempt.Result.CALLED_OFF) {
                    pace.request();
                    pace.restAfterFailure();
                } else if (!isInUse()) {
                    // Even asking for a position may touch the copy, which an operator may be replacing.
                    pace.restUntilAsked();
                } else if (result == Attempt.Result.FAILED) {
                    pace.restAfterFailure();
                } else {
                    RestPlan.Cost cost =
                            costOfRound(reachedBefore, calls.written().total() - writtenBefore);
                    pace.restAfterSuccess(plan.after(began, System.nanoTime(), cost), this::backlog);
                }
            }
        } catch (InterruptedException stopping) {
            // The thread's work is done.
        }
    }

    private Attempt.Result make(Attempt attempt) throws InterruptedException {
        long request = pace.begin();
        Attempt.Result result;
        try {
            result = attempt.make();
        } catch (IOException | RuntimeException | Error e) {
            result = Attempt.Result.FAILED;
            if (!pace.isStopped()) {
                fail(e);
            }
        }
        if (result == Attempt.Result.DONE || result == Attempt.Result.FAILED) {
            pace.answer(request);
            context.progress().signal();
        }
        return result;
    }

    /** A failure is shown even if its attempt is out of date, as it is when a salvage fails. */
    private void fail(Throwable failure) {
        String reason = Reasons.withAdvice(failure, backend.name());
        failures.incrementAndGet();
        if (!(state instanceof FollowerState.Failing)) {
            context.log().log(Level.WARNING, backend.name() + " is failing: " + reason, failure);
        }
        synchronized (this) {
            state = state.failed(reason, failure instanceof DamagedCopyException);
        }
    }

    /** A back-fill and a round that someone waited for could not be put off, so they do not count against the budget. */
    private RestPlan.Cost costOfRound(long reachedBefore, long bytes) {
        return reachedBefore == 0 || pace.wasWaitedFor()
                ? RestPlan.Cost.FREE
                : new RestPlan.Cost(bytes, backend.isArchive() && state.reached() != reachedBefore);
    }

    private Pace.Backlog backlog() {
        FollowerState now = state;
        long changes = context.journal().headHint() - now.reached();
        if (changes <= 0 || now instanceof FollowerState.Conflict || !isInUse()) {
            return Pace.Backlog.NONE;
        }
        // The other half of the tombstones is for the changes that come while the round runs.
        boolean mayWait = changes < context.limits().tombstonesHeld() / 2;
        return mayWait && now instanceof FollowerState.Following ? Pace.Backlog.SOME : Pace.Backlog.URGENT;
    }
}
