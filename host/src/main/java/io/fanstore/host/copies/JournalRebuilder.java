package io.fanstore.host.copies;

import io.fanstore.api.Position;
import io.fanstore.api.StorageException;
import io.fanstore.api.admin.Comparison;
import io.fanstore.api.admin.Finding;
import io.fanstore.host.follow.AttachedCopy;
import io.fanstore.host.follow.Followers;
import io.fanstore.host.home.AsideRecords;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.JournalRecovery;
import io.fanstore.host.journal.Positions;
import io.fanstore.host.journal.Staging;
import io.fanstore.host.journal.Versions;
import io.fanstore.host.store.StoreGate;
import io.fanstore.host.store.StoreState;
import java.io.IOException;
import java.util.List;
import java.util.function.Predicate;

/**
 * Replaces a journal that is damaged or lost, in these steps:
 *
 * <ol>
 *   <li>The store refuses reads and writes, and the home notes that on disk.
 *   <li>The source receives all that the old journal can still give it.
 *   <li>A draft of the new journal gets every row that can be read of the old one, and then the rest from the source.
 *   <li>The operator is told which writes are in neither.
 *   <li>The draft takes the old journal's place in one step, and the store opens.
 * </ol>
 *
 * <p>Until the last step nothing has changed, so a failure or a cancellation leaves the store as it was.
 */
final class JournalRebuilder {
    private enum OldJournal {
        DAMAGED,
        /** It is sound, and an earlier rebuild was cut short. */
        SOUND,
        EMPTY,
        OF_ANOTHER_STORE
    }

    /** How a draft differed from the source, and where the records that the source replaced are kept. */
    private record Filled(Comparison differences, List<AsideRecords.KeptFile> kept) {}

    private final JournalRecovery recovery;
    private final StoreGate gate;
    private final Followers followers;

    JournalRebuilder(JournalRecovery recovery, StoreGate gate, Followers followers) {
        this.recovery = recovery;
        this.gate = gate;
        this.followers = followers;
    }

    Restore.Outcome rebuildDamaged(RestoreRequest request, RestoreSource source)
            throws IOException, InterruptedException {
        boolean isForeign = gate.lastKnownState() instanceof StoreState.Lost;
        return run(request, source, isForeign ? OldJournal.OF_ANOTHER_STORE : OldJournal.DAMAGED);
    }

    /** Rebuilds a store that is not open although its journal, which has this head, is sound. */
    Restore.Outcome rebuildLost(RestoreRequest request, RestoreSource source, Position head)
            throws IOException, InterruptedException {
        if (head.sequence() == 0) {
            return run(request, source, OldJournal.EMPTY);
        }
        return run(request, source, gate.state().accepts(head) ? OldJournal.SOUND : OldJournal.OF_ANOTHER_STORE);
    }

    private Restore.Outcome run(RestoreRequest request, RestoreSource source, OldJournal old)
            throws IOException, InterruptedException {
        if (source.isEmpty()) {
            throw source.nothingToRestore();
        }
        if (old == OldJournal.OF_ANOTHER_STORE) {
            request.listener().notice("the journal is not that of this home's store, and is moved aside whole");
        }
        if (source instanceof PastSource past && (old == OldJournal.DAMAGED || old == OldJournal.SOUND)) {
            if (!past.state().hasExactPosition()) {
                // Without that, a rebuild can tell neither which readable writes to keep nor which are lost.
                throw new StorageException(
                        "nothing was restored, because the journal is damaged or incomplete: first restore without --at, which keeps every write that can be read, and then go back");
            }
            request.listener()
                    .notice(
                            "a rebuild keeps the writes since %s that can still be read: to undo those too, restore once more afterwards"
                                    .formatted(source.name()));
        }
        boolean isDamaged = old == OldJournal.DAMAGED;
        if (!request.confirmed() && (old != OldJournal.EMPTY || source.isMidCatchUp())) {
            StoreState.LastWrite lastWrite = gate.lastKnownState().lastWrite();
            try (JournalRecovery.Draft draft = draft(request, old)) {
                // Writes may be going on, so a record that differs now need not be one that the restore would change.
                Comparison differences = fill(draft, request, source, lastWrite, finding -> false)
                        .differences();
                return new Restore.Outcome(differences, Restore.Status.NEEDS_CONFIRMATION, isDamaged, List.of());
            }
        }
        Filled filled;
        try (StoreGate.Rebuild rebuild = gate.beginRebuild(source.arguments())) {
            source = source.caughtUp();
            try (JournalRecovery.Draft draft = draft(request, old)) {
                filled = fill(
                        draft,
                        request,
                        source,
                        gate.state().lastWrite(),
                        finding -> finding.kind() != Finding.Kind.EXTRA);
                replace(draft, rebuild, request.listener());
            }
        }
        source.refillIfInUse(request.listener());
        return new Restore.Outcome(filled.differences(), Restore.Status.DONE, isDamaged, filled.kept());
    }

    private JournalRecovery.Draft draft(RestoreRequest request, OldJournal old) {
        return switch (old) {
            case DAMAGED, SOUND -> recovery.draftFromWhatIsReadable(request.progress());
            case EMPTY, OF_ANOTHER_STORE -> recovery.draftEmpty();
        };
    }

    /** Adds the source's records to the draft, and tells the operator what is in neither. */
    private Filled fill(
            JournalRecovery.Draft draft,
            RestoreRequest request,
            RestoreSource source,
            StoreState.LastWrite lastWrite,
            Predicate<Finding> isShown)
            throws IOException, InterruptedException {
        Journal journal = draft.journal();
        var losses = new Losses(draft, source, lastWrite);
        boolean journalKnowsAll = losses.isOldJournalWhole() && journal.hasInHistory(source.position());
        Filled filled;
        try (Staging staging = journal.stage()) {
            var stager = new RestoreStager(request, source, journal, staging, journalKnowsAll);
            filled = new Filled(stager.stage(losses.asOf(), isShown), stager.kept());
            // A copy that has come past a lost change may hold it, so it must end in conflict, and not be overwritten.
            losses.report(request.listener()).ifPresent(firstLost -> draft.endHistoryAt(firstLost - 1));
            Versions.skipPast(
                    journal,
                    Math.max(
                            lastWrite.position().sequence(),
                            Positions.furthest(source.asFilled()).sequence()));
            staging.commitRestoring(source.position(), losses.asOf());
        }
        draft.forgetDeletions();
        source.warn(request.listener(), source.isMidCatchUp());
        suggestFullerCopies(source, request.listener());
        return filled;
    }

    private void replace(JournalRecovery.Draft draft, StoreGate.Rebuild rebuild, Restore.Listener listener) {
        rebuild.replacementReady(draft.journal().head());
        // No round that began on the old journal may go on with the new one, and nothing that it learned still counts.
        followers.journalReplaced();
        try {
            draft.replace().ifPresent(folder -> listener.notice("the old journal is kept in " + folder));
        } finally {
            followers.journalReplaced();
        }
    }

    private void suggestFullerCopies(RestoreSource source, Restore.Listener listener) {
        for (AttachedCopy other : followers.copies()) {
            long reached = other.unknownContent()
                    .filter(position -> Positions.ofSameStore(source.asFilled(), position))
                    .map(Position::sequence)
                    .orElse(other.reached());
            if (!source.isCopyOf(other.name()) && reached > source.asFilled().sequence()) {
                listener.notice("%s has come further than %s, and may hold writes that it lacks"
                        .formatted(other.name(), source.name()));
            }
        }
    }
}
