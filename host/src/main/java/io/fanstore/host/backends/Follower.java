package io.fanstore.host.backends;

import io.fanstore.api.Position;
import io.fanstore.api.backend.Connection;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.host.journal.BackendTable;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.KnownBackend;
import io.fanstore.host.journal.Positions;
import io.fanstore.host.journal.Row;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one back end's copy equal to the journal, on a thread of its own. It holds no changes between rounds, and after
 * any failure it tries again for ever.
 */
final class Follower {

    /** Salvage may read and rewrite the whole copy in one call. */
    private static final Duration SALVAGE_DEADLINE = Duration.ofHours(1);

    private final Backend backend;
    private final Context context;
    private final Journal journal;
    private final Link link;
    private final Admission admission;
    private final Pace pace;
    private final PageSize pageSize;
    private final Thread thread;
    private final long startedAt = System.nanoTime();
    private final AtomicLong failures = new AtomicLong();

    /** Grows when what a round under way believes about the copy stops being true. */
    private final AtomicLong generation = new AtomicLong();

    private volatile Standing standing;

    Follower(Backend backend, Context context) {
        this.backend = backend;
        this.context = context;
        this.journal = context.journal();
        this.link = new Link(backend, context.limits());
        this.admission = new Admission(backend, link, journal);
        this.pace = new Pace(context.limits());
        this.pageSize = new PageSize(context.limits());
        this.thread = Threads.daemon(backend.name() + "-follower", this::run, null);
        this.standing = Standing.unknown(known().position().sequence());
    }

    void start() {
        link.open();
        thread.start();
    }

    /** Lets no further call begin. */
    void stop() {
        pace.stop();
        link.close();
        thread.interrupt();
    }

    void awaitStopped(long deadline) {
        link.awaitClosed(deadline);
        Threads.join(thread, deadline);
    }

    Backend backend() {
        return backend;
    }

    Link link() {
        return link;
    }

    Pace pace() {
        return pace;
    }

    Standing standing() {
        return standing;
    }

    long failures() {
        return failures.get();
    }

    Duration age() {
        return Duration.ofNanos(System.nanoTime() - startedAt);
    }

    KnownBackend known() {
        return context.roster().get(backend.name());
    }

    /** Tells whether the back end answers and takes what it is given. */
    boolean isWorking() {
        return standing.trouble() == null && link.silence().isEmpty();
    }

    /** Returns the back end's reason, if it has refused the record as it is in this row. */
    Optional<String> refusalOf(@Nullable Row row) {
        return row == null || standing.refusals() == null
                ? Optional.empty()
                : journal.backends()
                        .refusals(backend.name(), row.sequence(), row.sequence())
                        .map(BackendTable.Refusals::reason);
    }

    /** Has the back end put its damage aside and take a position, from which the next round goes on. From 0 it compares. */
    void salvage(long sequence) throws IOException, InterruptedException {
        Position position = sequence > 0
                ? journal.positionAt(sequence)
                : Positions.partWay(0, journal.positionAt(journal.headHint()));
        link.call(
                connection -> {
                    try {
                        connection.salvage(position);
                        Round.confirm(position, connection);
                    } finally {
                        startOver();
                    }
                    return position;
                },
                SALVAGE_DEADLINE);
        pace.request();
    }

    /** Forgets where the copy is. On the link's thread, this also keeps any page of an earlier round from following. */
    synchronized void startOver() {
        generation.incrementAndGet();
        standing = new Standing(-1, 0, 0, standing.isInConflict() ? null : standing.trouble(), null);
    }

    private void run() {
        try {
            while (!pace.isStopped()) {
                long began = System.nanoTime();
                boolean succeeded = new Attempt().succeeds();
                if (!known().used()) {
                    // Even asking for a position may touch the copy, which an operator may be replacing.
                    pace.restUntilWanted();
                } else if (succeeded) {
                    pace.restAfterSuccess(Duration.ofNanos(System.nanoTime() - began), this::hasWork);
                } else {
                    pace.restAfterFailure();
                }
            }
        } catch (InterruptedException stopping) {
            // The thread's work is done.
        }
    }

    private boolean hasWork() {
        return journal.headHint() > standing.reached() && !standing.isInConflict() && known().used();
    }

    /** One try at learning where the copy is and bringing it to the head. */
    private final class Attempt implements Round.Host {
        private final long request = pace.begin();
        private final long ofGeneration = generation.get();

        boolean succeeds() throws InterruptedException {
            try {
                follow();
                return true;
            } catch (Round.CalledOff e) {
                pace.request();
                return false;
            } catch (IOException | RuntimeException | Error e) {
                if (!pace.isStopped()) {
                    fail(e);
                }
                return false;
            }
        }

        private void follow() throws IOException, InterruptedException {
            context.roster().load();
            Position position = link.call(Connection::position);
            Admission.Verdict verdict = admission.judge(position);
            if (verdict instanceof Admission.Conflict conflict) {
                Standing inConflict = Standing.conflict(request, conflict.reason(), position);
                publish(Position.NONE, before -> inConflict);
                return;
            }
            boolean following = verdict instanceof Admission.Following;
            if (known().used()) {
                if (verdict instanceof Admission.Adoptable adoptable) {
                    salvage(adoptable.sequence());
                    context.roster().note(backend.name(), known -> known.withMismatch(""));
                    return;
                }
                if (position.sequence() < journal.headHint()) {
                    long from = position.sequence();
                    publish(position, before -> before.at(from));
                    position = new Round(backend, link, context, pageSize, this, position).run();
                }
            }
            Position reached = following ? position : Position.NONE;
            var refusals = journal.backends()
                    .refusals(backend.name(), 0, Long.MAX_VALUE)
                    .orElse(null);
            publish(reached, before -> new Standing(request, reached.sequence(), 0, null, refusals));
        }

        private void fail(Throwable failure) {
            String reason = Reasons.withAdvice(failure, backend.name());
            failures.incrementAndGet();
            if (standing.trouble() == null) {
                context.log().log(Level.WARNING, backend.name() + " is failing: " + reason, failure);
            }
            // Not through publish: a failure is news even if it was that of a salvage, which calls this attempt off.
            synchronized (Follower.this) {
                standing = standing.failing(request, reason, failure instanceof DamagedCopyException);
            }
            context.progress().signal();
        }

        @Override
        public boolean isCalledOff() {
            return generation.get() != ofGeneration || !known().used();
        }

        @Override
        public void sent(int changes) {
            publish(null, before -> before.plusSent(changes));
        }

        private void publish(@Nullable Position position, UnaryOperator<Standing> change) {
            synchronized (Follower.this) {
                if (generation.get() != ofGeneration || pace.isStopped()) {
                    return;
                }
                standing = change.apply(standing);
                if (position != null) {
                    context.roster().note(backend.name(), known -> known.withPosition(position));
                }
            }
            context.progress().signal();
        }
    }
}
