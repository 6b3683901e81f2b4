package io.fanstore.host.journal;

import io.fanstore.api.Change;
import io.fanstore.api.RecordId;
import io.fanstore.api.StoredRecord;
import java.util.Optional;

/**
 * The latest state of one record.
 *
 * @param sequence the number of the change that brought it about, which is the record's version
 * @param change a put, or for a tombstone a delete
 */
public record Row(long sequence, Change change) {

    public RecordId id() {
        return change.id();
    }

    /** Returns the record, unless this is its tombstone. */
    public Optional<StoredRecord> record() {
        return change instanceof Change.Put put
                ? Optional.of(new StoredRecord(put.id(), put.document(), sequence))
                : Optional.empty();
    }

    /** Returns about how many bytes of memory the row takes. */
    public int weight() {
        return 100
                + id().key().length()
                + (change instanceof Change.Put put ? put.document().size() : 0);
    }
}
