package io.fanstore.host.follow;

import static java.util.Objects.requireNonNull;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.api.backend.Entry;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.Row;
import io.fanstore.host.support.Pager;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.TreeSet;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Walks a copy and the journal side by side in key order, holding a page of each. Verifying, repairing, restoring and
 * back-filling all differ only in what they do with the differences.
 */
final class Comparer {

    /** Compare every record, however lately it was written. */
    static final long ALL = Long.MAX_VALUE;

    private final Journal journal;
    private final CopyContent copy;
    private final long asOf;
    private final LongConsumer progress;
    private long compared;

    /** Records that were written after {@code asOf} are passed over, since the copy may have either state. */
    Comparer(Journal journal, CopyContent copy, long asOf, LongConsumer progress) {
        this.journal = journal;
        this.copy = copy;
        this.asOf = asOf;
        this.progress = progress;
    }

    /** Returns how many records were compared. */
    long compare(Difference.Listener listener) throws IOException, InterruptedException {
        long horizon = journal.horizon();
        var collections = new TreeSet<String>();
        try {
            collections.addAll(copy.collections());
        } catch (DamagedCopyException damage) {
            listener.damaged("the copy", damage);
        }
        collections.addAll(journal.counts().keySet());
        for (String collection : collections) {
            var rows = new Pager<Row>(
                    from -> copy.keeps(collection) ? journal.scan(collection, from, Pager.PAGE) : List.of(),
                    row -> row.id().key(),
                    "");
            compare(collection, rows, copy.entries(collection), listener);
        }
        if (journal.horizon() > Math.max(asOf, horizon)) {
            throw new IOException("too much was written meanwhile for the comparison to hold: try again");
        }
        return compared;
    }

    private void compare(String collection, Pager<Row> rows, Pager<Entry> entries, Difference.Listener listener)
            throws IOException, InterruptedException {
        while (true) {
            Entry entry = peek(entries, collection, listener);
            Row row = rows.peek();
            if (row == null && entry == null) {
                return;
            }
            int order = row == null
                    ? 1
                    : entry == null ? -1 : RecordId.KEY_ORDER.compare(row.id().key(), entry.key());
            RecordId id = row != null && order <= 0
                    ? row.id()
                    : new RecordId(collection, requireNonNull(entry).key());
            compare(
                    id,
                    order <= 0 ? rows.take() : null,
                    order >= 0 ? entries.take().document() : null,
                    listener);
        }
    }

    private void compare(RecordId id, @Nullable Row row, @Nullable Document inCopy, Difference.Listener listener)
            throws IOException, InterruptedException {
        Document inJournal = row != null && row.change() instanceof Change.Put put ? put.document() : null;
        if (inJournal == null && inCopy == null) {
            return;
        }
        if (!Objects.equals(inJournal, inCopy) && !isWrittenSince(id)) {
            listener.differs(new Difference(id, row, inCopy));
        }
        if (++compared % 1024 == 0) {
            if (Thread.interrupted()) {
                throw new InterruptedException();
            }
            progress.accept(compared);
        }
    }

    /** Asks the journal afresh, because the page of the copy may be newer than the page of rows. */
    private boolean isWrittenSince(RecordId id) {
        return asOf != ALL
                && journal.get(id).filter(row -> row.sequence() > asOf).isPresent();
    }

    private static @Nullable Entry peek(Pager<Entry> entries, String collection, Difference.Listener listener)
            throws IOException, InterruptedException {
        while (true) {
            try {
                return entries.peek();
            } catch (DamagedCopyException damage) {
                listener.damaged(collection, damage);
                entries.skipTo(damage.resumeKey().orElse(null));
            }
        }
    }
}
