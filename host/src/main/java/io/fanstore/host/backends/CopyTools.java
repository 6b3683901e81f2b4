package io.fanstore.host.backends;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Document;
import io.fanstore.api.NotInSyncException;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.api.admin.Comparison;
import io.fanstore.api.admin.Copies;
import io.fanstore.api.admin.Finding;
import io.fanstore.api.admin.Statistics;
import io.fanstore.api.backend.Connection;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.api.backend.Entry;
import io.fanstore.host.journal.Journal;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.stream.Stream;

/** What operators do with copies: read, verify, repair and restore from them, all while writes go on. */
public final class CopyTools implements Copies {

    private final Backends backends;
    private final Context context;
    private final Journal journal;
    private final Waits waits;
    private final Path aside;

    /** Records that a repair or a restore displaces are kept under the folder {@code aside}. */
    public CopyTools(Backends backends, Path aside) {
        this.backends = backends;
        this.context = backends.context();
        this.journal = context.journal();
        this.waits = new Waits(backends);
        this.aside = aside;
    }

    public Path aside() {
        return aside;
    }

    /** Reads a record from a copy alone, once a back end that is working has had a moment to catch up. */
    public Optional<Document> get(String backend, RecordId id) {
        return on(backend, follower -> {
            waits.settle(follower::equals, context.limits().grace());
            return follower.link()
                    .call(connection -> connection.scan(id.collection(), id.key(), 1).stream()
                            .filter(entry -> entry.key().equals(id.key()))
                            .map(Entry::document)
                            .findFirst());
        });
    }

    /** Reads a collection from a copy alone, in key order, as {@link #get} does a record. */
    public Stream<Entry> read(String backend, String collection) {
        RecordId.checkCollection(collection);
        Follower follower = backends.follower(backend);
        waits.settle(follower::equals, context.limits().grace());
        return follower.link().entries(collection).stream(e -> failure(follower, e));
    }

    @Override
    public Comparison verify(String backend, Consumer<Finding> findings, LongConsumer progress) {
        return on(backend, follower -> {
            Comparison outcome = inspect(follower, findings, progress, difference -> {});
            if (outcome.matches() || !isExplainedByState(outcome, follower)) {
                String doubt = outcome.matches()
                        ? ""
                        : "verify found %s: run repair %s, or restore %2$s to adopt the copy"
                                .formatted(outcome.summary(), backend);
                context.roster().note(backend, known -> known.withMismatch(doubt));
            }
            return outcome;
        });
    }

    @Override
    public Comparison repair(String backend, LongConsumer progress) {
        return on(backend, follower -> {
            if (!follower.known().used()) {
                throw new StorageException(backend + " is unused: run use " + backend + " first");
            }
            if (journal.headHint() == 0 && mayHoldRecords(follower)) {
                throw new StorageException("the journal is empty, so a repair would empty " + backend
                        + " too: run restore " + backend + ", or move its copy away");
            }
            Comparison outcome;
            try (var displaced = new DisplacedRecords(aside, backend)) {
                outcome = inspect(follower, finding -> {}, progress, difference -> {
                    if (difference.inCopy() != null) {
                        displaced.add(difference.id(), difference.inCopy());
                    }
                });
            }
            follower.salvage(0);
            context.roster().note(backend, known -> known.withMismatch(""));
            waits.settle(follower::equals, Signal.FOREVER);
            BackendStatus status = backends.status(follower.known());
            if (status.state() != BackendStatus.State.IN_SYNC && status.state() != BackendStatus.State.CATCHING_UP) {
                throw new NotInSyncException(List.of(status));
            }
            return outcome;
        });
    }

    /** Works out how the journal would change to match a copy, and does it if {@code confirmed} or nothing is lost. */
    public Restore.Outcome restore(
            String backend, boolean confirmed, Consumer<Finding> findings, LongConsumer progress) {
        Restore.Outcome outcome =
                on(backend, follower -> new Restore(follower, backends, aside, progress).run(confirmed, findings));
        if (outcome.done()) {
            waits.settle(follower -> true, Signal.FOREVER);
            backends.followers().stream()
                    .filter(other ->
                            other.isWorking() && !other.known().mismatch().isEmpty())
                    .forEach(doubted -> verify(doubted.backend().name(), finding -> {}, progress));
        }
        return outcome;
    }

    @Override
    public Statistics statistics() {
        var failures = new TreeMap<String, Long>();
        backends.followers().forEach(follower -> failures.put(follower.backend().name(), follower.failures()));
        Statistics counted = journal.statistics();
        return new Statistics(
                counted.writes(), counted.commits(), counted.commitTime(), counted.commitsWithin(), failures);
    }

    /** Compares a copy with the journal as it is now, going on past any damage. */
    private Comparison inspect(
            Follower follower, Consumer<Finding> findings, LongConsumer progress, Comparer.Listener also)
            throws IOException, InterruptedException {
        var tally = new Tally(findings);
        try (Housekeeper.Hold hold = context.housekeeper().holdFromHead()) {
            waits.settle(follower::equals, Signal.FOREVER);
            var comparer = new Comparer(journal, follower.backend(), follower.link(), hold.sequence(), progress);
            return tally.of(comparer.compare(new Comparer.Listener() {
                @Override
                public void differs(Comparer.Difference difference) throws IOException, InterruptedException {
                    Optional<String> refusal = follower.refusalOf(difference.inJournal());
                    tally.add(
                            refusal.isPresent() ? Finding.Kind.REFUSED : difference.kind(),
                            difference.id(),
                            refusal.orElse(""));
                    also.differs(difference);
                }

                @Override
                public void damaged(String place, DamagedCopyException damage) {
                    tally.add(Finding.Kind.DAMAGED, place, Reasons.of(damage));
                }
            }));
        }
    }

    /** What a back end lacks because it is behind, or has refused, shows in its state already. */
    private boolean isExplainedByState(Comparison outcome, Follower follower) {
        Set<Finding.Kind> kinds = outcome.findings().keySet();
        boolean behind = !follower.known().used() && follower.standing().reached() < journal.headHint();
        return follower.standing().trouble() != null
                || kinds.equals(Set.of(Finding.Kind.REFUSED))
                || (behind && !kinds.contains(Finding.Kind.DAMAGED));
    }

    private static boolean mayHoldRecords(Follower follower) throws IOException, InterruptedException {
        try {
            return !follower.link().call(Connection::collections).isEmpty();
        } catch (DamagedCopyException damage) {
            return true;
        }
    }

    private interface Work<T> {
        T with(Follower follower) throws IOException, InterruptedException;
    }

    private <T> T on(String backend, Work<T> work) {
        Follower follower = backends.follower(backend);
        try {
            return work.with(follower);
        } catch (IOException e) {
            throw failure(follower, e);
        } catch (InterruptedException e) {
            throw Threads.cancelled(e);
        }
    }

    /** A copy in which damage has been seen is no longer to be called in sync. */
    private StorageException failure(Follower follower, IOException e) {
        String backend = follower.backend().name();
        String reason = Reasons.withAdvice(e, backend);
        if (e instanceof DamagedCopyException) {
            context.roster().note(backend, known -> known.withMismatch(reason));
        }
        return new StorageException(backend + ": " + reason, e);
    }
}
