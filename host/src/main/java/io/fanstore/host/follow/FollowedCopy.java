package io.fanstore.host.follow;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.backend.Entry;
import io.fanstore.host.home.AsideRecords;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.Positions;
import io.fanstore.host.support.Pager;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.function.Predicate;

/** The copy of one back end that is present, for those who read, verify or repair it, or restore from it. */
public final class FollowedCopy {
    private final Follower follower;
    private final Context context;
    private final Statuses statuses;
    private final Waits waits;

    FollowedCopy(Follower follower, Context context, Statuses statuses, Waits waits) {
        this.follower = follower;
        this.context = context;
        this.statuses = statuses;
        this.waits = waits;
    }

    public String name() {
        return backend().name();
    }

    public Backend backend() {
        return follower.backend();
    }

    public BackendStatus status() {
        return statuses.of(follower.known(), statuses.head());
    }

    public boolean isInUse() {
        return follower.isInUse();
    }

    /** Tells whether the back end answers and takes what it is given. */
    public boolean isWorking() {
        return follower.isWorking();
    }

    /** Returns the sequence number up to which the copy was last seen to have every change. */
    public long reached() {
        return follower.state().reached();
    }

    /** Returns how many attempts to bring it up to date have failed. */
    public long failures() {
        return follower.failures();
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

    /** Gives the copy some time to catch up, if it is in use and working. It promises nothing: see {@link #shortfall}. */
    public void settle(Duration timeout) {
        waits.settle(List.of(name()), timeout);
    }

    /** Says what the copy lacks of some collections' changes up to a number, or nothing if it has them all. */
    public Optional<String> shortfall(long upTo, Predicate<String> ofCollection) {
        return statuses.shortfall(follower.known(), upTo, ofCollection);
    }

    /** Returns how the copy was found to differ from the journal, or empty text. */
    public String mismatch() {
        return follower.known().mismatch();
    }

    /** Makes the back end {@code failing} for a reason, or with empty text lifts that. */
    public void noteMismatch(String mismatch) {
        context.known().noteMismatch(name(), mismatch);
    }

    /** Returns how many records the back end had refused when the journal was last asked. */
    public long refused() {
        return context.known().refused(name());
    }

    /** Returns the latest folder in which the copy's records were kept before it caught up from an earlier time. */
    public Optional<Path> earlierRecords() throws IOException {
        return AsideRecords.latest(context.home(), EarlierRecords.label(name()));
    }

    /** Asks the copy for its position. */
    public Position position() throws IOException, InterruptedException {
        return calls().call(ScopedConnection::position);
    }

    /** As {@link #position}, for the collections that the copy was filled for, even if its settings now name others. */
    public Position positionAsFilled() throws IOException, InterruptedException {
        return calls().call(ScopedConnection::positionAsFilled);
    }

    public Set<String> collections() throws IOException, InterruptedException {
        return calls().call(ScopedConnection::collections);
    }

    public Optional<Document> get(RecordId id) throws IOException, InterruptedException {
        return calls().call(connection -> connection.scan(id.collection(), id.key(), 1).stream()
                .filter(entry -> entry.key().equals(id.key()))
                .map(Entry::document)
                .findFirst());
    }

    public Pager<Entry> entries(String collection) throws IOException {
        return calls().entries(collection);
    }

    /**
     * Compares the copy with a journal, and returns how many records were compared.
     *
     * @param asOf records that were written after this number are passed over
     */
    public long compare(Journal journal, long asOf, Difference.Listener listener, LongConsumer progress)
            throws IOException, InterruptedException {
        return new Comparer(journal, calls(), asOf, progress).compare(listener);
    }

    /** Lets the copy be filled anew although its folder outside the home has gone. */
    public void acceptMissingFolder() {
        context.known().noteOutsideFolder(name(), "");
    }

    /** Has the back end put its damage aside and accept edits to its copy. Its position stays. */
    public void salvage() throws IOException, InterruptedException {
        follower.salvage(ScopedConnection::position);
    }

    /** Has the back end put its damage aside, and then be compared with the journal in full and made to match it. */
    public void refill() throws IOException, InterruptedException {
        Position unknown = Positions.partWay(0, context.journal().head());
        follower.salvage(connection -> unknown);
    }

    private CallThread calls() throws IOException {
        new OutsideFolder(backend(), context).checkPresent();
        return follower.calls();
    }
}
