package io.fanstore.host.follow;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.fanstore.api.backend.Entry;
import io.fanstore.host.support.Pager;
import io.fanstore.host.support.Threads;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * The only way to a back end's code. Calls run one at a time on this thread, so whatever they throw, and however long
 * they hang, a caller gets an answer or an IOException in bounded time.
 *
 * <p>A call cannot be forced to end. So the thread of a back end that was replaced may live on, and the thread of its
 * successor makes no call until that one has ended.
 */
final class CallThread implements CopyContent {
    interface Call<T> {
        T on(ScopedConnection connection) throws IOException;
    }

    private record Running(FutureTask<?> task, long since) {
        Duration age() {
            return Duration.ofNanos(System.nanoTime() - since);
        }
    }

    private static final long CHECK_MILLIS = 100;
    private static final String STANDING_BY =
            "it stands by until a call to the instance that it replaces has ended; if that never ends, restart the host";

    private final Backend backend;
    private final ScopedConnection connection;
    private final WriteTally written = new WriteTally(System.nanoTime());
    private final Limits limits;
    private final BlockingQueue<Optional<FutureTask<?>>> queue = new LinkedBlockingQueue<>();
    private final Queue<CallThread> predecessors;
    private final CountDownLatch ended = new CountDownLatch(1);
    private final Thread thread;
    private Runnable afterStandingBy = () -> {};
    private Runnable afterEnd = () -> {};
    private volatile @Nullable Running running;
    private volatile boolean closed;

    CallThread(Backend backend, Limits limits, List<CallThread> predecessors) {
        this.backend = backend;
        this.connection = new ScopedConnection(backend, written);
        this.limits = limits;
        this.predecessors = new ConcurrentLinkedQueue<>(predecessors);
        this.thread = Threads.daemon(
                backend.name() + "-calls",
                this::serve,
                backend.connection().getClass().getClassLoader());
    }

    /** Starts the thread, which runs the first task if it had to wait for a predecessor, and the second when it ends. */
    void start(Runnable afterStandingBy, Runnable afterEnd) {
        this.afterStandingBy = afterStandingBy;
        this.afterEnd = afterEnd;
        thread.start();
    }

    Backend backend() {
        return backend;
    }

    /** Returns what the calls have written. */
    WriteTally written() {
        return written;
    }

    <T> T call(Call<T> call) throws IOException, InterruptedException {
        return call(call, limits.deadline());
    }

    /** Makes a call, and interrupts it if it runs past the deadline. */
    <T> T call(Call<T> call, Duration deadline) throws IOException, InterruptedException {
        var task = new FutureTask<>(() -> requireNonNull(call.on(connection), "the back end returned null"));
        Optional<FutureTask<?>> queued = Optional.of(task);
        queue.add(queued);
        try {
            while (true) {
                try {
                    return task.get(CHECK_MILLIS, MILLISECONDS);
                } catch (TimeoutException stillWaiting) {
                    checkOn(task, deadline);
                }
            }
        } catch (ExecutionException e) {
            throw e.getCause() instanceof IOException failure
                    ? failure
                    : new IOException(String.valueOf(e.getCause()), e.getCause());
        } finally {
            queue.remove(queued);
        }
    }

    @Override
    public List<String> keptCollections() {
        return backend.collections();
    }

    @Override
    public Set<String> collections() throws IOException, InterruptedException {
        return call(ScopedConnection::collections);
    }

    @Override
    public Pager<Entry> entries(String collection) {
        return new Pager<>(from -> call(copy -> List.copyOf(copy.scan(collection, from, Pager.PAGE))), Entry::key, "");
    }

    /** Returns why no call can be made now, if an earlier one is taking too long. */
    Optional<String> whyStuck() {
        if (isStandingBy()) {
            return Optional.of(STANDING_BY);
        }
        Running now = running;
        return now != null && now.age().compareTo(limits.patience()) > 0 ? Optional.of(silence(now)) : Optional.empty();
    }

    /** Tells whether a thread is inside the back end's code. */
    boolean isInCall() {
        return running != null;
    }

    /** Lets no further call begin. */
    void close() {
        closed = true;
        queue.add(Optional.empty());
    }

    /** Waits until a time for the call under way to end. If it has not, it is interrupted, and may still go on. */
    void awaitClosed(long deadline) {
        Threads.join(thread, deadline);
        thread.interrupt();
        Threads.join(thread, System.nanoTime() + MILLISECONDS.toNanos(CHECK_MILLIS));
    }

    private boolean isStandingBy() {
        return predecessors.stream().anyMatch(predecessor -> predecessor.ended.getCount() > 0);
    }

    private void checkOn(FutureTask<?> task, Duration deadline) throws IOException {
        if (closed) {
            throw new IOException("the back end was removed");
        }
        if (isStandingBy()) {
            throw new IOException(STANDING_BY);
        }
        Running now = running;
        if (now != null && now.age().compareTo(now.task().equals(task) ? deadline : limits.patience()) > 0) {
            task.cancel(true);
            throw new IOException(silence(now));
        }
    }

    private static String silence(Running running) {
        return "it has not answered for " + running.age().toSeconds() + " s";
    }

    private void serve() {
        try {
            while (!closed) {
                try {
                    awaitPredecessors();
                    queue.take().ifPresent(this::run);
                } catch (InterruptedException meantForACallThatHasEnded) {
                    // Only closing ends this thread.
                }
            }
            connection.letGo();
        } finally {
            ended.countDown();
            afterEnd.run();
        }
    }

    private void awaitPredecessors() throws InterruptedException {
        for (CallThread next = predecessors.peek(); next != null && !closed; next = predecessors.peek()) {
            if (next.ended.await(CHECK_MILLIS, MILLISECONDS)) {
                predecessors.remove();
                afterStandingBy.run();
            }
        }
    }

    private void run(FutureTask<?> task) {
        running = new Running(task, System.nanoTime());
        if (!closed) {
            task.run();
        }
        running = null;
    }
}
