package io.fanstore.host.follow;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.api.admin.Finding;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.host.journal.BackendTable;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.Row;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A record on which a copy and the journal disagree.
 *
 * @param id the record
 * @param row its row in the journal, which may be a tombstone, unless there is none
 * @param inCopy its document in the copy, unless the copy has no such record
 */
public record Difference(
        RecordId id, @Nullable Row row, @Nullable Document inCopy) {
    /** Is told of each difference as a comparison finds it. */
    public interface Listener {
        void differs(Difference difference) throws IOException, InterruptedException;

        /** Returning lets the comparison go on past the damage. */
        default void damaged(String place, DamagedCopyException damage) throws IOException {
            throw damage;
        }
    }

    /** Returns the record's document in the journal, unless the journal has no such record. */
    public @Nullable Document inJournal() {
        return row != null && row.change() instanceof Change.Put put ? put.document() : null;
    }

    public Finding.Kind kind() {
        if (inCopy == null) {
            return Finding.Kind.MISSING;
        }
        return inJournal() == null ? Finding.Kind.EXTRA : Finding.Kind.DIFFERENT;
    }

    /** Returns a back end's reason, if it has refused the change that would end this difference. */
    public Optional<String> refusalBy(FollowedCopy copy, Journal journal) {
        return row == null
                ? Optional.empty()
                : copy.refusalsIn(journal)
                        .refusals(copy.name(), row.sequence(), row.sequence())
                        .map(BackendTable.Refusals::reason);
    }
}
