package io.fanstore.host.journal.sqlite;

import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.host.journal.JournalRecovery.Unreadable;
import io.fanstore.host.journal.KnownBackend;
import io.fanstore.host.journal.Row;
import io.fanstore.host.journal.sqlite.DamagedFile.IndexEntry;
import io.fanstore.host.journal.sqlite.DamagedFile.Part;
import io.fanstore.host.journal.sqlite.DamagedFile.Stop;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Copies all that can be read of a damaged journal into an empty draft, and lists the rest.
 *
 * <p>The rows are read in the order of their numbers, skipping what is damaged. The index of keys is then read in the
 * same way. It leads to any sound rows that were skipped, and names the records of the others. Only if the index is
 * damaged too are the skipped ranges reported without names.
 */
final class Salvage {

    /** The text of a position has room for 18 digits. */
    static final long SEQUENCE_LIMIT = 1_000_000_000_000_000_000L;

    private static final int PART = 5_000;

    private record Range(long first, long last) {}

    private record Store(String id, long horizon, @Nullable String restoredFrom, long restoredAt) {}

    private record Epoch(long first, String id, @Nullable Long gapAfter) {}

    private record Refusal(String backend, long sequence, String reason) {}

    private final DamagedFile old;
    private final SqliteDraft draft;
    private final LongConsumer progress;
    private final List<KnownBackend> backends;

    /** Every back end, if the refusals cannot be read: any of them may then lack any change. */
    private final Set<String> mayHaveRefused = new HashSet<>();

    private long highest;
    private long copied;

    Salvage(DamagedFile old, SqliteDraft draft, LongConsumer progress) {
        this.old = old;
        this.draft = draft;
        this.progress = progress;
        this.backends =
                old.all(SqliteBackendTable.ALL, SqliteBackendTable::backend).items();
    }

    /** Does the work. {@code knownHead} is the old journal's head, if it could be opened. */
    void run(Optional<Long> knownHead) {
        highest = knownHead.orElse(0L);
        copyRefusals();
        List<Range> skipped = copyRows(knownHead.orElse(Long.MAX_VALUE));
        if (!copyThroughIndex()) {
            skipped.forEach(range -> report(range.first(), range.last(), Optional.empty()));
        }
        boolean sameStore = copyHistory();
        draft.history().edit(sql -> {
            if (highest > sql.number("SELECT max(seq) FROM records")) {
                // The latest rows are lost. Their numbers stay used, as an epoch that begins at the head shows.
                Schema.allowGaps(sql);
                History.beginEpoch(highest, History.epochAt(highest, sql), sql);
            }
        });
        if (!sameStore) {
            draft.forgetDeletions();
        }
        for (KnownBackend backend : backends) {
            draft.journal().backends().save(sameStore ? backend : backend.withPosition(Position.NONE));
        }
    }

    /** Returns the ranges that were skipped. */
    private List<Range> copyRows(long head) {
        var skipped = new ArrayList<Range>();
        long next = 1;
        while (true) {
            Part<Row> part = old.rows(next, PART);
            insert(part.items());
            if (!part.items().isEmpty()) {
                next = part.items().get(part.items().size() - 1).sequence() + 1;
            }
            if (part.stop() == Stop.END) {
                return skipped;
            }
            if (part.failedAtOnce()) {
                long readable = nextReadable(next);
                List<Row> found =
                        readable < SEQUENCE_LIMIT ? old.rows(readable, 1).items() : List.of();
                skipped.add(
                        new Range(next, found.isEmpty() ? head : found.get(0).sequence() - 1));
                if (found.isEmpty()) {
                    return skipped;
                }
                next = readable;
            }
        }
    }

    /** Finds where a stretch of damage ends, by doubling the step and then halving it. */
    private long nextReadable(long damaged) {
        long bad = damaged;
        long good = bad + 1;
        while (good < SEQUENCE_LIMIT && old.rows(good, 1).failedAtOnce()) {
            bad = good;
            good += good - damaged;
        }
        while (good - bad > 1) {
            long middle = bad + (good - bad) / 2;
            if (old.rows(middle, 1).failedAtOnce()) {
                bad = middle;
            } else {
                good = middle;
            }
        }
        return good;
    }

    /** Tells whether the whole index could be read, so that every missing row has been named. */
    private boolean copyThroughIndex() {
        boolean whole = true;
        Optional<RecordId> after = Optional.empty();
        long step = 0;
        while (true) {
            String collection = after.map(RecordId::collection).orElse("");
            String key = after.map(RecordId::key).orElse("");
            Part<IndexEntry> part = old.index(collection, key, PART);
            copyOrReport(part.items());
            if (part.stop() == Stop.END) {
                return whole;
            }
            if (part.failedAtOnce()) {
                // The ids that have been copied serve as places from which to try again.
                whole = false;
                after = copiedIdAfter(collection, key, step);
                step += step / 4 + 1;
                if (after.isEmpty()) {
                    return false;
                }
            } else {
                after = Optional.of(part.items().get(part.items().size() - 1).id());
                step = 0;
            }
        }
    }

    private Optional<RecordId> copiedIdAfter(String collection, String key, long skip) {
        return draft.database()
                .read(sql ->
                        sql.first("""
                        SELECT collection, key FROM records WHERE (collection, key) > (?, ?)
                        ORDER BY collection, key LIMIT 1 OFFSET ?""", row -> new RecordId(row.getString(1), row.getString(2)), collection, key, skip));
    }

    private void copyOrReport(List<IndexEntry> entries) {
        for (IndexEntry entry : entries) {
            RecordId id = entry.id();
            long inDraft = draft.database()
                    .read(sql -> sql.number(
                            "SELECT seq FROM records WHERE collection = ? AND key = ?", id.collection(), id.key()));
            if (inDraft < entry.sequence()) {
                highest = Math.max(highest, entry.sequence());
                List<Row> found = old.rows(entry.sequence(), 1).items();
                if (!found.isEmpty()
                        && found.get(0).sequence() == entry.sequence()
                        && found.get(0).id().equals(id)) {
                    insert(found);
                } else {
                    report(entry.sequence(), entry.sequence(), Optional.of(id));
                }
            }
        }
    }

    private void insert(List<Row> rows) {
        draft.database().update(sql -> {
            for (Row row : rows) {
                Records.put(row.sequence(), row.change(), sql);
            }
        });
        copied += rows.size();
        progress.accept(copied);
    }

    private void report(long first, long last, Optional<RecordId> id) {
        var refusedBy = new HashSet<>(mayHaveRefused);
        refusedBy.addAll(draft.database()
                .read(sql -> sql.list(
                        "SELECT DISTINCT backend FROM refusals WHERE seq BETWEEN ? AND ?",
                        row -> row.getString(1),
                        first,
                        last)));
        draft.unreadable().add(new Unreadable(first, last, id, refusedBy));
    }

    private void copyRefusals() {
        Part<Refusal> refusals = old.all("SELECT backend, seq, reason FROM refusals", row -> {
            DamagedFile.require(row.getString(1) != null && row.getString(3) != null);
            return new Refusal(row.getString(1), row.getLong(2), row.getString(3));
        });
        if (refusals.stop() == Stop.DAMAGE) {
            backends.forEach(backend -> mayHaveRefused.add(backend.name()));
        }
        draft.database().update(sql -> {
            for (Refusal refusal : refusals.items()) {
                sql.update(
                        "REPLACE INTO refusals VALUES (?, ?, ?)",
                        refusal.backend(),
                        refusal.sequence(),
                        refusal.reason());
            }
        });
    }

    /** Copies the store's id, its horizon and its epochs, or none of them. Tells whether it did. */
    private boolean copyHistory() {
        Part<Store> stores = old.all("SELECT id, horizon, restored_from, restored_at FROM store", row -> {
            DamagedFile.require(row.getString(1).matches("[0-9a-f]{20}"));
            String restoredFrom = row.getString(3);
            return new Store(
                    row.getString(1),
                    row.getLong(2),
                    restoredFrom == null ? null : Position.parse(restoredFrom).toString(),
                    row.getLong(4));
        });
        Part<Epoch> epochs = old.all("SELECT * FROM epochs ORDER BY first_seq", row -> {
            DamagedFile.require(row.getString(2).matches("[0-9a-f]{1,16}") && row.getLong(1) < SEQUENCE_LIMIT);
            boolean isGap = row.getMetaData().getColumnCount() > 2 && row.getObject(3) != null;
            return new Epoch(row.getLong(1), row.getString(2), isGap ? row.getLong(3) : null);
        });
        if (stores.items().size() != 1
                || epochs.stop() != Stop.END
                || epochs.items().isEmpty()) {
            return false;
        }
        Store store = stores.items().get(0);
        draft.database().update(sql -> {
            sql.update(
                    "UPDATE store SET id = ?, horizon = ?, restored_from = ?, restored_at = ?",
                    store.id(),
                    store.horizon(),
                    store.restoredFrom(),
                    store.restoredAt());
            for (Epoch epoch : epochs.items()) {
                highest = Math.max(highest, epoch.first());
                History.beginEpoch(epoch.first(), epoch.id(), sql);
                if (epoch.gapAfter() != null) {
                    Schema.allowGaps(sql);
                    sql.update("UPDATE epochs SET gap_after = ? WHERE first_seq = ?", epoch.gapAfter(), epoch.first());
                }
            }
        });
        return true;
    }
}
