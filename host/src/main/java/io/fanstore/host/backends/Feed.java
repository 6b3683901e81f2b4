package io.fanstore.host.backends;

import io.fanstore.api.Changes;
import io.fanstore.api.Position;
import io.fanstore.api.PositionExpiredException;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.Row;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The store's changes for applications, oldest first.
 *
 * <p>A reader that starts from nothing has no use for the tombstones of records that it never saw. So until it reaches
 * the head that it started at, its position carries that head, and it expires only if a later tombstone is dropped.
 */
final class Feed {

    private static final Pattern FIRST_PASS = Pattern.compile("(.+)-([0-9]{1,18})");

    private final Journal journal;
    private final Signal commits = new Signal();

    Feed(Journal journal) {
        this.journal = journal;
        journal.onCommit(commits::signal);
    }

    Changes changes(Position after, int limit, Duration wait) {
        if (limit < 1) {
            throw new IllegalArgumentException("the limit is " + limit + ", and must be at least 1");
        }
        Matcher firstPass = FIRST_PASS.matcher(after.store());
        long from = after.sequence();
        long needsTombstonesAfter = from;
        Position plain = after;
        if (after.equals(Position.NONE)) {
            needsTombstonesAfter = journal.headHint();
            plain = journal.positionAt(0);
        } else if (firstPass.matches()) {
            needsTombstonesAfter = Long.parseLong(firstPass.group(2));
            plain = new Position(firstPass.group(1), from);
        }
        if (!journal.hasInHistory(plain)) {
            throw new PositionExpiredException(
                    "the position " + after + " is not in this store's history: start again from the beginning");
        }
        try {
            commits.await(() -> journal.headHint() > from, wait);
        } catch (InterruptedException e) {
            throw Threads.cancelled(e);
        }
        // A commit can be read a moment before the head moves, and until then it has no position.
        long head = journal.headHint();
        List<Row> rows = journal.changesByAge(from, limit).rows().stream()
                .filter(row -> row.sequence() <= head)
                .toList();
        if (journal.horizon() > needsTombstonesAfter) {
            throw new PositionExpiredException("deletions after the position " + after
                    + " are no longer on record: start again from the beginning");
        }
        if (rows.isEmpty() && head > from) {
            return changes(after, limit, wait);
        }
        long reached = rows.isEmpty() ? from : rows.get(rows.size() - 1).sequence();
        Position next = journal.positionAt(reached);
        return new Changes(
                rows.stream().map(Row::change).toList(),
                reached >= needsTombstonesAfter
                        ? next
                        : new Position(next.store() + "-" + needsTombstonesAfter, reached));
    }
}
