package io.fanstore.host.journal;

import io.fanstore.api.Batch;
import io.fanstore.api.Commit;
import io.fanstore.api.ConditionFailedException;
import io.fanstore.api.OutcomeUnknownException;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.api.StoredRecord;
import io.fanstore.api.admin.Statistics;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The one place that a write goes to. It has one {@link Row} for each record, with the sequence number of the record's
 * last change.
 *
 * <p>Commits become visible in the order of their numbers, and a read sees every commit that returned before it began.
 * Nothing here assumes that this process is the only one with the journal open, so a shared database can keep the same
 * contract. The tests in {@code JournalContract} hold an implementation to it.
 *
 * <p>Any thread may call any method. Every failure is a {@link StorageException}. A journal that could not be opened
 * tries again, or throws the reason, in each method that needs its content.
 */
public interface Journal extends AutoCloseable {
    /**
     * Some rows, never more than a few megabytes, with the head and the horizon as they were when the rows were read.
     *
     * @param rows in the order that was asked for
     * @param last whether there were no more
     * @param head the position of the latest change; no row is newer
     * @param horizon see {@link Journal#horizon}
     */
    record Page(List<Row> rows, boolean last, Position head, long horizon) {}

    /**
     * What one step of a scan has found, never more than a few megabytes.
     *
     * @param records in the order that was asked for; there may be none even before the end
     * @param rest the keys that are yet to be read, or null at the end
     */
    record Matches(List<StoredRecord> records, @Nullable KeyRange rest) {}

    /** See {@link Journal#awaitTurn}. */
    interface Turn extends AutoCloseable {
        /** Lets the next host go on. It never fails. */
        @Override
        void close();
    }

    /**
     * Makes all of the changes or none, and returns once they are on disk.
     *
     * @throws ConditionFailedException if a condition does not hold
     * @throws OutcomeUnknownException if the changes may have been made; any other failure means that they were not
     */
    Commit write(List<Batch.Step> steps);

    /** Tells whether any host has, or waits for, a {@linkplain #awaitTurn turn} at a record. */
    default boolean hasQueue(RecordId id) {
        return false;
    }

    /**
     * Waits for the hosts that asked earlier for a turn at a record. Hosts that keep overtaking each other between a read
     * and a conditional write take turns, so that each gets through. A turn is no lock: it keeps nobody from writing, and
     * lapses within seconds. A journal that one host has to itself gives it at once.
     */
    default Turn awaitTurn(RecordId id) {
        return () -> {};
    }

    /** Begins a write that is too large for memory. */
    Staging stage();

    /** Returns a record's row, which may be a tombstone. */
    Optional<Row> get(RecordId id);

    /** Returns the same as {@link #get(RecordId)}, and may be quicker if the record still has a version that it once had. */
    default Optional<Row> get(RecordId id, long likelyVersion) {
        return get(id);
    }

    /** Returns a collection's rows from a key on, in key order, tombstones too. Only an empty list means the end. */
    List<Row> scan(String collection, String fromKey, int limit);

    /**
     * Reads up to {@code limit} of a collection's rows in a range of keys, from the first key or from the last, and
     * returns the records among them that pass a test.
     *
     * @param test is given each document's bytes. It must be quick, and must not change them or call the journal
     */
    Matches scan(String collection, KeyRange range, boolean reverse, int limit, Predicate<byte[]> test);

    /** Returns the number of records in each collection that has any. */
    SortedMap<String, Long> counts();

    /** Returns the rows that changed after a sequence number, oldest first. */
    Page changesByAge(long after, int limit);

    /**
     * Returns the rows that changed after a sequence number, in the order of their ids, past {@code afterId}. A {@link
     * Snapshot} is made of such pages.
     */
    Page changesById(long after, @Nullable RecordId afterId, int limit);

    /** Returns the position of the latest change. Its sequence number is 0 if there never was one. */
    Position head();

    /** Returns a position that includes every commit that has returned, on any host. It may cost less than {@link #head}. */
    default Position headOfReturnedWrites() {
        return head();
    }

    /**
     * Returns the latest sequence number that this process has heard of, which may be behind {@link #head}. It is good
     * for waking up and for showing a lag, and never for deciding that a copy is complete. It never blocks or fails.
     */
    long headHint();

    /** Has a listener called whenever {@link #headHint} has moved. It must return at once. */
    void onCommit(Runnable listener);

    /** Returns the position of a follower that has every change up to this one, which must not be past the head. */
    Position positionAt(long sequence);

    /** Tells whether all that a follower at this position can have been given is in this journal's own history. */
    default boolean hasInHistory(Position position) {
        Position furthest = Positions.furthest(position);
        long sequence = furthest.sequence();
        return (sequence <= headHint() || sequence <= head().sequence())
                && positionAt(sequence).equals(furthest);
    }

    /**
     * Moves the head up to a number without changing any record, so that the numbers in between are never given out. It
     * does nothing if the head is there already.
     */
    void skipTo(long sequence);

    /** Returns the numbers that were skipped, as far as this process has heard. It never blocks or fails. */
    Gaps gaps();

    /** Drops the tombstones up to a sequence number, except those that a back end has refused. */
    void purge(long upTo);

    /** Returns the sequence number up to which tombstones may have been dropped. */
    long horizon();

    /** Returns the last time that a copy was restored into this journal. */
    Optional<Restoration> restoration();

    /** Returns what the journal keeps about back ends. */
    BackendTable backends();

    /**
     * Returns what is known to be wrong with the journal: it could not be opened, damage has been met, it takes no more
     * writes, or the latest write of records failed. It never waits for a writer.
     */
    Optional<String> fault();

    /** Returns the counts of writes and commits, with no failures. */
    Statistics statistics();

    @Override
    void close();
}
