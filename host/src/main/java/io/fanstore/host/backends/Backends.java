package io.fanstore.host.backends;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.StorageException;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.JournalRecovery;
import io.fanstore.host.journal.KnownBackend;
import java.lang.System.Logger.Level;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * The back ends of one store as they come and go, with a follower for each name.
 *
 * <p>A replacement may arrive before its predecessor leaves. It then stands by, so that a copy never has two writers.
 */
public final class Backends implements AutoCloseable {

    private final Context context;
    private final Map<String, Follower> followers = new ConcurrentHashMap<>();
    private final List<Backend> standingBy = new CopyOnWriteArrayList<>();
    private volatile boolean autoUse = true;
    private boolean closed;

    public Backends(Journal journal, Limits limits, System.Logger log) {
        var roster = new Roster(journal);
        context =
                new Context(journal, roster, new Housekeeper(journal, roster, limits, log), new Signal(), limits, log);
        journal.onCommit(
                () -> followers.values().forEach(follower -> follower.pace().nudge()));
        context.housekeeper().start();
    }

    /** Says whether a back end that is seen for the first time is used without being asked for. */
    public void autoUse(boolean autoUse) {
        this.autoUse = autoUse;
    }

    /** Begins to follow a back end. Never waits for it. */
    public synchronized void attach(Backend backend) {
        if (closed) {
            return;
        }
        if (followers.containsKey(backend.name())) {
            standingBy.add(backend);
            return;
        }
        context.roster().admit(backend, autoUse);
        var follower = new Follower(backend, context);
        followers.put(backend.name(), follower);
        follower.start();
        context.log().log(Level.INFO, backend.name() + " has arrived");
    }

    /** Stops following a back end, and waits a moment for any call to it to end. */
    @SuppressWarnings("ReferenceEquality") // Two registrations that look alike are still two.
    public void detach(Backend backend) {
        Follower follower;
        synchronized (this) {
            follower = followers.get(backend.name());
            if (standingBy.removeIf(other -> other == backend) || follower == null || follower.backend() != backend) {
                return;
            }
        }
        follower.stop();
        follower.awaitStopped(graceDeadline());
        synchronized (this) {
            followers.remove(backend.name(), follower);
            context.log().log(Level.INFO, backend.name() + " has left");
            standingBy.stream()
                    .filter(other -> other.name().equals(backend.name()))
                    .findFirst()
                    .ifPresent(next -> {
                        standingBy.removeIf(other -> other == next);
                        attach(next);
                    });
        }
        context.progress().signal();
    }

    /** Tells whether a back end is kept waiting because another has its name. */
    public boolean isStandingBy(Backend backend) {
        return standingBy.contains(backend);
    }

    public List<BackendStatus> statuses() {
        return context.roster().all().stream().map(this::status).toList();
    }

    public void use(String name, boolean used) {
        context.roster().save(name, known -> known.withUsed(used));
        Follower follower = followers.get(name);
        if (follower != null) {
            long request = follower.pace().request();
            if (!used) {
                // So that the copy is at rest when this returns, and can be backed up.
                Waits.until(
                        context,
                        () -> follower.standing().answered() >= request || !follower.isWorking(),
                        context.limits().patience());
            }
        }
        context.progress().signal();
    }

    /** Drops a back end that is gone for good, and with it its claim on tombstones. Its copy is left alone. */
    public void forget(String name) {
        context.roster().get(name);
        if (followers.containsKey(name)) {
            throw new StorageException(name + " is present: take it out of the deploy folder before you forget it");
        }
        context.roster().forget(name);
        Follower arrivedMeanwhile = followers.get(name);
        if (arrivedMeanwhile != null) {
            context.roster().admit(arrivedMeanwhile.backend(), autoUse);
        }
    }

    @Override
    public void close() {
        List<Follower> leaving;
        synchronized (this) {
            closed = true;
            leaving = List.copyOf(followers.values());
        }
        leaving.forEach(Follower::stop);
        long deadline = graceDeadline();
        leaving.forEach(follower -> follower.awaitStopped(deadline));
        context.progress().signal();
        context.housekeeper().close();
    }

    /** Moves a damaged journal aside. Its numbering goes with it, so no copy is known to have reached any number. */
    void startAfresh() {
        try (JournalRecovery.Draft draft = ((JournalRecovery) context.journal()).draftEmpty()) {
            draft.replace()
                    .ifPresent(aside -> context.log().log(Level.WARNING, "the damaged journal was moved to " + aside));
        }
        context.roster().startAfresh();
        for (Follower follower : followers()) {
            follower.startOver();
            follower.pace().request();
        }
    }

    Context context() {
        return context;
    }

    synchronized boolean isClosed() {
        return closed;
    }

    List<Follower> followers() {
        return followers.values().stream()
                .sorted(Comparator.comparing(follower -> follower.backend().name()))
                .toList();
    }

    /** Returns the follower of a back end that must be present. */
    Follower follower(String name) {
        context.roster().get(name);
        Follower follower = followers.get(name);
        if (follower == null) {
            throw new StorageException(name + " is absent: put its bundle back in the deploy folder");
        }
        return follower;
    }

    BackendStatus status(KnownBackend known) {
        return Statuses.of(known, followers.get(known.name()), context.journal().headHint());
    }

    private long graceDeadline() {
        return System.nanoTime() + context.limits().grace().toNanos();
    }
}
