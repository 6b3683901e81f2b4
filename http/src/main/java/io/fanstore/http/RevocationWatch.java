package io.fanstore.http;

import java.time.Duration;
import org.eclipse.jetty.util.thread.Scheduler;
import org.jspecify.annotations.Nullable;

/**
 * Interrupts a waiting request once its token has been removed. It asks again and again, because the file of tokens may
 * be replaced from outside the host. No data depends on how soon it notices: an answer is checked before it is sent.
 */
final class RevocationWatch {
    private static final Duration INTERVAL = Duration.ofMillis(250);

    private final Thread waiter = Thread.currentThread();
    private final Caller caller;
    private final Scheduler scheduler;
    private boolean ended;
    private @Nullable Problem refusal;
    private Scheduler.@Nullable Task nextCheck;

    private RevocationWatch(Caller caller, Scheduler scheduler) {
        this.caller = caller;
        this.scheduler = scheduler;
    }

    /** Runs a wait on this thread, or throws the problem with the token. No interrupt from the watch outlasts the call. */
    static void during(Runnable wait, Caller caller, Scheduler scheduler) {
        if (!caller.revocable()) {
            wait.run();
            return;
        }
        var watch = new RevocationWatch(caller, scheduler);
        watch.scheduleCheck();
        try {
            wait.run();
        } catch (RuntimeException e) {
            throw watch.causeOf(e);
        } finally {
            watch.end();
        }
    }

    private synchronized void scheduleCheck() {
        nextCheck = scheduler.schedule(this::check, INTERVAL);
    }

    private synchronized void check() {
        if (ended) {
            return;
        }
        try {
            caller.requireNotRevoked();
            scheduleCheck();
        } catch (Problem problem) {
            refusal = problem;
            waiter.interrupt();
        }
    }

    private synchronized RuntimeException causeOf(RuntimeException failure) {
        return refusal == null ? failure : refusal;
    }

    private synchronized void end() {
        ended = true;
        if (refusal != null) {
            Thread.interrupted();
        }
        if (nextCheck != null) {
            nextCheck.cancel();
        }
    }
}
