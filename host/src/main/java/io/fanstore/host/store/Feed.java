package io.fanstore.host.store;

import io.fanstore.api.Changes;
import io.fanstore.api.Position;
import io.fanstore.api.PositionExpiredException;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.Positions;
import io.fanstore.host.journal.Row;
import io.fanstore.host.support.Signal;
import io.fanstore.host.support.Threads;
import java.time.Duration;

/**
 * The store's changes for applications, oldest first.
 *
 * <p>A reader that starts from nothing has no use for the tombstones of records that it never saw. So until it reaches
 * the head that it started at, its position carries that head, and it expires only if a later tombstone is dropped.
 */
final class Feed {
    private final Journal journal;
    private final Runnable checkOpen;
    private final Signal commits = new Signal();

    Feed(Journal journal, Runnable checkOpen) {
        this.journal = journal;
        this.checkOpen = checkOpen;
        journal.onCommit(commits::signal);
    }

    Changes changes(Position after, int limit, Duration wait) {
        if (limit < 1) {
            throw new IllegalArgumentException("the limit is " + limit + ", and must be at least 1");
        }
        checkOpen.run();
        Positions.InFeed reader = after.equals(Position.NONE)
                ? new Positions.InFeed(journal.positionAt(0), journal.head().sequence())
                : Positions.fromFeed(after);
        long from = reader.position().sequence();
        checkInHistory(reader, after);
        try {
            commits.await(() -> journal.headHint() > from, wait);
        } catch (InterruptedException e) {
            throw Threads.cancelled(e);
        }
        checkOpen.run();
        Journal.Page page = journal.changesByAge(from, limit);
        Position next = page.last()
                ? page.head()
                : journal.positionAt(page.rows().get(page.rows().size() - 1).sequence());
        // A restore may have replaced the journal since the first check.
        checkInHistory(reader, after);
        if (page.horizon() > reader.needsDeletionsAfter()) {
            throw new PositionExpiredException("deletions after the position " + after
                    + " are no longer on record: start again from the beginning");
        }
        return new Changes(
                page.rows().stream().map(Row::change).toList(),
                Positions.forFeed(new Positions.InFeed(next, reader.needsDeletionsAfter())));
    }

    private void checkInHistory(Positions.InFeed reader, Position given) {
        if (!journal.hasInHistory(reader.position())) {
            throw new PositionExpiredException(
                    "the position " + given + " is not in this store's history: start again from the beginning");
        }
    }
}
