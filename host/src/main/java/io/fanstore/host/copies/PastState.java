package io.fanstore.host.copies;

import io.fanstore.api.Position;
import io.fanstore.api.backend.Entry;
import java.io.IOException;
import java.util.List;
import java.util.Set;

/**
 * The records that a store had at one moment, to be restored. They do not change while they are read.
 *
 * <p>A restore reads them once, on one thread and in the order of their ids, so they may come from a stream.
 */
public interface PastState {
    /** Returns what messages call it, as in "the journal matches NAME". */
    String name();

    /** Returns the arguments of {@code restore} that name it, for a message that asks for the command to be run again. */
    String arguments();

    /** Returns the head that the store had at that moment. */
    Position position();

    /** Tells whether {@link #position} is that very head. If not, it is some later one. */
    default boolean hasExactPosition() {
        return true;
    }

    /** Returns what the operator might otherwise wrongly expect of it. */
    default List<String> warnings() {
        return List.of();
    }

    /** Returns the only collections that were kept, or none for all. A restore leaves the others alone. */
    default List<String> keptCollections() {
        return List.of();
    }

    /** Returns the collections that had records. */
    Set<String> collections() throws IOException, InterruptedException;

    /** Returns some of a collection's records from a key on, in key order, and none only at the end. */
    List<Entry> scan(String collection, String fromKey, int limit) throws IOException, InterruptedException;
}
