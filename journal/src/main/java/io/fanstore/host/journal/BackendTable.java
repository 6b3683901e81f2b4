package io.fanstore.host.journal;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What the journal keeps about back ends: which there are, and which changes they have refused. Each method touches the
 * rows of one back end alone, and returns once its change is on disk.
 *
 * <p>A refusal names a change by its sequence number, so it lapses when the record is written again.
 */
public interface BackendTable {
    /**
     * The records that a back end has refused and that have not been written since.
     *
     * @param count how many
     * @param example the oldest of them, as {@code collection/key}
     * @param reason the back end's words for that one
     */
    record Refusals(long count, String example, String reason) {}

    List<KnownBackend> load();

    /** Adds or replaces the row of one back end. */
    void save(KnownBackend backend);

    /** Removes the row of one back end. Its refusals stay, since its copy may yet return. */
    void remove(String backend);

    /** Notes the back end's reason for each of some sequence numbers. */
    void addRefusals(String backend, Map<Long, String> reasons);

    void removeRefusals(String backend, Collection<Long> sequences);

    void clearRefusals(String backend);

    /** Sums up the refusals among the changes from {@code first} to {@code last}, if there are any. */
    Optional<Refusals> refusals(String backend, long first, long last);

    /** Returns the refused rows after a sequence number, oldest first, and never more than a few megabytes. */
    List<Row> refusedRows(String backend, long after, int limit);
}
