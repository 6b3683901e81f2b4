package io.fanstore.host.follow;

import io.fanstore.api.StorageException;
import java.lang.System.Logger.Level;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * The back ends that are present, with a follower for each name.
 *
 * <p>A copy never has two writers. A replacement that arrives before its predecessor has left waits here, and one that
 * arrives while its predecessor is still in a call waits in its {@link CallThread}.
 */
@SuppressWarnings("ReferenceEquality") // Two registrations that look alike are still two.
final class Attachments {
    private final Context context;
    private final Map<String, Follower> followers = new ConcurrentHashMap<>();
    private final List<Backend> waiting = new CopyOnWriteArrayList<>();

    /** Every thread that may be inside a back end's code, including those of back ends that have left. */
    private final Set<CallThread> callThreads;

    private volatile boolean autoUse = true;
    private volatile boolean closed;

    Attachments(Context context) {
        this(context, ConcurrentHashMap.newKeySet());
    }

    private Attachments(Context context, Set<CallThread> callThreads) {
        this.context = context;
        this.callThreads = callThreads;
    }

    /** Returns another set of attachments. A back end that goes from one to the other still never has two calls at once. */
    Attachments beside(Context other) {
        return new Attachments(other, callThreads);
    }

    boolean autoUse() {
        return autoUse;
    }

    void autoUse(boolean autoUse) {
        this.autoUse = autoUse;
    }

    synchronized void attach(Backend backend) {
        waiting.add(backend);
        startWhoeverCan();
    }

    /** Stops following a back end, and waits a moment for any call to it to end. A successor takes over with no gap. */
    void detach(Backend backend, Optional<Backend> successor) {
        Follower follower;
        synchronized (this) {
            follower = followers.get(backend.name());
            waiting.removeIf(other -> other == backend);
            if (follower == null || follower.backend() != backend) {
                successor.ifPresent(this::attach);
                return;
            }
            successor.ifPresent(next -> waiting.add(0, next));
            follower.stop();
        }
        follower.awaitStopped(graceDeadline());
        synchronized (this) {
            context.log().log(Level.INFO, backend.name() + " has left");
            startWhoeverCan(follower);
            followers.remove(backend.name(), follower);
        }
        context.progress().signal();
    }

    private void startWhoeverCan(Follower... gone) {
        for (Backend backend : waiting) {
            boolean isFree = followers.values().stream()
                    .filter(follower -> !List.of(gone).contains(follower))
                    .noneMatch(follower -> follower.backend().clashesWith(backend));
            if (isFree && !closed) {
                start(backend);
                waiting.removeIf(other -> other == backend);
            }
        }
    }

    private void start(Backend backend) {
        context.known().add(backend, autoUse);
        List<CallThread> predecessors = callThreads.stream()
                .filter(other -> other.backend().clashesWith(backend))
                .toList();
        var calls = new CallThread(backend, context.limits(), predecessors);
        var follower = new Follower(calls, context);
        callThreads.add(calls);
        followers.put(backend.name(), follower);
        calls.start(follower.pace()::request, () -> callThreads.remove(calls));
        follower.start();
        context.log().log(Level.INFO, backend.name() + " has arrived");
    }

    /** Forgets a back end, in one step with making sure that it is not present. */
    synchronized void forget(String name) {
        context.known().get(name);
        if (followers.containsKey(name)) {
            throw new StorageException(name + " is present: take it out of the deploy folder before you forget it");
        }
        context.known().remove(name);
    }

    /** Tells the followers that the journal has grown. */
    void nudgeAll() {
        followers.values().forEach(follower -> follower.pace().nudge());
    }

    Optional<Follower> follower(String name) {
        return Optional.ofNullable(followers.get(name));
    }

    List<Follower> followers() {
        return followers.values().stream()
                .sorted(Comparator.comparing(follower -> follower.backend().name()))
                .toList();
    }

    /** Tells whether a back end of this name is being followed, or is about to be. */
    boolean isPresent(String name) {
        return waiting.stream().anyMatch(backend -> backend.name().equals(name)) || isFollowed(name);
    }

    /** Tells whether a back end is kept waiting because another, which is not on its way out, has its name. */
    boolean isStandingBy(Backend backend) {
        return waiting.contains(backend)
                && follower(backend.name())
                        .filter(other ->
                                other.backend() != backend && !other.pace().isStopped())
                        .isPresent();
    }

    /** Tells whether a thread is inside the code of a back end of this name, even of one that has left. */
    boolean isInCall(String name) {
        return callThreads.stream().anyMatch(calls -> calls.backend().name().equals(name) && calls.isInCall());
    }

    /** Tells whether a back end of this name that was attached under a lease still has its thread. */
    boolean isBusyWith(String name) {
        return callThreads.stream()
                .anyMatch(calls -> calls.backend().name().equals(name)
                        && calls.backend().lease().isPresent());
    }

    boolean isClosed() {
        return closed;
    }

    void close() {
        synchronized (this) {
            closed = true;
        }
        List<Follower> leaving = followers();
        leaving.forEach(Follower::stop);
        long deadline = graceDeadline();
        leaving.forEach(follower -> follower.awaitStopped(deadline));
        context.progress().signal();
    }

    private boolean isFollowed(String name) {
        return follower(name).filter(follower -> !follower.pace().isStopped()).isPresent();
    }

    private long graceDeadline() {
        return System.nanoTime() + context.limits().grace().toNanos();
    }
}
