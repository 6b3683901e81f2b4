package io.fanstore.host.follow;

import io.fanstore.api.Position;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.host.journal.Gaps;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.Positions;
import io.fanstore.host.journal.Restoration;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Decides from a copy's position whether it may be written to. One that holds what the journal does not know may not. */
final class PositionCheck {
    sealed interface Result {}

    /** The copy is at a position in the journal's history. */
    record InHistory() implements Result {}

    /** The copy is not at such a position, but nothing is lost by giving it this one. */
    record Adoptable(Position position) implements Result {}

    record Conflict(String reason) implements Result {}

    private static final class DifferenceFound extends IOException {}

    private record Compared(Position position, Optional<Restoration> restoration) {}

    private final CallThread calls;
    private final Backend backend;
    private final Journal journal;

    /** The last comparison that found a difference, which is not worth making again. */
    private @Nullable Compared differed;

    PositionCheck(CallThread calls, Journal journal) {
        this.calls = calls;
        this.backend = calls.backend();
        this.journal = journal;
    }

    Result check(Position position) throws IOException, InterruptedException {
        if (journal.hasInHistory(position)) {
            return new InHistory();
        }
        Position head = journal.head();
        if ((position.sequence() == 0 || head.sequence() == 0)
                && calls.call(ScopedConnection::collections).isEmpty()) {
            return new Adoptable(Positions.partWay(0, head));
        }
        var compared = new Compared(position, journal.restoration());
        if (!compared.equals(differed) && (compared.restoration().isPresent() || position.equals(Position.NONE))) {
            // A copy that was away during a restore may equal the one that was restored from. Then it only lacks
            // what has been written since.
            long asOf = compared.restoration()
                    .filter(restored -> restored.source().equals(position) && restored.sequence() >= journal.horizon())
                    .map(Restoration::sequence)
                    .orElse(head.sequence());
            asOf = compared.restoration()
                    .flatMap(restored -> forkOfBoth(position, restored.source()))
                    .orElse(asOf);
            if (equalsJournal(asOf)) {
                return new Adoptable(journal.positionAt(asOf));
            }
            differed = compared;
        }
        return new Conflict(reason(position, head));
    }

    /**
     * If a failover lost the latest writes of a copy, and the journal was restored from one that had those and perhaps more,
     * the copy needs only the changes since that failover. This returns the number from which to send them.
     */
    private Optional<Long> forkOfBoth(Position position, Position source) {
        long furthest = Positions.furthest(position).sequence();
        Gaps gaps = journal.gaps();
        return gaps.failoverThatLost(furthest)
                .filter(gap -> Positions.ofSameStore(source, position)
                        && furthest <= source.sequence()
                        && gaps.failoverThatLost(source.sequence()).equals(Optional.of(gap)))
                .map(gap -> Math.min(gap.after(), position.sequence()))
                .filter(fork -> fork >= journal.horizon());
    }

    private boolean equalsJournal(long asOf) throws IOException, InterruptedException {
        try {
            new Comparer(journal, calls, asOf, compared -> {}).compare(difference -> {
                throw new DifferenceFound();
            });
            return true;
        } catch (DifferenceFound | DamagedCopyException e) {
            return false;
        }
    }

    private String reason(Position position, Position head) {
        if (head.sequence() == 0) {
            return "it holds %s and the journal is empty: run restore %s to rebuild the journal from it"
                    .formatted(backend.collections().isEmpty() ? "records" : "some collections", backend.name());
        }
        return "%s: run repair %s to make it match the journal, or restore %2$s to make the journal match it"
                .formatted(cause(position, head), backend.name());
    }

    private String cause(Position position, Position head) {
        if (position.equals(Position.NONE)) {
            return "it holds records and no position";
        }
        if (Positions.ofSameStore(head, position)) {
            long furthest = Positions.furthest(position).sequence();
            return "it is ahead of the journal"
                    + journal.gaps()
                            .failoverThatLost(furthest)
                            .map(gap -> ", with the changes %d to %d that a failover has lost"
                                    .formatted(gap.after() + 1, furthest))
                            .orElse("");
        }
        return journal.restoration()
                        .filter(restored -> Positions.ofSameStore(restored.source(), position))
                        .isPresent()
                ? "it differs from the copy that the journal was rebuilt from, and may hold more"
                : "it is a copy of another store";
    }
}
