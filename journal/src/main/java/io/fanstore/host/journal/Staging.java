package io.fanstore.host.journal;

import io.fanstore.api.Change;
import io.fanstore.api.Commit;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import java.io.IOException;
import java.util.Optional;

/** A write of any size, gathered on disk while other writers go on. Closing it without a commit discards it. */
public interface Staging extends AutoCloseable {

    /** Is given records that a commit would destroy. */
    interface Keeper {
        void keep(RecordId id, Document document) throws IOException;
    }

    /**
     * What the puts of a staging do to the journal's records.
     *
     * @param added how many are to a key that has no record
     * @param replaced how many give a record another document
     * @param unchanged how many give a record the document that it has
     */
    record Counts(long added, long replaced, long unchanged) {
        public static final Counts NONE = new Counts(0, 0, 0);

        /** Works them out from the number of puts, of those that meet a record, and of those that meet their own document. */
        public static Counts of(long puts, long existing, long same) {
            return new Counts(puts - existing, existing - same, same);
        }

        public Counts plus(Counts other) {
            return new Counts(added + other.added, replaced + other.replaced, unchanged + other.unchanged);
        }

        public long total() {
            return added + replaced + unchanged;
        }
    }

    /**
     * Counts what a commit would do now. Writes go on meanwhile. No change may be added afterwards.
     *
     * @throws DuplicateKeyException if two changes are to one record
     */
    Counts count();

    /** Adds a change, with the line of the input that it came from. */
    void add(Change change, long line);

    /**
     * Makes all of the changes or none.
     *
     * @throws DuplicateKeyException if two are to one record
     */
    Commit commit();

    /**
     * Gives a keeper, in no particular order, each record that was last written after a sequence number and that a commit
     * would delete or give another document. Writes go on meanwhile, so it may miss those that are made during the call,
     * but it gives no record twice. No change may be added afterwards.
     *
     * @throws DuplicateKeyException if two changes are to one record
     */
    void forEachReplaced(long after, Keeper keeper) throws IOException;

    /**
     * As {@link #commit}, unless {@link #forEachReplaced} would find a record at that very moment. Then it writes and
     * returns nothing, and may be called again.
     */
    Optional<Commit> commitUnlessReplacing(long after);

    /**
     * Commits the changes that make the journal match a copy, and records that as its {@link Restoration}. Records that
     * were written after {@code asOf} are left as they are.
     */
    Commit commitRestoring(Position source, long asOf);

    @Override
    void close();

    /** Two changes are to the same record. Nothing was written. */
    final class DuplicateKeyException extends StorageException {
        private final transient RecordId id;
        private final long firstLine;
        private final long secondLine;

        public DuplicateKeyException(RecordId id, long firstLine, long secondLine) {
            super("key " + id.key() + " is on lines " + firstLine + " and " + secondLine);
            this.id = id;
            this.firstLine = firstLine;
            this.secondLine = secondLine;
        }

        public RecordId id() {
            return id;
        }

        public long firstLine() {
            return firstLine;
        }

        public long secondLine() {
            return secondLine;
        }
    }
}
