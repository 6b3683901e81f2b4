package io.fanstore.host.follow;

import static java.util.Objects.requireNonNullElse;

import io.fanstore.api.Change;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Brings a copy from its position to the journal's head. Live writes, a catch-up after a year and the back-fill of a new
 * back end are all rounds.
 *
 * <p>Changes go in key order, so that each file is rewritten once. The copy's sequence number therefore moves only with
 * the last page. A record that changes again during the round may go in its newer state, which the next round repeats.
 *
 * <p>An archive may keep only a state that the store really had. So its round goes on with further passes, each of the changes
 * that came in during the last, until one pass is read from a single state of the journal.
 */
final class Round {
    private static final int PAGE_BYTES = 8 << 20;

    /** If writes come faster than an archive takes them, the round ends without a state, so that waits are answered. */
    private static final int MAX_PASSES = 8;

    /** Where one pass over the changes has left the copy. */
    private record Pass(Position reached, boolean needsAnother) {}

    private final CallThread calls;
    private final Backend backend;
    private final Context context;
    private final Journal journal;
    private final PageSender.Listener listener;
    private final PageSize pageSize;
    private final RefusedRecords refused;

    Round(CallThread calls, Context context, PageSender.Listener listener) {
        this.calls = calls;
        this.backend = calls.backend();
        this.context = context;
        this.journal = context.journal();
        this.listener = listener;
        this.pageSize = new PageSize(context.limits());
        this.refused = new RefusedRecords(backend, context.table());
    }

    /** Returns the position that the copy has reached. */
    Position run(Position start) throws IOException, InterruptedException {
        try (Hold hold = context.housekeeper().holdFromHead()) {
            Pass pass = mustCompare(start, journal.horizon()) ? sendDifferences(start) : sendChanges(start);
            for (int passes = 1; pass.needsAnother() && passes < MAX_PASSES; passes++) {
                pass = sendChanges(pass.reached());
            }
            return pass.reached();
        }
    }

    /** The journal's changes are not enough for a new copy, nor for one that missed a purge or a loss of history. */
    private boolean mustCompare(Position start, long horizon) {
        return start.sequence() == 0
                || start.sequence() < horizon
                || journal.gaps().mayHaveLost(start.sequence());
    }

    private Pass sendChanges(Position start) throws IOException, InterruptedException {
        Journal.Page page = journal.changesById(start.sequence(), null, pageSize.get());
        PageSender sender = sender(start, page.head());
        refused.beginRound(start.sequence());
        while (true) {
            if (mustCompare(start, page.horizon())) {
                throw new PageSender.CalledOffException();
            }
            List<Row> rows = page.rows().stream()
                    .filter(row -> backend.keeps(row.id().collection()))
                    .toList();
            if (page.last()) {
                return new Pass(sender.sendLast(rows, page.head()), sender.owesState());
            }
            sender.send(rows);
            RecordId last = page.rows().get(page.rows().size() - 1).id();
            page = journal.changesById(start.sequence(), last, pageSize.get());
        }
    }

    private Pass sendDifferences(Position start) throws IOException, InterruptedException {
        PageSender sender = sender(start, journal.head());
        refused.beginRound(0);
        var page = new ArrayList<Row>();
        long[] bytes = {0};
        new Comparer(journal, calls, Comparer.ALL, compared -> {}).compare(difference -> {
            Row row = requireNonNullElse(difference.row(), new Row(0, new Change.Delete(difference.id())));
            page.add(row);
            bytes[0] += row.weight();
            if (page.size() >= pageSize.get() || bytes[0] >= PAGE_BYTES) {
                sender.send(page);
                page.clear();
                bytes[0] = 0;
            }
        });
        Position reached = sender.sendLast(page, journal.head());
        context.known().noteMismatch(backend.name(), refused.undeletedExtras().orElse(""));
        return new Pass(reached, sender.owesState());
    }

    private PageSender sender(Position start, Position target) {
        return new PageSender(calls, journal, listener, pageSize, refused, start, target);
    }
}
