package io.fanstore.host.backends;

import io.fanstore.api.StorageException;
import io.fanstore.host.journal.Journal;
import java.lang.System.Logger.Level;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.LongStream;

/**
 * Saves the roster, and drops the tombstones that nobody needs.
 *
 * <p>A tombstone is needed by each back end that has yet to pass it, within {@link Limits#tombstonesHeld}. Dropping one
 * too soon costs time and never data: a back end that is behind the journal's horizon is compared with it in full.
 */
final class Housekeeper implements AutoCloseable {

    /** A claim on the tombstones after a sequence number. */
    final class Hold implements AutoCloseable {
        private final long sequence;

        private Hold(long sequence) {
            this.sequence = sequence;
        }

        long sequence() {
            return sequence;
        }

        @Override
        public void close() {
            holds.remove(this);
        }
    }

    private final Journal journal;
    private final Roster roster;
    private final Limits limits;
    private final System.Logger log;
    private final Set<Hold> holds = ConcurrentHashMap.newKeySet();
    private final Thread thread = Threads.daemon("housekeeper", this::run, null);
    private long purgedUpTo;
    private String lastFailure = "";

    Housekeeper(Journal journal, Roster roster, Limits limits, System.Logger log) {
        this.journal = journal;
        this.roster = roster;
        this.limits = limits;
        this.log = log;
    }

    void start() {
        thread.start();
    }

    /** Keeps the tombstones of all changes that are yet to come. */
    Hold holdFromHead() {
        var hold = new Hold(journal.headHint());
        holds.add(hold);
        return hold;
    }

    synchronized void tidy() {
        try {
            roster.flush();
            long upTo = droppable();
            if (upTo > 0 && upTo != purgedUpTo) {
                journal.purge(upTo);
                purgedUpTo = upTo;
            }
            lastFailure = "";
        } catch (StorageException e) {
            if (!lastFailure.equals(e.getMessage())) {
                lastFailure = String.valueOf(e.getMessage());
                log.log(Level.WARNING, "housekeeping is put off: " + lastFailure);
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

    private long droppable() {
        long head = journal.headHint();
        // A copy at zero or behind the horizon is going to be compared in full, and has no use for tombstones.
        LongStream positions = roster.all().stream()
                .mapToLong(backend -> backend.position().sequence())
                .filter(sequence -> sequence > 0 && sequence >= journal.horizon());
        long neededAfter = LongStream.concat(positions, holds.stream().mapToLong(Hold::sequence))
                .min()
                .orElse(head);
        return Math.min(head - limits.tombstonesKept(), Math.max(neededAfter, head - limits.tombstonesHeld()));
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
