package io.fanstore.host.follow;

import io.fanstore.api.Change;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.backend.RecordRefusedException;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.Positions;
import io.fanstore.host.journal.Row;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Gives the pages of one round to a back end, each with the position that is then true of its copy. */
final class PageSender {
    interface Listener {
        /** Tells whether the round is out of date, because the back end was unused, repaired or removed. */
        boolean isCalledOff();

        void sent(int changes);
    }

    /** The round cannot go on, and nothing is wrong with the back end. */
    static final class CalledOffException extends IOException {}

    private final CallThread calls;
    private final Journal journal;
    private final Listener listener;
    private final PageSize pageSize;
    private final RefusedRecords refused;
    private final long target;

    /** What the copy was last told. */
    private Position current;

    /** The latest point in history from which the copy holds, or is about to be given, a record. */
    private Position bound;

    private boolean storedAny;
    /** Whether the copy is an archive, and will be in a state that the store really had once it reaches the target. */
    private boolean isToBeKept;

    PageSender(
            CallThread calls,
            Journal journal,
            Listener listener,
            PageSize pageSize,
            RefusedRecords refused,
            Position start,
            Position target) {
        this.calls = calls;
        this.journal = journal;
        this.listener = listener;
        this.pageSize = pageSize;
        this.refused = refused;
        this.target = target.sequence();
        this.current = start;
        this.bound = target;
    }

    void send(List<Row> rows) throws IOException, InterruptedException {
        send(rows, current.sequence());
    }

    /**
     * Sends the last page, gives refused records their second chance, and returns the position that was reached.
     *
     * @param head the journal's head when the last page was read, or later
     */
    Position sendLast(List<Row> rows, Position head) throws IOException, InterruptedException {
        // If the head has moved since the first page was read, the pages are from different states of the store.
        isToBeKept = calls.backend().isArchive() && head.sequence() == target;
        if (owesState() && head.sequence() > bound.sequence()) {
            // Its position then shows that it has more than its last kept state.
            bound = head;
        }
        send(rows, target);
        refused.retryThisRounds(this::offer);
        if (current.sequence() != target) {
            apply(List.of(), target);
        }
        if (storedAny) {
            refused.retrySomeOlder(this::offer);
        }
        return current;
    }

    /** Tells whether the copy is an archive that has reached the target without a state to keep, because writes came in. */
    boolean owesState() {
        return calls.backend().isArchive() && !isToBeKept;
    }

    /**
     * Sends a page. A record that is refused is deleted instead, so that no older version stands in for it. After a
     * refusal the page goes in smaller slices, which grow again as they succeed, so the work stays linear.
     */
    private void send(List<Row> rows, long sequenceAfter) throws IOException, InterruptedException {
        rows.forEach(this::widenBound);
        var left = new ArrayDeque<>(rows);
        var refusals = new TreeMap<RecordId, RefusedRecords.Refusal>();
        long sliceSize = rows.size();
        while (!left.isEmpty()) {
            List<Row> slice = left.stream().limit(sliceSize).toList();
            var changes = new ArrayList<Change>(slice.size());
            for (Row row : slice) {
                changeFor(row, refusals.get(row.id())).ifPresent(changes::add);
            }
            boolean completes = slice.size() == left.size() && refusals.isEmpty() && !refused.anyInThisRound();
            try {
                apply(Collections.unmodifiableList(changes), completes ? sequenceAfter : current.sequence());
                listener.sent(slice.size());
                slice.forEach(row -> left.remove());
                sliceSize = 2L * slice.size();
            } catch (RecordRefusedException e) {
                Change change = changes.stream()
                        .filter(sent -> sent.id().equals(e.id()))
                        .findFirst()
                        .orElseThrow(() -> e);
                Row row = slice.stream()
                        .filter(sent -> sent.id().equals(e.id()))
                        .findFirst()
                        .orElseThrow();
                RefusedRecords.Refusal first = refusals.get(e.id());
                String reason = first == null ? Reasons.of(e) : first.reason();
                refusals.put(e.id(), new RefusedRecords.Refusal(row, reason, change instanceof Change.Delete));
                sliceSize = Math.max(1, slice.size() / 2);
            }
        }
        storedAny |= refusals.size() < rows.size();
        refused.add(refusals.values());
    }

    private static Optional<Change> changeFor(Row row, RefusedRecords.@Nullable Refusal refusal) {
        if (refusal == null) {
            return Optional.of(row.change());
        }
        return refusal.cannotDelete() ? Optional.empty() : Optional.of(new Change.Delete(row.id()));
    }

    private RefusedRecords.Answer offer(Row row) throws IOException, InterruptedException {
        widenBound(row);
        try {
            apply(List.of(row.change()), current.sequence());
            return RefusedRecords.Answer.STORED;
        } catch (RecordRefusedException again) {
            return RefusedRecords.Answer.REFUSED;
        }
    }

    private void widenBound(Row row) {
        if (row.sequence() > bound.sequence()) {
            bound = journal.head();
        }
    }

    private void apply(List<Change> changes, long sequence) throws IOException, InterruptedException {
        Position before = current;
        Position after = Positions.partWay(sequence, bound);
        boolean isKept = isToBeKept && sequence == target && !refused.anyInThisRound();
        long began = System.nanoTime();
        try {
            current = calls.call(connection -> {
                // A copy that was deleted or replaced since the last page must not be told that it is complete.
                if (listener.isCalledOff() || !connection.position().equals(before)) {
                    throw new CalledOffException();
                }
                if (isKept) {
                    connection.applyAndKeep(changes, after);
                } else {
                    connection.apply(changes, after);
                }
                return after;
            });
        } finally {
            pageSize.adjust(changes.size(), Duration.ofNanos(System.nanoTime() - began));
        }
    }
}
