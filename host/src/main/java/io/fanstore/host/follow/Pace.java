package io.fanstore.host.follow;

import io.fanstore.host.support.Signal;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;

/**
 * Decides when a follower makes its next round.
 *
 * <p>Changes that arrive together share the rewriting of a part, so a follower under load rests between rounds, for
 * several times as long as the last one took. That leaves the disk and the processors to writers, and keeps the lag
 * bounded. Whoever waits for the back end cuts the rest short.
 */
final class Pace {

    private static final int REST_PER_WORK = 9;

    private final Limits limits;
    private final Signal signal = new Signal();
    private final AtomicLong requests = new AtomicLong();
    private volatile boolean idle;
    private volatile boolean stopped;
    private volatile long answered;
    private long served;
    private Duration backOff = Duration.ZERO;

    Pace(Limits limits) {
        this.limits = limits;
    }

    /** Asks for a round that begins after this moment, and returns the number that {@link #begin} will reach for it. */
    long request() {
        long request = requests.incrementAndGet();
        signal.signal();
        return request;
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

    /** Returns the latest request, which the round that now begins will answer. */
    long begin() {
        served = requests.get();
        return served;
    }

    /** Says that the attempt which began with this request has ended, and that the follower's state shows how. */
    void answer(long request) {
        answered = request;
    }

    long answered() {
        return answered;
    }

    /** Rests for a time that follows from the work done, but no less than {@code atLeast}, and then until there is work. */
    void restAfterSuccess(Duration worked, Duration atLeast, BooleanSupplier hasWork) throws InterruptedException {
        backOff = Duration.ZERO;
        signal.await(
                this::isWanted,
                clamp(worked.multipliedBy(REST_PER_WORK), Collections.max(List.of(atLeast, limits.linger()))));
        idle = true;
        signal.await(() -> isWanted() || hasWork.getAsBoolean(), limits.poll());
        idle = false;
    }

    void restAfterFailure() throws InterruptedException {
        backOff = clamp(backOff.multipliedBy(2), limits.firstRetry());
        signal.await(this::isStopped, limits.firstRetry());
        signal.await(this::isWanted, backOff.minus(limits.firstRetry()));
    }

    void restUntilWanted() throws InterruptedException {
        signal.await(this::isWanted, Signal.FOREVER);
    }

    private boolean isWanted() {
        return stopped || requests.get() > served;
    }

    private Duration clamp(Duration pause, Duration least) {
        return Collections.min(List.of(Collections.max(List.of(pause, least)), limits.poll()));
    }
}
