package io.fanstore.host.follow;

import io.fanstore.host.journal.BackendTable;
import io.fanstore.host.journal.Row;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.Queue;

/**
 * Notes the records that one back end refuses, and offers them again. A refusal may depend on other records: a unique
 * index refuses an address until the record that had it has given it up, and that one may come later in key order.
 */
final class RefusedRecords {
    /** A row that was refused. With {@code cannotDelete}, the back end would not delete the record either. */
    record Refusal(Row row, String reason, boolean cannotDelete) {}

    enum Answer {
        STORED,
        REFUSED
    }

    interface Offer {
        Answer of(Row row) throws IOException, InterruptedException;
    }

    /** Each pass can free the way for the next. This many keep the work linear even for a long chain of records. */
    private static final int MAX_PASSES = 10;

    private static final int OLDER_PER_ROUND = 16;
    private static final int PAGE = 500;

    private final Backend backend;
    private final BackendTable table;

    /** Records that the copy should not have and will not delete. The journal has no row to note them by. */
    private final Queue<Refusal> extras = new ArrayDeque<>();

    private long roundBeginsAfter;
    private boolean anyInThisRound;
    private long olderOfferedUpTo;

    RefusedRecords(Backend backend, BackendTable table) {
        this.backend = backend;
        this.table = table;
    }

    /** Begins a round that sends the changes after a number. An earlier try at it may have met refusals already. */
    void beginRound(long after) {
        roundBeginsAfter = after;
        extras.clear();
        anyInThisRound =
                table.refusals(backend.name(), after + 1, Long.MAX_VALUE).isPresent();
    }

    boolean anyInThisRound() {
        return anyInThisRound;
    }

    /** Returns once the refusals are on disk, as they must be before the copy's position passes them. */
    void add(Collection<Refusal> refusals) {
        var reasons = new HashMap<Long, String>();
        for (Refusal refusal : refusals) {
            anyInThisRound = true;
            if (refusal.row().sequence() == 0) {
                extras.add(refusal);
            } else {
                reasons.put(refusal.row().sequence(), refusal.reason());
            }
        }
        if (!reasons.isEmpty()) {
            table.addRefusals(backend.name(), reasons);
        }
    }

    void retryThisRounds(Offer offer) throws IOException, InterruptedException {
        for (int pass = 0; anyInThisRound && pass < MAX_PASSES; pass++) {
            if (retryExtras(offer) + retryAll(offer) == 0) {
                return;
            }
        }
    }

    /** Offers a few of the records that earlier rounds refused, taking them in turn from round to round. */
    void retrySomeOlder(Offer offer) throws IOException, InterruptedException {
        List<Row> rows = table.refusedRows(backend.name(), olderOfferedUpTo, OLDER_PER_ROUND).stream()
                .filter(row -> row.sequence() <= roundBeginsAfter)
                .toList();
        olderOfferedUpTo =
                rows.size() < OLDER_PER_ROUND ? 0 : rows.get(rows.size() - 1).sequence();
        retry(rows, offer);
    }

    /** Says which records the copy holds beyond the journal's because it would not delete them, if there are any. */
    Optional<String> undeletedExtras() {
        return Optional.ofNullable(extras.peek())
                .map(first -> "it refused to delete %s%s: %s; when it can, run repair %s"
                        .formatted(
                                first.row().id(),
                                extras.size() > 1 ? " and " + (extras.size() - 1) + " more" : "",
                                first.reason(),
                                backend.name()));
    }

    /** Returns how many records were stored, as the next two do. */
    private int retryExtras(Offer offer) throws IOException, InterruptedException {
        int before = extras.size();
        for (int i = 0; i < before; i++) {
            Refusal extra = extras.remove();
            if (offer.of(extra.row()) == Answer.REFUSED) {
                extras.add(extra);
            }
        }
        return before - extras.size();
    }

    private long retryAll(Offer offer) throws IOException, InterruptedException {
        long stored = 0;
        List<Row> rows = table.refusedRows(backend.name(), roundBeginsAfter, PAGE);
        while (!rows.isEmpty()) {
            stored += retry(rows, offer);
            rows = table.refusedRows(backend.name(), rows.get(rows.size() - 1).sequence(), PAGE);
        }
        return stored;
    }

    private long retry(List<Row> rows, Offer offer) throws IOException, InterruptedException {
        var settled = new ArrayList<Long>();
        for (Row row : rows) {
            if (!backend.keeps(row.id().collection()) || offer.of(row) == Answer.STORED) {
                settled.add(row.sequence());
            }
        }
        if (!settled.isEmpty()) {
            table.removeRefusals(backend.name(), settled);
        }
        return settled.size();
    }
}
