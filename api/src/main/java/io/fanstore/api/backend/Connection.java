package io.fanstore.api.backend;

import io.fanstore.api.Change;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import java.io.IOException;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * A back end: one full copy of the store. Register it as an OSGi service with the property {@link #TYPE}, and the host
 * fills it and keeps it current.
 *
 * <p>The host makes one call at a time, from a thread that serves this back end alone, so an implementation needs no
 * locks and may take its time. Whatever a call throws, the host shows the message as the reason for {@code failing} and
 * tries again later, for ever. So connect on first use rather than on activation, and leave retries to the host.
 */
@ConsumerType
public interface Connection {

    /** Service property, required: the kind of back end, such as {@code xml}. It names the default instance. */
    String TYPE = "fanstore.backend.type";

    /** Service property: the instance's name, where it is not to be derived as {@link BackendSettings#name} says. */
    String NAME = "fanstore.backend.name";

    /** Service property and setting: labels for operators, as strings or one string with commas. */
    String TAGS = "tags";

    /** Service property and setting: the only collections to keep, in the form of {@link #TAGS}. None means all. */
    String COLLECTIONS = "collections";

    /**
     * Service property and setting: {@code true} if every host of the store reaches the same copy, so that one host at a
     * time is to follow it. See {@link SharedConnection}.
     */
    String SHARED = "shared";

    /**
     * Service property and setting: the bytes a second that the back end should write at most, such as {@code 5MB}. Under a
     * lasting load the host gathers changes for longer to keep to it.
     *
     * @since 1.1
     */
    String WRITE_BUDGET = "write-budget";

    /**
     * Service property and setting: for how long the copy may lack a write, such as {@code 60s}. It wins over {@link
     * #WRITE_BUDGET}.
     *
     * @since 1.1
     */
    String MAX_LAG = "max-lag";

    /**
     * Returns the position last given to {@link #apply}, or {@link Position#NONE} for a new copy.
     *
     * <p>Read it from where the data is. The host asks often, and so learns that a copy was deleted or put back from a
     * backup.
     */
    Position position() throws IOException;

    /**
     * Makes a page of changes, then records a position, and returns once both would survive a power cut.
     *
     * <p>The position must never be stored ahead of the data. The page need not be atomic: after a failure the host
     * sends the changes again.
     *
     * @param changes ordered by {@link RecordId}, at most one for a record; may be empty
     * @param position may be the present one while a catch-up is under way, or an earlier one
     * @throws RecordRefusedException if one of these records can never be stored here
     */
    void apply(List<Change> changes, Position position) throws IOException;

    /** Returns the names of the collections that have records, in any order. */
    Set<String> collections() throws IOException;

    /**
     * Returns a page of a collection's records in {@link RecordId#KEY_ORDER}, beginning at {@code fromKey} or the first
     * key after it.
     *
     * <p>Return fewer than {@code limit} whenever that suits, and do so rather than hold more than a few megabytes. Only
     * an empty page means the end.
     *
     * @param fromKey need not be a key, and is empty for the start of the collection
     * @throws DamagedCopyException if what comes next cannot be read
     */
    List<Entry> scan(String collection, String fromKey, int limit) throws IOException;

    /**
     * Records a position, then makes the copy fit to be scanned and written again by moving aside, never destroying,
     * whatever cannot be read. The host then sends what the copy lacks.
     *
     * <p>A back end that never throws {@link DamagedCopyException} can keep the default.
     */
    default void salvage(Position position) throws IOException {
        apply(List.of(), position);
    }

    /**
     * Returns how many bytes this object has written to its copy so far, if it counts them. The host asks before and after
     * each write, so this must return at once. It holds the difference against {@link #WRITE_BUDGET}.
     *
     * <p>With the default, the host makes an estimate.
     *
     * @since 1.1
     */
    default OptionalLong totalBytesWritten() {
        return OptionalLong.empty();
    }
}
