package io.fanstore.host.follow;

import io.fanstore.api.Commit;
import io.fanstore.host.journal.KnownBackend;
import io.fanstore.host.support.Signal;
import java.time.Duration;
import java.util.Optional;

/** Follows one shared copy during the times when this host holds its lease. */
public final class SharedFollower {
    private final String name;
    private final Context context;
    private final Attachments attachments;
    private final Statuses statuses;
    private final Waits waits;

    SharedFollower(String name, Context context, Attachments attachments) {
        this.name = name;
        this.context = context;
        this.attachments = attachments;
        this.statuses = new Statuses(context, attachments);
        this.waits = new Waits(context, attachments, statuses);
        context.journal().onCommit(attachments::nudgeAll);
    }

    /** Begins to follow a back end that has a {@link Lease}, from what its last holder knew. */
    public void start(Backend backend, KnownBackend known) {
        context.known().replace(known);
        attachments.attach(backend);
    }

    /** Stops following, and waits a moment for any call to the back end to end. */
    public void stop(Backend backend) {
        attachments.detach(backend, Optional.empty());
    }

    /** Tells whether a thread may still call the back end, or has yet to let go of the copy. */
    public boolean isBusy() {
        return attachments.isBusyWith(name);
    }

    /** Returns the copy, between {@link #start} and {@link #stop}. */
    public Optional<AttachedCopy> copy() {
        return attachments.follower(name).map(follower -> new AttachedCopy(follower, context, statuses, waits));
    }

    public void choose(boolean used) {
        waits.choose(name, used);
    }

    /** See {@link Backends#unuse}. The task stores the choice for all hosts. */
    public Optional<String> unuse(Duration timeout, Runnable storeChoice) {
        return waits.unuse(name, timeout, storeChoice);
    }

    /** See {@link Backends#await}. It passes over a copy that is unused or stopped, as does the next. */
    public void await(Commit commit) {
        waits.await(commit, Signal.FOREVER);
    }

    public void sync() {
        waits.sync(Signal.FOREVER);
    }
}
