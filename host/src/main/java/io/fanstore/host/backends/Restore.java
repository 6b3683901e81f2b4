package io.fanstore.host.backends;

import io.fanstore.api.Change;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.api.admin.Comparison;
import io.fanstore.api.admin.Finding;
import io.fanstore.api.backend.Connection;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.api.backend.Entry;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.JournalRecovery;
import io.fanstore.host.journal.Row;
import io.fanstore.host.journal.Staging;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Makes the journal match a copy, in one commit. Writes that arrive meanwhile are kept, and so are records that the
 * back end refused or is not meant to keep. Those that it replaces or deletes are put aside.
 */
public final class Restore {

    /**
     * What a restore did, or would do.
     *
     * @param differences between the copy and the journal as it was
     * @param done whether the journal now matches; if not, nothing has changed
     * @param replacesDamagedJournal whether the journal was corrupt, so that it could not be compared
     */
    public record Outcome(Comparison differences, boolean done, boolean replacesDamagedJournal) {}

    private final Follower follower;
    private final String name;
    private final Backends backends;
    private final Context context;
    private final Journal journal;
    private final Path aside;
    private final LongConsumer progress;

    /** Whether the copy takes some of its own content for damage, as it does once a part's last record is removed. */
    private boolean looksCutOff;

    Restore(Follower follower, Backends backends, Path aside, LongConsumer progress) {
        this.follower = follower;
        this.name = follower.backend().name();
        this.backends = backends;
        this.context = backends.context();
        this.journal = context.journal();
        this.aside = aside;
        this.progress = progress;
    }

    Outcome run(boolean confirmed, Consumer<Finding> findings) throws IOException, InterruptedException {
        boolean damaged = ((JournalRecovery) journal).isDamaged();
        Position source = sourcePosition();
        if (source.equals(Position.NONE)
                && follower.link().call(Connection::collections).isEmpty()) {
            throw new StorageException(name + " holds no copy to restore from");
        }
        if (damaged) {
            long records = readWholeCopy();
            if (!confirmed) {
                return new Outcome(new Comparison(records, Map.of()), false, true);
            }
            backends.startAfresh();
        }
        try (Housekeeper.Hold hold = context.housekeeper().holdFromHead();
                Staging staging = journal.stage()) {
            long asOf = damaged ? 0 : owed(hold.sequence());
            boolean hasRecords = !damaged && !journal.counts().isEmpty();
            var tally = new Tally(hasRecords ? findings : finding -> {});
            Comparison differences;
            try (DisplacedRecords displaced = confirmed ? new DisplacedRecords(aside, "journal") : null) {
                var stager = new Stager(staging, tally, displaced, journal.hasInHistory(source));
                differences = tally.of(
                        new Comparer(journal, follower.backend(), follower.link(), asOf, progress).compare(stager));
            }
            if (hasRecords && !confirmed && !differences.matches()) {
                return new Outcome(differences, false, false);
            }
            commit(staging, source, asOf);
            return new Outcome(differences, true, damaged);
        }
    }

    /** Returns the point after which writes are kept: a copy in use has no say over those that it has yet to get. */
    private long owed(long head) throws IOException, InterruptedException {
        if (head > 0) {
            new Waits(backends).settle(follower::equals, Signal.FOREVER);
        }
        Position at = sourcePosition();
        if (!follower.known().used() || !journal.hasInHistory(at)) {
            return head;
        }
        if (at.sequence() < journal.horizon()) {
            throw new StorageException(
                    "nothing was restored, because " + name
                            + " is too far behind to tell what it has missed: let it catch up, or unuse it to go back to it as it is");
        }
        return Math.min(head, at.sequence());
    }

    private void commit(Staging staging, Position source, long asOf) throws IOException, InterruptedException {
        boolean used = follower.known().used();
        Position now = sourcePosition();
        boolean following = journal.hasInHistory(now);
        // Accepted before the commit, so that a crash just after it leaves no edited part for an operator to mend.
        if (following && (used || looksCutOff)) {
            follower.salvage(now.sequence());
        }
        staging.commitRestoring(source, asOf);
        context.roster().note(name, known -> known.withMismatch(""));
        if (!following && used) {
            follower.salvage(0);
        }
    }

    /** Turns differences into changes to the journal. */
    private final class Stager implements Comparer.Listener {
        private final Staging staging;
        private final Tally tally;
        private final @Nullable DisplacedRecords displaced;

        /** Whether all that the copy was ever given came from this journal. */
        private final boolean journalKnowsAll;

        Stager(Staging staging, Tally tally, @Nullable DisplacedRecords displaced, boolean journalKnowsAll) {
            this.staging = staging;
            this.tally = tally;
            this.displaced = displaced;
            this.journalKnowsAll = journalKnowsAll;
        }

        @Override
        public void differs(Comparer.Difference difference) throws IOException {
            RecordId id = difference.id();
            Row row = difference.inJournal();
            // What the copy is no longer meant to keep, it may all the same be the last to have.
            boolean counts = follower.backend().keeps(id.collection())
                    ? follower.refusalOf(row).isEmpty()
                    : !journalKnowsAll && journal.get(id).isEmpty();
            if (counts) {
                tally.add(difference.kind(), id, "");
                staging.add(
                        difference.inCopy() == null ? new Change.Delete(id) : new Change.Put(id, difference.inCopy()),
                        0);
                if (displaced != null && row != null && row.change() instanceof Change.Put old) {
                    displaced.add(id, old.document());
                }
            }
        }

        /** Only a journal that knows all can show the operator which records an edit has removed. */
        @Override
        public void damaged(String place, DamagedCopyException damage) {
            if (!journalKnowsAll || !damage.possiblyEdited()) {
                throw unreadable(damage);
            }
            looksCutOff = true;
        }
    }

    /** Proves the copy readable before the journal is given up for it. */
    private long readWholeCopy() throws IOException, InterruptedException {
        long records = 0;
        try {
            for (String collection : follower.link().call(connection -> Set.copyOf(connection.collections()))) {
                for (Pager<Entry> entries = follower.link().entries(collection);
                        entries.peek() != null;
                        entries.take()) {
                    progress.accept(++records);
                }
            }
        } catch (DamagedCopyException damage) {
            throw unreadable(damage);
        }
        return records;
    }

    private Position sourcePosition() throws IOException, InterruptedException {
        try {
            return follower.link().call(Connection::position);
        } catch (DamagedCopyException recordsMayStillBeReadable) {
            return Position.NONE;
        }
    }

    private StorageException unreadable(DamagedCopyException damage) {
        return new StorageException(
                "nothing was restored, because " + name + " is damaged: " + Reasons.of(damage)
                        + "; mend that, or restore from another back end",
                damage);
    }
}
