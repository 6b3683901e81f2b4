package io.fanstore.host.follow;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Commit;
import io.fanstore.api.NotInSyncException;
import io.fanstore.api.StorageException;
import io.fanstore.host.home.Home;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.KnownBackend;
import io.fanstore.host.journal.Positions;
import io.fanstore.host.support.Signal;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/** All back ends of one store, as they come and go. This is the way in to this package. */
public final class Followers implements AutoCloseable {
    private final Context context;
    private final Attachments attachments;
    private final Statuses statuses;
    private final Waits waits;

    public Followers(Journal journal, JournalPermit permit, Home home, Limits limits, System.Logger log) {
        var known = new KnownBackends(journal.backends(), home, log);
        var housekeeper = new Housekeeper(journal, permit, known, limits, log);
        this.context = new Context(journal, permit, home, known, housekeeper, new Signal(), limits, log);
        this.attachments = new Attachments(context);
        this.statuses = new Statuses(context, attachments);
        this.waits = new Waits(context, attachments, statuses);
        try {
            if (permit.whyNotToFollow().isEmpty()) {
                known.load();
            }
        } catch (StorageException unusable) {
            // Every read and write says so, and the back ends must come up for the journal to be restored from one.
        }
        journal.onCommit(attachments::nudgeAll);
        housekeeper.start();
    }

    /** Says whether a back end that is seen for the first time is used without being asked for. */
    public void autoUse(boolean autoUse) {
        attachments.autoUse(autoUse);
    }

    public void explainAbsencesBy(AbsenceCauses causes) {
        statuses.explainAbsencesBy(causes);
    }

    /** Has a task run about once a second, and once more at the end. */
    public void addChore(Runnable chore) {
        context.housekeeper().addChore(chore);
    }

    /** Begins to follow a back end. Never waits for it. */
    public void attach(Backend backend) {
        attachments.attach(backend);
    }

    /** Stops following a back end, and waits a moment for any call to it to end. */
    public void detach(Backend backend) {
        attachments.detach(backend, Optional.empty());
    }

    /** Detaches one back end and attaches another, so that no wait finds the name absent in between. */
    public void replace(Backend backend, Backend successor) {
        attachments.detach(backend, Optional.of(successor));
    }

    /** Tells whether a back end is kept waiting because another has its name. */
    public boolean isStandingBy(Backend backend) {
        return attachments.isStandingBy(backend);
    }

    public List<BackendStatus> statuses() {
        long head = statuses.head();
        return context.known().all().stream()
                .map(known -> statuses.of(known, head))
                .toList();
    }

    /** Returns the copy of a back end that must be present. */
    public FollowedCopy copy(String name) {
        KnownBackend known = context.known().get(name);
        return attachments
                .follower(name)
                .map(this::copyOf)
                .orElseThrow(() -> new StorageException(statuses.causeOfAbsence(known)
                        .map(cause -> name + " is not running: " + cause)
                        .orElse(name + " is absent: put its bundle back in the deploy folder")));
    }

    /** Returns the copies of the back ends that are present, by name. */
    public List<FollowedCopy> copies() {
        return attachments.followers().stream().map(this::copyOf).toList();
    }

    /** Tells whether a back end, present or not, was last seen following the journal's store. */
    public boolean isKnownCopy(String name) {
        return context.known()
                .find(name)
                .filter(known -> Positions.ofSameStore(context.journal().head(), known.position()))
                .isPresent();
    }

    public void use(String name) {
        context.known().choose(name, true);
        attachments.follower(name).ifPresent(follower -> follower.pace().request());
        context.progress().signal();
    }

    /**
     * Lets a back end catch up if it can, stops writing to it, and waits for its last call to end.
     *
     * @return what the copy lacks of the earlier writes, if it was not able to catch up
     * @throws StorageException if the time ran out; the back end is unused all the same
     */
    public Optional<String> unuse(String name, Duration timeout) {
        long start = System.nanoTime();
        long head = statuses.head();
        Wait.Result caughtUp = context.known().get(name).used()
                ? waits.catchUp(List.of(name), follower -> false, timeout)
                : Wait.Result.ENDED;
        KnownBackend before = context.known().get(name);
        Optional<String> whyBehind = statuses.shortfall(before, head, collection -> true);
        context.known().choose(name, false);
        context.progress().signal();
        Duration left = Collections.max(List.of(
                timeout.minusNanos(System.nanoTime() - start), context.limits().grace()));
        if (waits.rest(name, left) == Wait.Result.TIMED_OUT) {
            throw new StorageException(
                    name + " is unused, but a call to it has not ended, and may still write to its copy: run unuse "
                            + name + " again to wait for that");
        }
        Optional<String> shortfall = statuses.shortfall(context.known().get(name), head, collection -> true)
                .map(now -> caughtUp == Wait.Result.TIMED_OUT ? now : whyBehind.orElse(now));
        if (caughtUp == Wait.Result.TIMED_OUT && shortfall.isPresent()) {
            throw new StorageException("the time ran out, and " + shortfall.get());
        }
        return shortfall.or(() -> whyUnchecked(name).map(cause -> Reasons.notKnownToBeComplete(name, cause)));
    }

    /** A lag of 0 means nothing if the copy or the journal cannot be asked where it is. */
    private Optional<String> whyUnchecked(String name) {
        if (attachments.follower(name).map(Follower::state).orElse(null) instanceof FollowerState.Failing failing) {
            return Optional.of(failing.reason());
        }
        try {
            return context.permit().whyNotToFollow();
        } catch (StorageException journalCannotBeOpened) {
            return Optional.of(Reasons.of(journalCannotBeOpened));
        }
    }

    /** Drops a back end that is gone for good, and with it its claim on tombstones. Its copy is left alone. */
    public void forget(String name) {
        context.permit().whyNotToFollow().ifPresent(reason -> {
            throw new StorageException(reason);
        });
        context.known().load();
        attachments.forget(name);
        context.progress().signal();
        context.known().save();
    }

    /** Waits until the back ends in use have one write, or throws {@link NotInSyncException}. */
    public void await(Commit commit, Duration timeout) {
        waits.await(commit, timeout);
    }

    /** Waits until the back ends in use have all earlier writes, or throws {@link NotInSyncException}. */
    public void sync(Duration timeout) {
        waits.sync(timeout);
    }

    /** Gives the back ends that are in use and working some time to catch up. It promises nothing. */
    public void settle(Duration timeout) {
        waits.settle(
                attachments.followers().stream()
                        .filter(Follower::isInUse)
                        .map(follower -> follower.backend().name())
                        .toList(),
                timeout);
    }

    /** Waits until each back end has said what its copy holds, or is failing. */
    public void awaitFirstAnswers() {
        waits.firstAnswers();
    }

    /** Keeps the tombstones of all changes that are yet to come. */
    public Hold holdFromHead() {
        return context.housekeeper().holdFromHead();
    }

    /** Has every follower find out anew where its copy is, because another journal has come into force. */
    public void journalReplaced() {
        context.known().journalReplaced();
        attachments.followers().forEach(Follower::reset);
    }

    /** Does the housekeeping now, rather than within the second. */
    public void tidy() {
        context.housekeeper().tidy();
    }

    @Override
    public void close() {
        attachments.close();
        context.housekeeper().close();
    }

    private FollowedCopy copyOf(Follower follower) {
        return new FollowedCopy(follower, context, statuses, waits);
    }
}
