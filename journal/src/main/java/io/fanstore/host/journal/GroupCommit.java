package io.fanstore.host.journal;

import static java.util.Objects.requireNonNull;

import io.fanstore.api.Batch;
import io.fanstore.api.Commit;
import io.fanstore.api.OutcomeUnknownException;
import io.fanstore.api.StorageException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Lets concurrent writers share one commit, with no thread of its own.
 *
 * <p>A writer that finds no commit under way leads one, for itself and for everyone who is waiting. Those who come
 * meanwhile wait, and the first of them leads the next. A lone writer therefore never waits for another thread.
 */
public final class GroupCommit {

    /** One writer's changes, and what came of them. */
    public static final class Write {
        private final List<Batch.Step> steps;
        private final Thread writer = Thread.currentThread();
        private @Nullable Commit commit;
        private @Nullable StorageException failure;
        private volatile Turn turn = Turn.WAIT;

        private Write(List<Batch.Step> steps) {
            this.steps = steps;
        }

        public List<Batch.Step> steps() {
            return steps;
        }

        /** Takes effect only if the group's commit succeeds. */
        public void accept(Commit commit) {
            this.commit = commit;
        }

        public void refuse(StorageException failure) {
            this.failure = failure;
        }

        private void wake(Turn turn) {
            this.turn = turn;
            if (!writer.equals(Thread.currentThread())) {
                LockSupport.unpark(writer);
            }
        }
    }

    private enum Turn {
        WAIT,
        LEAD,
        DONE
    }

    private final Consumer<List<Write>> committer;
    private List<Write> waiting = new ArrayList<>();
    private boolean led;

    /** The committer accepts or refuses each write of a group, or throws to fail them all. */
    public GroupCommit(Consumer<List<Write>> committer) {
        this.committer = committer;
    }

    /** Returns once the changes are on disk. An interrupt is kept for later, since the outcome must be known. */
    public Commit write(List<Batch.Step> steps) {
        var write = new Write(steps);
        join(write);
        boolean interrupted = false;
        while (write.turn == Turn.WAIT) {
            LockSupport.park(this);
            interrupted |= Thread.interrupted();
        }
        if (write.turn == Turn.LEAD) {
            lead();
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        if (write.failure != null) {
            throw write.failure;
        }
        return requireNonNull(write.commit);
    }

    private synchronized void join(Write write) {
        waiting.add(write);
        if (!led) {
            led = true;
            write.turn = Turn.LEAD;
        }
    }

    private void lead() {
        List<Write> group = takeWaiting();
        try {
            committer.accept(group);
        } catch (RuntimeException | Error e) {
            group.forEach(write -> write.refuse(forOneWriter(e)));
        } finally {
            group.forEach(write -> write.wake(Turn.DONE));
            handOver();
        }
    }

    /** Each writer gets an exception of its own. A failure that nobody foresaw may have come after the commit. */
    private static StorageException forOneWriter(Throwable failure) {
        String message = String.valueOf(failure.getMessage());
        if (failure instanceof OutcomeUnknownException) {
            return new OutcomeUnknownException(message, failure);
        }
        return failure instanceof StorageException
                ? new StorageException(message, failure)
                : new OutcomeUnknownException(
                        "the write failed, and may or may not have been made: " + failure, failure);
    }

    private synchronized List<Write> takeWaiting() {
        List<Write> group = waiting;
        waiting = new ArrayList<>();
        return group;
    }

    private synchronized void handOver() {
        led = !waiting.isEmpty();
        if (led) {
            waiting.get(0).wake(Turn.LEAD);
        }
    }
}
