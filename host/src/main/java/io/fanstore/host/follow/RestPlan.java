package io.fanstore.host.follow;

import io.fanstore.host.support.PaceSettings;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Works out how long a follower rests after a round, so that more changes share the next one. It only calculates, from
 * times like those of {@link System#nanoTime}; {@link Pace} does the waiting.
 *
 * <p>A round is paid for with time:
 *
 * <ul>
 *   <li>Its work, with a pause several times as long, up to a few seconds. That leaves the processors to writers.
 *   <li>Its bytes, at the rate of {@code write-budget}.
 *   <li>Each state that an archive keeps, with a few seconds, because in S3 it costs money.
 * </ul>
 *
 * The last two come out of an {@link Allowance} that builds up while the store is quiet, so only a lasting load makes a
 * follower rest for them. Whatever is owed, the next round begins in time to end within {@code max-lag}.
 */
final class RestPlan {

    private static final int PAUSE_PER_WORK = 9;

    /** How many states an archive may keep in advance, beside the one that it is due. */
    private static final int SPARE_STATES = 4;

    /**
     * What a round used.
     *
     * @param bytes that count against the budget
     * @param keptState whether it counts as a state of an archive
     */
    record Cost(long bytes, boolean keptState) {
        static final Cost FREE = new Cost(0, false);
    }

    /**
     * What follows a round.
     *
     * @param pause the least time until the next attempt
     * @param paidAt the time until which the next round waits for the budget; it has usually passed
     */
    record Rest(Duration pause, long paidAt) {}

    private final Limits limits;
    private final long writeBudget;
    private final long maxLag;
    private final Allowance forBytes;
    private final Allowance forStates;
    private final RecentRounds recentRounds;

    RestPlan(PaceSettings settings, Limits limits, long now) {
        this.limits = limits;
        this.writeBudget = settings.writeBudget();
        this.maxLag = settings.maxLag().toNanos();
        this.forBytes = new Allowance(maxLag, now);
        this.forStates = new Allowance(SPARE_STATES * limits.poll().toNanos(), now);
        this.recentRounds = new RecentRounds(2 * maxLag);
    }

    /** Counts an attempt that succeeded, and returns the rest that follows it. */
    Rest after(long began, long ended, Cost cost) {
        long took = ended - began;
        recentRounds.add(took, ended);
        // The copy may lack a write from just after this round began, and has it when the next round ends.
        // So the next round must begin by this time, if it takes as long as the slowest recent one.
        long latest = began + maxLag - recentRounds.slowest();
        long bytesPaidAt = forBytes.spend((long) (1e9 * cost.bytes() / writeBudget), began, latest);
        long statesPaidAt = payForState(cost.keptState(), began, latest);
        long longestPause = Math.min(limits.poll().toNanos(), maxLag / 4);
        long pause = Math.min(Math.max(PAUSE_PER_WORK * took, limits.linger().toNanos()), longestPause);
        // The pause is shortened to keep within max-lag, unless it is too late for that already.
        if (latest - ended > 0) {
            pause = Math.min(pause, latest - ended);
        }
        return new Rest(Duration.ofNanos(Math.max(pause, statesPaidAt - ended)), bytesPaidAt);
    }

    /** Returns when an archive may keep its next state. Pauses that were cut short are not made up for later. */
    private long payForState(boolean keptState, long began, long latest) {
        long price = limits.poll().toNanos();
        return forStates.spend(keptState ? price : 0, began, began + Math.min(price, latest - began));
    }

    /** Remembers for a while how long rounds took. */
    private static final class RecentRounds {
        private record Timing(long took, long ended) {}

        private final long memory;

        /** Oldest first. A round is dropped once a later one has been as slow, so the first is the slowest. */
        private final Deque<Timing> rounds = new ArrayDeque<>();

        RecentRounds(long memory) {
            this.memory = memory;
        }

        void add(long took, long ended) {
            rounds.removeIf(round -> round.took() <= took || ended - round.ended() > memory);
            rounds.addLast(new Timing(took, ended));
        }

        long slowest() {
            return rounds.getFirst().took();
        }
    }

    /** Time that is saved up, to a limit, and may be overdrawn. */
    private static final class Allowance {
        private final long limit;

        /** When the balance was zero, or will be again. */
        private long zeroAt;

        Allowance(long limit, long now) {
            this.limit = limit;
            this.zeroAt = now - limit;
        }

        /**
         * Takes a price out, and returns when the balance is zero. No price is above the limit, so a full allowance pays
         * for any one round. What would still be owed at {@code latest} is forgiven.
         */
        long spend(long price, long now, long latest) {
            long balance = Math.min(now - zeroAt, limit) - Math.min(price, limit);
            long greatestDebt = Math.max(0, latest - now);
            zeroAt = now - Math.max(balance, -greatestDebt);
            return zeroAt;
        }
    }
}
