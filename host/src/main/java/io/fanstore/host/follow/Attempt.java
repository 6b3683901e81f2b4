package io.fanstore.host.follow;

import io.fanstore.api.Position;
import io.fanstore.host.journal.BackendTable;
import io.fanstore.host.journal.Gaps;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.KnownBackend;
import io.fanstore.host.journal.Versions;
import java.io.IOException;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** A follower's try at learning where its copy is and bringing it to the head. One object serves all of its tries. */
final class Attempt implements PageSender.Listener {
    enum Result {
        /** The follower's state is up to date. */
        DONE,
        /** The copy was given a position, and the next attempt, which has been asked for, goes on from there. */
        ADOPTED,
        /** The attempt was out of date before it ended, and nothing is wrong with the back end. */
        CALLED_OFF,
        FAILED
    }

    private final Follower follower;
    private final Context context;
    private final Journal journal;
    private final String name;
    private final PositionCheck positionCheck;
    private final OutsideFolder folder;
    private final EarlierRecords earlierRecords;
    private final Round round;
    private volatile long generation;

    /** A new gap means that the history may have changed since the copy's position was checked against it. */
    private volatile Gaps gaps = Gaps.NONE;

    Attempt(Follower follower, Context context) {
        this.follower = follower;
        this.context = context;
        this.journal = context.journal();
        this.name = follower.backend().name();
        this.positionCheck = new PositionCheck(follower.calls(), journal);
        this.folder = new OutsideFolder(follower.backend(), context);
        this.earlierRecords = new EarlierRecords(follower.calls(), context);
        this.round = new Round(follower.calls(), context, this);
    }

    Result make() throws IOException, InterruptedException {
        generation = follower.generation();
        Optional<String> barred = context.permit().whyNotToFollow();
        if (barred.isEmpty()) {
            context.known().load();
        }
        gaps = journal.gaps();
        folder.checkPresent();
        Position position = follower.calls().call(ScopedConnection::position);
        folder.checkNotBlank(position);
        PositionCheck.Result check = positionCheck.check(position);
        if (check instanceof PositionCheck.Conflict conflict) {
            if (barred.isEmpty()) {
                Versions.skipPastCopy(journal, position);
            }
            publish(state -> state.conflicted(conflict.reason(), position), Position.NONE);
            return Result.DONE;
        }
        if (barred.isPresent()) {
            throw new IOException(barred.get());
        }
        if (!follower.isInUse()) {
            // The known position stays, so that a copy which has gone back in time is noticed when it is used again.
            finish(check instanceof PositionCheck.InHistory ? position.sequence() : 0, UnaryOperator.identity());
            return Result.DONE;
        }
        if (check instanceof PositionCheck.Adoptable adoptable) {
            follower.salvage(connection -> adopted(adoptable, position, connection));
            context.known().noteMismatch(name, "");
            return Result.ADOPTED;
        }
        return catchUp(position);
    }

    private static Position adopted(PositionCheck.Adoptable adoptable, Position checked, ScopedConnection connection)
            throws IOException {
        if (!connection.position().equals(checked)) {
            throw new IOException("its copy was replaced while it was being looked at");
        }
        return adoptable.position();
    }

    private Result catchUp(Position start) throws IOException, InterruptedException {
        Position reached = start;
        if (start.sequence() < journal.head().sequence()) {
            follower.publish(generation, state -> state.found(start.sequence()), UnaryOperator.identity());
            earlierRecords.keepAsideIfAny(start, follower.known().position());
            publish(UnaryOperator.identity(), start);
            try {
                reached = round.run(start);
            } catch (PageSender.CalledOffException e) {
                return Result.CALLED_OFF;
            }
        }
        Position end = reached;
        earlierRecords.caughtUp();
        folder.remember(end);
        finish(end.sequence(), known -> known.withPosition(end));
        return follower.generation() == generation ? Result.DONE : Result.CALLED_OFF;
    }

    private void finish(long reached, UnaryOperator<KnownBackend> note) {
        Optional<BackendTable.Refusals> refusals = context.table().refusals(name, 0, Long.MAX_VALUE);
        context.known()
                .noteRefused(name, refusals.map(BackendTable.Refusals::count).orElse(0L));
        follower.publish(generation, state -> state.finished(reached, refusals), note);
    }

    private void publish(UnaryOperator<FollowerState> transition, Position position) {
        follower.publish(generation, transition, known -> known.withPosition(position));
    }

    @Override
    public boolean isCalledOff() {
        return follower.generation() != generation
                || !follower.isInUse()
                || !journal.gaps().equals(gaps);
    }

    @Override
    public void sent(int changes) {
        follower.publish(generation, state -> state.tookPage(changes), UnaryOperator.identity());
    }
}
