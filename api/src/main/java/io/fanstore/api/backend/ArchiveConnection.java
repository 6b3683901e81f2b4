package io.fanstore.api.backend;

import io.fanstore.api.Change;
import io.fanstore.api.Position;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * A back end that keeps earlier states of the store as well as the present one. Implementing this is optional. The commands
 * {@code history} and {@code --at} work with any back end that does.
 *
 * <p>After {@link #apply}, a copy may hold half of a batch. So the host says with {@link #applyAndKeep} when the copy is in a
 * state that the store really had, and only those states may be kept.
 *
 * @since 1.1
 */
@ConsumerType
public interface ArchiveConnection extends Connection {
    /** As {@link #apply}, and in the same atomic step keeps the resulting state under the present time. */
    void applyAndKeep(List<Change> changes, Position position) throws IOException;

    /** Returns some of the kept times from this one on, oldest first. Only an empty list means the end. */
    List<Moment> history(Instant from) throws IOException;

    /**
     * Returns the ranges of time that {@link #momentAt} accepts, oldest first. The host asks before and after a repair of
     * damage, and tells the operator which times were given up. So this should work while {@link #history} fails on
     * damage. An archive that never gives up a time need not implement it.
     *
     * @throws DamagedCopyException if the damage is such that no time is known
     */
    default List<TimeRange> keptRanges() throws IOException {
        return List.of();
    }

    /**
     * Returns the last kept time at or before this one.
     *
     * @throws IOException also if the state at that time is not kept; the message then says which times are
     */
    Moment momentAt(Instant time) throws IOException;

    /** As {@link #collections}, at a time that {@link #momentAt} gave. It throws if that time is no longer kept. */
    Set<String> collectionsAt(Instant time) throws IOException;

    /** As {@link #scan}, at a time that {@link #momentAt} gave. It throws if that time is no longer kept. */
    List<Entry> scanAt(Instant time, String collection, String fromKey, int limit) throws IOException;

    /**
     * Checks that a piece of what is kept can still be read. {@code verify} calls this until it has seen all pieces.
     *
     * @param from empty for the first piece, or else what the previous call gave
     * @return where the next piece begins, or nothing after the last
     * @throws DamagedCopyException if the piece is damaged; its resume key is where the next piece begins
     */
    Optional<String> checkPast(String from) throws IOException;
}
