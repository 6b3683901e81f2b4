package io.fanstore.host.follow;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Commit;
import io.fanstore.api.StorageException;
import io.fanstore.host.home.Home;
import io.fanstore.host.journal.BackendTable;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.KnownBackend;
import io.fanstore.host.journal.Positions;
import io.fanstore.host.support.Signal;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import java.util.stream.LongStream;

/** The back ends that keep a copy for this host alone, as they come and go. This is the way in to this package. */
public final class Followers implements Backends, AutoCloseable {
    private final Context context;
    private final Attachments attachments;
    private final Statuses statuses;
    private final Waits waits;

    public Followers(Journal journal, JournalPermit permit, Home home, Limits limits, System.Logger log) {
        var known = new KnownBackends(journal.backends(), BackendNotes.of(home), log);
        var housekeeper = new Housekeeper(journal, permit, known, limits, log);
        this.context =
                new Context(journal, journal.backends(), permit, home, known, housekeeper, new Signal(), limits, log);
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

    @Override
    public List<BackendStatus> statuses() {
        long head = statuses.head();
        return context.known().all().stream()
                .map(known -> statuses.of(known, head))
                .toList();
    }

    @Override
    public AttachedCopy copy(String name) {
        KnownBackend known = context.known().get(name);
        return attachments
                .follower(name)
                .map(this::copyOf)
                .orElseThrow(() -> new StorageException(statuses.causeOfAbsence(name, known.type())
                        .map(cause -> name + " is not running: " + cause)
                        .orElse(name + " is absent: put its bundle back in the deploy folder")));
    }

    @Override
    public List<AttachedCopy> copies() {
        return attachments.followers().stream().map(this::copyOf).toList();
    }

    /** No other host can reach these copies, so there is nobody to keep out. */
    @Override
    public Reservation reserve(String name) {
        return () -> {};
    }

    /** Returns the names of the back ends, present or not. */
    public List<String> names() {
        return context.known().all().stream().map(KnownBackend::name).toList();
    }

    public boolean knows(String name) {
        return context.known().find(name).isPresent();
    }

    public boolean isPresent(String name) {
        return attachments.isPresent(name) || attachments.follower(name).isPresent();
    }

    /** Tells whether the jar of a back end is in place and cannot run. */
    public boolean isKeptFromRunning(String name, String type) {
        return statuses.causeOfAbsence(name, type).isPresent();
    }

    /** Returns what is known of a back end of this name, or else what would be if it arrived. */
    public KnownBackend knownOrNew(Backend backend) {
        context.known().load();
        return context.known()
                .find(backend.name())
                .orElseGet(() -> KnownBackends.fresh(backend, attachments.autoUse()));
    }

    /** Returns a follower for a shared copy, whose refusals are kept in the given table. */
    public SharedFollower sharedFollower(String name, BackendTable table) {
        var known = new KnownBackends(table, BackendNotes.unsaved(), context.log());
        var shared = new Context(
                context.journal(),
                table,
                context.permit(),
                context.home(),
                known,
                context.housekeeper(),
                new Signal(),
                context.limits(),
                context.log());
        return new SharedFollower(name, shared, attachments.beside(shared));
    }

    /** Has tombstones kept for the positions of other hosts' copies too. */
    public void alsoKeepTombstonesFor(Supplier<LongStream> positions) {
        context.housekeeper().alsoKeepFor(positions);
    }

    /** Returns the number after which this host needs the tombstones, if it needs any. */
    public OptionalLong tombstonesNeededAfter() {
        return context.housekeeper().neededAfter();
    }

    /** Tells whether a back end, present or not, was last seen following the journal's store. */
    public boolean isKnownCopy(String name) {
        return context.known()
                .find(name)
                .filter(known -> Positions.ofSameStore(context.journal().head(), known.position()))
                .isPresent();
    }

    @Override
    public void use(String name) {
        waits.choose(name, true);
    }

    @Override
    public Optional<String> unuse(String name, Duration timeout) {
        return waits.unuse(name, timeout, () -> {});
    }

    @Override
    public void forget(String name) {
        context.permit().whyNotToFollow().ifPresent(reason -> {
            throw new StorageException(reason);
        });
        context.known().load();
        attachments.forget(name);
        context.progress().signal();
        context.known().save();
    }

    @Override
    public void await(Commit commit, Duration timeout) {
        waits.await(commit, timeout);
    }

    @Override
    public void sync(Duration timeout) {
        waits.sync(timeout);
    }

    @Override
    public void settle(Duration timeout) {
        waits.settle(namesInUse(), timeout);
    }

    @Override
    public void refresh(Duration timeout) {
        waits.refresh(namesInUse(), timeout);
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

    private List<String> namesInUse() {
        return attachments.followers().stream()
                .filter(Follower::isInUse)
                .map(follower -> follower.backend().name())
                .toList();
    }

    private AttachedCopy copyOf(Follower follower) {
        return new AttachedCopy(follower, context, statuses, waits);
    }
}
