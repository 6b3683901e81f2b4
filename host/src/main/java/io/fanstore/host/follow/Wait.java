package io.fanstore.host.follow;

import io.fanstore.host.support.Threads;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;

/**
 * One wait for some back ends. It keeps them by name, so a back end that is replaced meanwhile is still waited for. It
 * hurries their followers, and counts only what a back end has confirmed.
 */
final class Wait {
    enum Result {
        ENDED,
        TIMED_OUT
    }

    /** A back end that falls silent signals nothing, so a wait looks again this often. */
    private static final Duration LOOK_AGAIN = Duration.ofMillis(250);

    private final Context context;
    private final Attachments attachments;
    private final List<String> names;
    private final ToLongFunction<Pace> ask;
    private final Map<Follower, Long> requests = new HashMap<>();

    Wait(Context context, Attachments attachments, List<String> names) {
        this(context, attachments, names, Pace::request);
    }

    /** The function asks a follower for an attempt, and returns the number that it will answer. */
    Wait(Context context, Attachments attachments, List<String> names, ToLongFunction<Pace> ask) {
        this.ask = ask;
        this.context = context;
        this.attachments = attachments;
        this.names = names;
    }

    /** Waits until a condition has held of each back end, at one time or another, or until the store is closed. */
    Result until(Predicate<String> condition, Duration timeout) {
        var pending = new ArrayList<>(names);
        BooleanSupplier isOver = () -> {
            pending.removeIf(condition);
            pending.forEach(name -> attachments.follower(name).ifPresent(this::hurry));
            return pending.isEmpty() || attachments.isClosed();
        };
        long start = System.nanoTime();
        try {
            while (true) {
                Duration left = timeout.minusNanos(System.nanoTime() - start);
                boolean isLastLook = left.compareTo(LOOK_AGAIN) <= 0;
                if (context.progress().await(isOver, isLastLook ? left : LOOK_AGAIN)) {
                    return Result.ENDED;
                }
                if (isLastLook) {
                    return Result.TIMED_OUT;
                }
            }
        } catch (InterruptedException e) {
            throw Threads.cancelled(e);
        }
    }

    /** Holds of a back end that is present, and whose follower meets the condition. */
    Predicate<String> present(Predicate<Follower> condition) {
        return name -> attachments.follower(name).filter(condition).isPresent();
    }

    /** Holds of a back end that is absent, or whose follower meets the condition. */
    Predicate<String> absentOr(Predicate<Follower> condition) {
        return present(condition.negate()).negate();
    }

    /** Tells whether a follower has finished an attempt that began after this wait did. */
    boolean hasAnswered(Follower follower) {
        return follower.pace().answered() >= requests.getOrDefault(follower, Long.MAX_VALUE);
    }

    private void hurry(Follower follower) {
        requests.computeIfAbsent(follower, asked -> ask.applyAsLong(asked.pace()));
    }
}
