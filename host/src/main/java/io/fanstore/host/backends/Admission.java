package io.fanstore.host.backends;

import io.fanstore.api.Position;
import io.fanstore.api.backend.Connection;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.Positions;
import io.fanstore.host.journal.Restoration;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Decides whether a copy may be written to. One that holds what the journal knows nothing of may not. */
final class Admission {

    sealed interface Verdict {}

    /** The copy is at a position in the journal's history. */
    record Following() implements Verdict {}

    /** The copy is not at such a position, but nothing is lost by saying that it is at this one. */
    record Adoptable(long sequence) implements Verdict {}

    record Conflict(String reason) implements Verdict {}

    private static final class Disagreement extends IOException {}

    private record Attempt(Position position, Optional<Restoration> restoration) {}

    private final Backend backend;
    private final Link link;
    private final Journal journal;

    /** The last comparison that failed, which is not worth making again. */
    private @Nullable Attempt failed;

    Admission(Backend backend, Link link, Journal journal) {
        this.backend = backend;
        this.link = link;
        this.journal = journal;
    }

    Verdict judge(Position position) throws IOException, InterruptedException {
        if (journal.hasInHistory(position)) {
            return new Following();
        }
        if ((position.sequence() == 0 || journal.headHint() == 0)
                && link.call(Connection::collections).isEmpty()) {
            return new Adoptable(0);
        }
        var attempt = new Attempt(position, journal.restoration());
        if (!attempt.equals(failed) && (attempt.restoration().isPresent() || position.equals(Position.NONE))) {
            // A copy that was away during a restore may be the twin of its source, whatever was written since.
            long asOf = attempt.restoration()
                    .filter(restored -> restored.source().equals(position) && restored.sequence() >= journal.horizon())
                    .map(Restoration::sequence)
                    .orElse(journal.headHint());
            if (agrees(asOf)) {
                return new Adoptable(asOf);
            }
            failed = attempt;
        }
        return new Conflict(reason(position));
    }

    private boolean agrees(long asOf) throws IOException, InterruptedException {
        try {
            new Comparer(journal, backend, link, asOf, compared -> {}).compare(difference -> {
                throw new Disagreement();
            });
            return true;
        } catch (Disagreement | DamagedCopyException e) {
            return false;
        }
    }

    private String reason(Position position) {
        if (journal.headHint() == 0) {
            return "it holds %s and the journal is empty: run restore %s to rebuild the journal from it"
                    .formatted(backend.collections().isEmpty() ? "records" : "some collections", backend.name());
        }
        return "%s: run repair %s to make it match the journal, or restore %2$s to make the journal match it"
                .formatted(cause(position), backend.name());
    }

    private String cause(Position position) {
        if (position.equals(Position.NONE)) {
            return "it holds records and no position";
        }
        if (Positions.ofSameStore(journal.head(), position)) {
            return "it is ahead of the journal";
        }
        return journal.restoration()
                        .filter(restored -> Positions.ofSameStore(restored.source(), position))
                        .isPresent()
                ? "it differs from the copy that the journal was rebuilt from, and may hold more"
                : "it is a copy of another store";
    }
}
