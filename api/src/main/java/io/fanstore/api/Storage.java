package io.fanstore.api;

import java.time.Duration;
import java.util.ArrayDeque;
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

    /**
     * Stores a record under a {@linkplain RecordId#newKey new key}, and returns it. It never replaces a record.
     *
     * @throws OutcomeUnknownException if it may have been stored; the message has the key to look for
     * @since 1.1
     */
    default StoredRecord insert(String collection, Document document) {
        while (true) {
            var id = new RecordId(collection, RecordId.newKey());
            try {
                return new StoredRecord(
                        id,
                        document,
                        put(collection, id.key(), document, Condition.ABSENT).version());
            } catch (ConditionFailedException taken) {
                // Another host made the very same key. The next one differs.
            } catch (OutcomeUnknownException e) {
                throw new OutcomeUnknownException(e.getMessage() + "; if it was stored, it is " + id, e);
            }
        }
    }

    /**
     * Applies a {@linkplain Document#patched merge patch} to a record, atomically: no concurrent write is lost. Returns
     * the record as it then is, or nothing if there is none.
     *
     * @since 1.1
     */
    default Optional<StoredRecord> patch(String collection, String key, Document patch) {
        try {
            return Optional.of(patch(collection, key, patch, Condition.PRESENT));
        } catch (ConditionFailedException absent) {
            return Optional.empty();
        }
    }

    /**
     * Applies a merge patch to a record if the condition holds, and returns the record as it then is.
     *
     * @throws ConditionFailedException if it does not hold, or there is no such record; its version is then 0
     * @since 1.1
     */
    default StoredRecord patch(String collection, String key, Document patch, Condition condition) {
        var id = new RecordId(collection, key);
        while (true) {
            StoredRecord before =
                    get(collection, key).orElseThrow(() -> new ConditionFailedException(id, Condition.PRESENT, 0));
            if (!condition.holdsFor(before.version())) {
                throw new ConditionFailedException(id, condition, before.version());
            }
            Document after = before.document().patched(patch);
            try {
                return new StoredRecord(
                        id,
                        after,
                        put(collection, key, after, Condition.version(before.version()))
                                .version());
            } catch (ConditionFailedException overtaken) {
                // Another writer came between the read and the write, so both are made again.
            }
        }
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

    /**
     * Reads the records whose keys begin with a prefix, from the last key to the first.
     *
     * @since 1.1
     */
    default Stream<StoredRecord> scanReverse(String collection, String prefix) {
        return scanReverse(collection, prefix, "");
    }

    /**
     * Reads the records whose keys begin with {@code prefix} and come before {@code beforeKey}, from the last to the
     * first. Either may be empty. The host streams them as {@link #scan(String, String, String)} does; this default
     * holds them all in memory.
     *
     * @since 1.1
     */
    default Stream<StoredRecord> scanReverse(String collection, String prefix, String beforeKey) {
        var records = new ArrayDeque<StoredRecord>();
        scan(collection, prefix)
                .takeWhile(record -> beforeKey.isEmpty() || RecordId.KEY_ORDER.compare(record.key(), beforeKey) < 0)
                .forEachOrdered(records::push);
        return records.stream();
    }

    /**
     * Reads the records for which all of these filters hold, in key order.
     *
     * @since 1.1
     */
    default Stream<StoredRecord> find(String collection, Filter... filters) {
        return find(collection, Query.where(filters));
    }

    /**
     * Reads the records that a query asks for. It sees every write that returned before the call, with or without an
     * index.
     *
     * <p>The stream fetches records as they are needed. It is no snapshot: a record that is written meanwhile may or may
     * not appear, and none appears twice. A large sort keeps a scratch file until the stream ends, is closed or is
     * collected as garbage.
     *
     * @throws InvalidQueryException if the cursor is not from a query of this collection in this order
     * @throws UnsupportedOperationException by default; the host's store answers queries
     * @since 1.1
     */
    default Stream<StoredRecord> find(String collection, Query query) {
        throw new UnsupportedOperationException(getClass().getName() + " does not answer queries");
    }

    /**
     * Reads one page of the records that a query asks for: as many as its limit, or 1,000 if it has none. A page ends
     * early once it holds 16 MiB of documents. Paging neither skips nor repeats a record that stays unchanged.
     *
     * @throws InvalidQueryException if the limit is 0, or the cursor is not from a query of this collection in this order
     * @throws UnsupportedOperationException by default; the host's store answers queries
     * @since 1.1
     */
    default QueryPage findPage(String collection, Query query) {
        throw new UnsupportedOperationException(getClass().getName() + " does not answer queries");
    }

    /**
     * Returns how many records {@link #find(String, Query)} would give.
     *
     * @since 1.1
     */
    default long count(String collection, Query query) {
        try (Stream<StoredRecord> records = find(collection, query)) {
            return records.count();
        }
    }

    /**
     * Returns a sentence for each filter that asks for a number where the collection has only text that spells numbers,
     * or that has spaces or quotes which may not be meant. Call it when a query has found nothing, and show the sentences
     * to whoever wrote the query. It may read the whole collection.
     *
     * @since 1.1
     */
    default List<String> warnings(String collection, Query query) {
        return List.of();
    }

    /**
     * Returns a view of a collection in which the documents are Java records of a type.
     *
     * @throws UnsupportedOperationException by default; the host's store maps records
     * @since 1.1
     */
    default <T extends Record> TypedCollection<T> collection(String name, Class<T> type) {
        throw new UnsupportedOperationException(getClass().getName() + " does not map Java records");
    }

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
