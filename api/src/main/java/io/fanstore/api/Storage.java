package io.fanstore.api;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.stream.Stream;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The store, as applications see it. The host registers one as an OSGi service; any thread may call it.
 *
 * <p>A write returns once it is on disk in the journal, and every later read sees it. Back ends follow the journal on
 * threads of their own, so none of them can delay or fail a write. To wait for them, use {@link #await} or {@link
 * #sync}.
 *
 * <p>Every failure is a {@link StorageException}. Input that breaks a rule gives an {@link InvalidRecordException}, and
 * nothing is written.
 */
@ProviderType
public interface Storage {

    /** Stores a record, replacing any that has the same key. */
    default Commit put(String collection, String key, Document document) {
        return put(collection, key, document, Condition.NONE);
    }

    /**
     * Stores a record if the condition holds.
     *
     * @throws ConditionFailedException if it does not
     */
    default Commit put(String collection, String key, Document document, Condition condition) {
        return write(new Batch().put(collection, key, document, condition));
    }

    /** Removes a record, and returns nothing if there was none. */
    default Optional<Commit> delete(String collection, String key) {
        try {
            return Optional.of(delete(collection, key, Condition.PRESENT));
        } catch (ConditionFailedException absent) {
            return Optional.empty();
        }
    }

    /**
     * Removes a record if the condition holds.
     *
     * @throws ConditionFailedException if it does not
     */
    default Commit delete(String collection, String key, Condition condition) {
        return write(new Batch().delete(collection, key, condition));
    }

    /**
     * Makes all of a batch's changes, in order, or none of them.
     *
     * @throws ConditionFailedException if the condition of any change does not hold
     */
    Commit write(Batch batch);

    /** Reads a record. */
    Optional<StoredRecord> get(String collection, String key);

    /** Reads the records whose keys begin with a prefix; see {@link #scan(String, String, String)}. */
    default Stream<StoredRecord> scan(String collection, String prefix) {
        return scan(collection, prefix, "");
    }

    /**
     * Reads the records whose keys begin with {@code prefix} and come after {@code afterKey}, in key order. Either may
     * be empty.
     *
     * <p>The stream fetches a page at a time and holds nothing open. It is no snapshot: a record that is written
     * meanwhile may or may not appear, and none appears twice.
     */
    Stream<StoredRecord> scan(String collection, String prefix, String afterKey);

    /** Returns the name of each collection, with its number of records. */
    SortedMap<String, Long> collections();

    /** Returns the position of the latest write, from which {@link #changes} gives only what is yet to come. */
    Position position();

    /**
     * Returns up to {@code limit} of the changes that follow a position, oldest first. A record that changed several
     * times appears once, with its latest state. From {@link Position#NONE} the changes add up to the whole store.
     *
     * @param wait how long to wait for a change if there is none yet
     * @throws PositionExpiredException if the changes that follow this position are no longer known
     */
    Changes changes(Position after, int limit, Duration wait);

    /**
     * Waits until every back end that is present and in use has one write.
     *
     * @throws NotInSyncException if the time runs out, or a back end cannot get there without an operator
     */
    void await(Commit commit, Duration timeout);

    /**
     * Waits until every back end that is present and in use has all earlier writes.
     *
     * @throws NotInSyncException if the time runs out, or a back end cannot get there without an operator
     */
    void sync(Duration timeout);

    /**
     * Returns what is known to be wrong with the store itself, and what to do about it: its journal is lost, damaged or
     * being rebuilt, or the latest write failed, as on a full disk. For the copies, see {@link #backends}.
     *
     * @since 1.1
     */
    default Optional<String> fault() {
        return Optional.empty();
    }

    /** Returns every back end that is present or remembered, by name. */
    List<BackendStatus> backends();

    /**
     * Lets a back end receive writes, beginning with those that it missed. The choice outlasts a restart.
     *
     * @throws UnknownBackendException if no back end has this name
     */
    void use(String backend);

    /**
     * Lets a back end catch up if it is working, stops writing to it, and waits for its last call to end. The choice
     * outlasts a restart. Its lag in {@link #backends} tells whether it lacks anything.
     *
     * @throws StorageException if it has not caught up, or its last call has not ended, after 30 seconds; it is unused
     *     all the same
     * @throws UnknownBackendException if no back end has this name
     */
    void unuse(String backend);
}
