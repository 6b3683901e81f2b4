package io.fanstore.host.copies;

import io.fanstore.api.Position;
import io.fanstore.host.journal.BackendTable;
import io.fanstore.host.journal.JournalRecovery;
import io.fanstore.host.journal.Positions;
import io.fanstore.host.store.StoreState;
import java.util.OptionalLong;

/** Works out which writes a rebuilt journal may lack: those that can be read neither in the old one nor in the source. */
final class Losses {
    private final JournalRecovery.Draft draft;
    private final RestoreSource source;
    private final StoreState.LastWrite lastWrite;
    /** The head of what could be read of the old journal, which is 0 if that was lost. */
    private final Position readable;
    /** The source has the changes up to this number. It is 0 for a copy of another store. */
    private final long inSource;

    /** The source is known to have refused more records than the draft can name. */
    private final boolean refusalsAreLost;

    private boolean anyUnreadable;
    private boolean endIsUnreadable;
    private long firstLost = Long.MAX_VALUE;

    /** The draft must not yet have been given the source's records. */
    Losses(JournalRecovery.Draft draft, RestoreSource source, StoreState.LastWrite lastWrite) {
        this.draft = draft;
        this.source = source;
        this.lastWrite = lastWrite;
        this.readable = draft.journal().head();
        this.inSource = mayBeOfThisStore(source.asFilled()) ? source.asFilled().sequence() : 0;
        this.refusalsAreLost = source.refused()
                > draft.journal()
                        .backends()
                        .refusals(source.name(), 0, Long.MAX_VALUE)
                        .map(BackendTable.Refusals::count)
                        .orElse(0L);
        draft.forEachUnreadable(unreadable -> {
            anyUnreadable = true;
            endIsUnreadable |= unreadable.last() == Long.MAX_VALUE;
        });
    }

    /** Tells whether every row of the old journal is in the draft. */
    boolean isOldJournalWhole() {
        return !anyUnreadable && !isEndMissing();
    }

    /** Returns the number after which the old journal's rows are newer than the source's records, and so are kept. */
    long asOf() {
        // Any record that the source lacks may be one that it refused, so every row that could be read is kept.
        return refusalsAreLost ? 0 : sourceReached();
    }

    private long sourceReached() {
        return mayBeOfThisStore(source.position()) ? source.position().sequence() : readable.sequence();
    }

    /** Names each loss, and returns the lowest number that a lost change may have. */
    OptionalLong report(Restore.Listener listener) {
        draft.forEachUnreadable(unreadable -> report(unreadable, listener));
        if (isEndMissing() && !endIsUnreadable) {
            reportRange(Math.max(readable.sequence(), inSource) + 1, Long.MAX_VALUE, listener);
        }
        if (!isOldJournalWhole() || readable.sequence() == 0) {
            warnOfWhatCannotBeNamed(listener);
        }
        if (sourceReached() < draft.journal().horizon()) {
            listener.notice(source.name() + " is so far behind that records which were deleted since may come back");
        }
        return firstLost == Long.MAX_VALUE ? OptionalLong.empty() : OptionalLong.of(firstLost);
    }

    private void report(JournalRecovery.Unreadable unreadable, Restore.Listener listener) {
        boolean wasGiven = unreadable.refusedBy().stream().noneMatch(source::isCopyOf)
                && unreadable.id().map(id -> source.has(id.collection())).orElse(source.hasAllCollections());
        long first = wasGiven ? Math.max(unreadable.first(), inSource + 1) : unreadable.first();
        if (unreadable.id().isEmpty()) {
            reportRange(first, unreadable.last(), listener);
        } else if (first <= unreadable.last()) {
            firstLost = Math.min(firstLost, first);
            listener.lost(unreadable.id().get().toString());
        }
    }

    private void reportRange(long first, long last, Restore.Listener listener) {
        boolean isEndKnown = lastWrite.isExact() && !lastWrite.position().equals(Position.NONE);
        long end = isEndKnown ? Math.min(last, lastWrite.position().sequence()) : last;
        if (first > end) {
            return;
        }
        firstLost = Math.min(firstLost, first);
        if (end < Long.MAX_VALUE) {
            listener.lost("changes " + first + " to " + end);
        } else {
            listener.lost("changes from " + first + " on");
            listener.notice("it is not known whether the store had any change from " + first + " on");
        }
    }

    private void warnOfWhatCannotBeNamed(Restore.Listener listener) {
        if (!source.hasAllCollections()) {
            listener.notice(source.name() + " was given only some collections, and cannot bring back the others");
        }
        if (source.refused() > 0) {
            listener.notice("%s had refused %d of the records, and cannot bring them back"
                    .formatted(source.name(), source.refused()));
        }
        source.mismatch()
                .ifPresent(mismatch ->
                        listener.notice(source.name() + " was known to differ from the journal: " + mismatch));
    }

    /** Tells whether the home has seen a write that is newer than all that could be read. */
    private boolean isEndMissing() {
        return lastWrite.position().sequence() > readable.sequence();
    }

    /** A home that has no note of its store cannot rule a copy out, since the journal's own id may be what is damaged. */
    private boolean mayBeOfThisStore(Position position) {
        return lastWrite.position().equals(Position.NONE)
                || Positions.ofSameStore(readable, position)
                || Positions.ofSameStore(lastWrite.position(), position);
    }
}
