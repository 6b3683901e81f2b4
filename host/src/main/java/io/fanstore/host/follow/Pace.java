package io.fanstore.host.follow;

import io.fanstore.host.support.Signal;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;

/**
 * Holds a follower between its attempts, for as long as its {@link RestPlan} says, and lets other threads end that.
 *
 * <p>Whoever waits for the back end makes a {@link #request}, which ends any rest. Whoever only wants its state makes an
 * {@link #inquire inquiry}, which ends any but a rest for the budget. Both are numbers that only grow, so one that comes
 * during an attempt is still there when the next rest would begin.
 */
final class Pace {

    /** How much a copy lacks. */
    enum Backlog {
        NONE,
        SOME,
        /** It is not known, or so large that tombstones which the copy needs could be dropped during a longer rest. */
        URGENT
    }

    /** What a follower knows of its backlog without asking anyone. */
    interface BacklogGauge {
        Backlog read();
    }

    private final Limits limits;
    private final Signal signal = new Signal();

    /** Counts requests and inquiries together. */
    private final AtomicLong asked = new AtomicLong();

    private final AtomicLong latestRequest = new AtomicLong();
    private volatile boolean idle;
    private volatile boolean stopped;
    private volatile boolean overBudget;
    private volatile long answered;
    private long served;
    private long servedBefore;
    private Duration backOff = Duration.ZERO;

    Pace(Limits limits) {
        this.limits = limits;
    }

    /** Asks for a round that begins after this moment, and returns the number that {@link #begin} will reach for it. */
    long request() {
        long number = asked.incrementAndGet();
        latestRequest.accumulateAndGet(number, Math::max);
        signal.signal();
        return number;
    }

    /** As {@link #request}, but a follower that is {@link #isOverBudget over its budget} answers only after its rest. */
    long inquire() {
        long number = asked.incrementAndGet();
        signal.signal();
        return number;
    }

    /** Says that the journal has grown. */
    void nudge() {
        if (idle) {
            signal.signal();
        }
    }

    void stop() {
        stopped = true;
        signal.signal();
    }

    boolean isStopped() {
        return stopped;
    }

    /** Tells whether the budget holds back the next round, or held back the one that is under way for its whole rest. */
    boolean isOverBudget() {
        return overBudget;
    }

    /** Returns the latest request or inquiry, which the attempt that now begins will answer. */
    long begin() {
        servedBefore = served;
        served = asked.get();
        return served;
    }

    /** Tells whether the latest attempt began for a request, or one came while it ran. */
    boolean wasWaitedFor() {
        return latestRequest.get() > servedBefore;
    }

    /** Says that the attempt which began with this request has ended, and that the follower's state shows how. */
    void answer(long request) {
        answered = request;
    }

    long answered() {
        return answered;
    }

    /**
     * Pauses, waits until there is work, and then until the last round is paid for. With no work it returns after a while
     * all the same, so that the copy is asked for its position.
     */
    void restAfterSuccess(RestPlan.Rest rest, BacklogGauge backlog) throws InterruptedException {
        backOff = Duration.ZERO;
        overBudget = rest.paidAt() - System.nanoTime() > 0;
        signal.await(this::isAsked, rest.pause());
        idle = true;
        signal.await(() -> isAsked() || backlog.read() != Backlog.NONE, limits.poll());
        idle = false;
        // Writers do not wake a follower that rests, so it looks at its backlog now and then.
        long betweenLooks = limits.poll().toNanos() / 5;
        BooleanSupplier isOver = () -> isRequested() || backlog.read() != Backlog.SOME;
        long left = rest.paidAt() - System.nanoTime();
        while (left > 0 && !signal.await(isOver, Duration.ofNanos(Math.min(left, betweenLooks)))) {
            left = rest.paidAt() - System.nanoTime();
        }
        if (left > 0) {
            overBudget = false;
        }
    }

    void restAfterFailure() throws InterruptedException {
        overBudget = false;
        Duration doubled = Collections.max(List.of(backOff.multipliedBy(2), limits.firstRetry()));
        backOff = Collections.min(List.of(doubled, limits.poll()));
        signal.await(this::isStopped, limits.firstRetry());
        signal.await(this::isAsked, backOff.minus(limits.firstRetry()));
    }

    void restUntilAsked() throws InterruptedException {
        overBudget = false;
        signal.await(this::isAsked, Signal.FOREVER);
    }

    private boolean isAsked() {
        return stopped || asked.get() > served;
    }

    private boolean isRequested() {
        return stopped || latestRequest.get() > served;
    }
}
