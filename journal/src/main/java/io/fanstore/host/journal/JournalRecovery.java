package io.fanstore.host.journal;

import io.fanstore.api.RecordId;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongConsumer;

/**
 * Replaces a journal that is a file on this machine, after it was damaged or lost. A journal in a database server has no
 * need of this, since the server does its own recovery.
 *
 * <p>The new journal is built beside the old one, which stays in force and unchanged until {@link Draft#replace}.
 * Interrupting the caller cancels the work.
 */
public interface JournalRecovery {
    /**
     * Changes that are in the old journal and cannot be read. A range with no id may also span rows that were carried over
     * or are named in entries of their own.
     *
     * @param first the lowest sequence number that they may have
     * @param last the highest, or {@link Long#MAX_VALUE} if the end of the journal cannot be found
     * @param id the record, if that can be told; then there is one change, and both numbers are its own
     * @param refusedBy the back ends that refused one of these changes, and so lack it
     */
    record Unreadable(long first, long last, Optional<RecordId> id, Set<String> refusedBy) {}

    /** A journal that is not yet in force. Closing it before {@link #replace} discards it. */
    interface Draft extends AutoCloseable {
        Journal journal();

        /** Reports all that could not be taken over from the old journal. */
        void forEachUnreadable(Consumer<Unreadable> listener);

        /** Takes the positions after a sequence number out of the history, and keeps every row. */
        void endHistoryAt(long sequence);

        /** Raises the horizon to the head, so that no follower relies on the deletions before it being on record. */
        void forgetDeletions();

        /**
         * Puts the draft in force, in one step that a kill cannot split. The {@link Journal} that was damaged is the new
         * one from then on, and its listeners are called.
         *
         * @return the folder in which the old files are kept, unless they were those of a journal with no writes
         */
        Optional<Path> replace();

        @Override
        void close();
    }

    /** Reads the whole journal, and tells whether any of it is corrupt, or its files have been deleted. */
    boolean isDamaged();

    /** Begins the empty journal of a new store. */
    Draft draftEmpty();

    /**
     * Begins a journal with all that can be read of the old one: its rows under their own numbers, its store's id, its
     * history, its horizon and its back ends. If the id or the history cannot be read, the draft is of a new store, and
     * still has the rows.
     *
     * @param progress is told now and then how many rows have been read
     */
    Draft draftFromWhatIsReadable(LongConsumer progress);
}
