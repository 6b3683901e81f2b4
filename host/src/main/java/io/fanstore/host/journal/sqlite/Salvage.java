package io.fanstore.host.journal.sqlite;

import static io.fanstore.host.journal.sqlite.DamagedFile.checkedText;
import static io.fanstore.host.journal.sqlite.DamagedFile.require;

import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.host.journal.Gaps;
import io.fanstore.host.journal.JournalRecovery.Unreadable;
import io.fanstore.host.journal.KnownBackend;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Fills an empty draft with all that can be read of a damaged journal: its rows, its history and its back ends. */
final class Salvage {

    private record Store(String id, long horizon, @Nullable String restoredFrom, long restoredAt) {}

    private record Epoch(long first, String id, @Nullable Long gapAfter) {}

    private record Refusal(String backend, long sequence, String reason) {}

    private static final String ANY_REFUSAL = "SELECT 1 FROM refusals WHERE backend = ? AND seq BETWEEN ? AND ?";

    private final DamagedFile old;
    private final SqliteDraft draft;

    private final Set<String> haveRefusals = new HashSet<>();

    /** Every back end, if the refusals cannot be read: any of them may then lack any change. */
    private final Set<String> mayHaveRefused = new HashSet<>();

    Salvage(Database old, SqliteDraft draft) {
        this.old = new DamagedFile(old);
        this.draft = draft;
    }

    /** Does the work, given the old journal if that could be opened. */
    void run(@Nullable OpenJournal open, LongConsumer progress) {
        OptionalLong head = open == null
                ? OptionalLong.empty()
                : OptionalLong.of(open.history().headHint());
        Map<Key, Long> recentKeys =
                open == null ? Map.of() : open.keys().recent().copy();
        long namedUpTo = open == null ? old.keysUpTo() : Long.MAX_VALUE;
        var backends = new ArrayList<KnownBackend>();
        old.read(SqliteBackendTable.ALL, Salvage::checkedBackend, backends::add);
        draft.history().edit(sql -> {
            if (!copyRefusals()) {
                backends.forEach(backend -> mayHaveRefused.add(backend.name()));
            }
            long met = new RowSalvage(old, draft.database(), this::report, progress)
                    .run(head.orElse(Long.MAX_VALUE), recentKeys, namedUpTo);
            long highest = Math.max(met, head.orElse(0));
            if (!copyHistory(sql)) {
                backends.replaceAll(backend -> backend.withPosition(Position.NONE));
                sql.update("UPDATE store SET horizon = ?", highest);
            }
            History.raiseHead(highest, sql);
        });
        backends.forEach(draft.journal().backends()::save);
    }

    /** Lists changes that are not in the draft. */
    void report(long first, long last, Optional<RecordId> id) {
        var refusedBy = new HashSet<>(mayHaveRefused);
        for (String backend : haveRefusals) {
            if (draft.database().exclusively(sql -> sql.number(ANY_REFUSAL, backend, first, last)) == 1) {
                refusedBy.add(backend);
            }
        }
        draft.unreadable().add(new Unreadable(first, last, id, refusedBy));
    }

    /** Tells whether all of them could be read. */
    private boolean copyRefusals() {
        return old.read("SELECT backend, seq, reason FROM refusals", Salvage::checkedRefusal, refusal -> {
            haveRefusals.add(refusal.backend());
            draft.database()
                    .exclusively(sql -> sql.update(
                            "REPLACE INTO refusals VALUES (?, ?, ?)",
                            refusal.backend(),
                            refusal.sequence(),
                            refusal.reason()));
        });
    }

    /** Copies the store's id, its horizon and its epochs, or none of them. Tells whether it did. */
    private boolean copyHistory(Sql sql) throws SQLException {
        var stores = new ArrayList<Store>();
        var epochs = new ArrayList<Epoch>();
        old.read("SELECT id, horizon, restored_from, restored_at FROM store", Salvage::checkedStore, stores::add);
        if (!old.read("SELECT first_seq, id, gap_after FROM epochs", Salvage::checkedEpoch, epochs::add)
                || epochs.isEmpty()
                || stores.size() != 1) {
            return false;
        }
        Store store = stores.get(0);
        sql.update(
                "UPDATE store SET id = ?, horizon = ?, restored_from = ?, restored_at = ?",
                store.id(),
                store.horizon(),
                store.restoredFrom(),
                store.restoredAt());
        for (Epoch epoch : epochs) {
            if (epoch.gapAfter() == null) {
                History.beginEpoch(epoch.first(), epoch.id(), sql);
            } else {
                History.recordGap(new Gaps.Gap(epoch.gapAfter(), epoch.first()), epoch.id(), sql);
            }
        }
        return true;
    }

    private static KnownBackend checkedBackend(ResultSet row) throws SQLException {
        require(!checkedText(row, 1).isEmpty() && row.getString(2) != null && row.getString(6) != null);
        return SqliteBackendTable.backend(row);
    }

    private static Refusal checkedRefusal(ResultSet row) throws SQLException {
        require(row.getString(3) != null);
        return new Refusal(checkedText(row, 1), row.getLong(2), row.getString(3));
    }

    private static Store checkedStore(ResultSet row) throws SQLException {
        require(History.isStoreId(row.getString(1)));
        String restoredFrom = row.getString(3);
        return new Store(
                row.getString(1),
                row.getLong(2),
                restoredFrom == null ? null : Position.parse(restoredFrom).toString(),
                row.getLong(4));
    }

    private static Epoch checkedEpoch(ResultSet row) throws SQLException {
        long first = row.getLong(1);
        require(History.isEpochName(row.getString(2)) && first >= 0 && first < DamagedFile.SEQUENCE_LIMIT);
        boolean endsGap = row.getObject(3) != null;
        return new Epoch(first, row.getString(2), endsGap ? row.getLong(3) : null);
    }
}
