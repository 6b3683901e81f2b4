package io.fanstore.host.follow;

import io.fanstore.host.journal.Gaps;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.support.Threads;
import java.lang.System.Logger.Level;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.LongStream;

/**
 * Once a second, saves what is known of the back ends and drops the tombstones that nobody needs.
 *
 * <p>A tombstone is needed by each back end that has yet to pass it, within {@link Limits#tombstonesHeld}. Dropping one
 * too soon costs time and never data: a back end that is behind the journal's horizon is compared with it in full.
 */
final class Housekeeper implements AutoCloseable {
    private final Journal journal;
    private final JournalPermit permit;
    private final KnownBackends known;
    private final Limits limits;
    private final System.Logger log;
    private final Set<Hold> holds = ConcurrentHashMap.newKeySet();
    private final List<Runnable> chores = new CopyOnWriteArrayList<>(List.of(this::saveAndPurge));
    private final Map<Runnable, String> lastFailures = new HashMap<>();
    private final Thread thread = Threads.daemon("housekeeper", this::run, null);
    private volatile Supplier<LongStream> otherPositions = LongStream::empty;
    private long purgedUpTo;

    Housekeeper(Journal journal, JournalPermit permit, KnownBackends known, Limits limits, System.Logger log) {
        this.journal = journal;
        this.permit = permit;
        this.known = known;
        this.limits = limits;
        this.log = log;
    }

    void start() {
        thread.start();
    }

    void addChore(Runnable chore) {
        chores.add(0, chore);
    }

    void alsoKeepFor(Supplier<LongStream> positions) {
        otherPositions = positions;
    }

    /** Keeps the tombstones of all changes that are yet to come. */
    Hold holdFromHead() {
        var hold = new Hold(journal.head().sequence(), holds);
        holds.add(hold);
        return hold;
    }

    /** Does each chore once. One that fails, in whatever way, is logged once and tried again the next time. */
    synchronized void tidy() {
        for (Runnable chore : chores) {
            try {
                chore.run();
                lastFailures.remove(chore);
            } catch (RuntimeException | Error e) {
                String reason = Reasons.of(e);
                if (!reason.equals(lastFailures.put(chore, reason))) {
                    log.log(Level.WARNING, "housekeeping is put off: " + reason);
                }
            }
        }
    }

    /** Tidies a last time, which for a host that ran one command is also the first. */
    @Override
    public void close() {
        thread.interrupt();
        Threads.join(thread, System.nanoTime() + limits.patience().toNanos());
        tidy();
    }

    private void saveAndPurge() {
        if (permit.whyNotToFollow().isPresent()) {
            return;
        }
        known.save();
        long upTo = droppable();
        if (upTo > 0 && upTo != purgedUpTo) {
            journal.purge(upTo);
            purgedUpTo = upTo;
        }
    }

    /** Returns the number after which this host's back ends and commands need the tombstones, if they need any. */
    OptionalLong neededAfter() {
        return neededAfter(LongStream.empty());
    }

    private OptionalLong neededAfter(LongStream others) {
        long horizon = journal.horizon();
        // A copy at zero or behind the horizon is going to be compared in full, and has no use for tombstones.
        LongStream positions = LongStream.concat(
                        known.all().stream()
                                .mapToLong(backend -> backend.position().sequence()),
                        others)
                .filter(sequence -> sequence > 0 && sequence >= horizon);
        return LongStream.concat(positions, holds.stream().mapToLong(Hold::sequence))
                .min();
    }

    private long droppable() {
        long head = journal.headHint();
        Gaps gaps = journal.gaps();
        long beforeKept = gaps.stepBack(head, limits.tombstonesKept());
        if (beforeKept == purgedUpTo) {
            return beforeKept;
        }
        long neededAfter = neededAfter(otherPositions.get()).orElse(head);
        return Math.min(beforeKept, Math.max(neededAfter, gaps.stepBack(head, limits.tombstonesHeld())));
    }

    private void run() {
        try {
            while (true) {
                Thread.sleep(limits.poll().toMillis() / 5);
                tidy();
            }
        } catch (InterruptedException closing) {
            // The thread's work is done.
        }
    }
}
