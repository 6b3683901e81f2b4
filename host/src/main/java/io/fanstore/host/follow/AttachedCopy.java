package io.fanstore.host.follow;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Position;
import io.fanstore.api.admin.CopyWrites;
import io.fanstore.api.backend.Entry;
import io.fanstore.host.home.AsideRecords;
import io.fanstore.host.journal.BackendTable;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.KnownBackend;
import io.fanstore.host.journal.Positions;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The copy of a back end that this host follows. */
public final class AttachedCopy implements FollowedCopy {
    private final Follower follower;
    private final Context context;
    private final Statuses statuses;
    private final Waits waits;

    AttachedCopy(Follower follower, Context context, Statuses statuses, Waits waits) {
        this.follower = follower;
        this.context = context;
        this.statuses = statuses;
        this.waits = waits;
    }

    @Override
    public String name() {
        return backend().name();
    }

    public Backend backend() {
        return follower.backend();
    }

    @Override
    public BackendStatus status() {
        return statuses.of(follower.known(), statuses.head());
    }

    /** As {@link #status}, for a head that the caller knows. It does not ask the journal. */
    public BackendStatus statusAt(long head) {
        return statuses.of(known(), head);
    }

    public KnownBackend known() {
        return follower.known();
    }

    /** Tells whether the latest attempt failed for another reason than damage, and no call hangs. */
    public boolean cannotBeReached() {
        return follower.state() instanceof FollowerState.Failing failing
                && !failing.damaged()
                && follower.calls().whyStuck().isEmpty();
    }

    @Override
    public boolean isInUse() {
        return follower.isInUse();
    }

    @Override
    public boolean isWorking() {
        return follower.isWorking();
    }

    @Override
    public long reached() {
        return follower.state().reached();
    }

    @Override
    public long failures() {
        return follower.failures();
    }

    @Override
    public CopyWrites writes() {
        WriteTally written = follower.calls().written();
        return new CopyWrites(written.total(), written.perSecond(System.nanoTime()), follower.isResting());
    }

    /** Returns the copy's position if it holds what the journal does not know; none if that cannot be read. */
    public Optional<Position> unknownContent() {
        FollowerState state = follower.state();
        if (state instanceof FollowerState.Failing failing && failing.damaged()) {
            return Optional.of(Position.NONE);
        }
        return state instanceof FollowerState.Conflict conflict ? Optional.of(conflict.copyAt()) : Optional.empty();
    }

    /** Has the follower look at the copy again, and does not wait for that. */
    public void lookAgain() {
        follower.pace().request();
    }

    @Override
    public void settle(Duration timeout) {
        waits.settle(List.of(name()), timeout);
    }

    /** See {@link Backends#refresh}. */
    public void refresh(Duration timeout) {
        waits.refresh(List.of(name()), timeout);
    }

    @Override
    public Optional<String> shortfall(long upTo, Optional<String> collection) {
        return statuses.shortfall(follower.known(), upTo, collection);
    }

    @Override
    public String mismatch() {
        return follower.known().mismatch();
    }

    @Override
    public void noteMismatch(String mismatch) {
        context.known().noteMismatch(name(), mismatch);
    }

    @Override
    public long refused() {
        return context.known().refused(name());
    }

    @Override
    public Optional<Path> earlierRecords() throws IOException {
        return AsideRecords.latest(context.home(), EarlierRecords.label(name()));
    }

    @Override
    public Position position() throws IOException, InterruptedException {
        return calls().call(ScopedConnection::position);
    }

    @Override
    public Position positionAsFilled() throws IOException, InterruptedException {
        return calls().call(ScopedConnection::positionAsFilled);
    }

    @Override
    public Set<String> collections() throws IOException, InterruptedException {
        return calls().call(ScopedConnection::collections);
    }

    @Override
    public List<Entry> scan(String collection, String fromKey, int limit) throws IOException, InterruptedException {
        return calls().call(connection -> List.copyOf(connection.scan(collection, fromKey, limit)));
    }

    @Override
    public Optional<CopyHistory> past() throws IOException {
        return backend().isArchive() ? Optional.of(new AttachedHistory(calls())) : Optional.empty();
    }

    @Override
    public List<String> keptCollections() {
        return backend().collections();
    }

    @Override
    public BackendTable refusalsIn(Journal journal) {
        return backend().lease().isPresent() ? context.table() : journal.backends();
    }

    @Override
    public void acceptMissingFolder() {
        context.known().noteOutsideFolder(name(), "");
    }

    @Override
    public void salvage() throws IOException, InterruptedException {
        follower.salvage(ScopedConnection::position);
    }

    @Override
    public void refill() throws IOException, InterruptedException {
        Position unknown = Positions.partWay(0, context.journal().head());
        follower.salvage(connection -> unknown);
    }

    private CallThread calls() throws IOException {
        new OutsideFolder(backend(), context).checkPresent();
        return follower.calls();
    }
}
