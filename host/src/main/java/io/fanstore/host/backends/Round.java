package io.fanstore.host.backends;

import io.fanstore.api.Change;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.backend.Connection;
import io.fanstore.api.backend.RecordRefusedException;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.Row;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/**
 * Brings a copy from its position to the journal's head. Live writes, a catch-up after a year and the back-fill of a new
 * back end are all this.
 *
 * <p>Changes go in key order, so that each file is rewritten once, and the position moves with the last page. A record
 * that changes again during the round may go in its newer state, which the next round then repeats.
 */
final class Round {

    /** What a round needs of its follower. */
    interface Host {
        /** Tells whether the round is out of date, because the back end was unused, repaired or removed. */
        boolean isCalledOff();

        void sent(int changes);
    }

    /** The round cannot go on, and nothing is wrong with the back end. */
    static final class CalledOff extends IOException {}

    private static final int PAGE_WEIGHT = 8 << 20;

    private final Backend backend;
    private final Link link;
    private final Context context;
    private final Journal journal;
    private final PageSize pageSize;
    private final Host host;
    private final Position start;

    Round(Backend backend, Link link, Context context, PageSize pageSize, Host host, Position start) {
        this.backend = backend;
        this.link = link;
        this.context = context;
        this.journal = context.journal();
        this.pageSize = pageSize;
        this.host = host;
        this.start = start;
    }

    /** Returns the position that the copy has reached. */
    Position run() throws IOException, InterruptedException {
        try (Housekeeper.Hold hold = context.housekeeper().holdFromHead()) {
            Position target = journal.positionAt(hold.sequence());
            if (start.sequence() == 0 || start.sequence() < journal.horizon()) {
                sendDifferences(target);
            } else {
                sendChanges(target);
            }
            return target;
        }
    }

    private void sendChanges(Position target) throws IOException, InterruptedException {
        RecordId after = null;
        while (true) {
            Journal.Page page = journal.changesById(start.sequence(), after, pageSize.get());
            if (start.sequence() < journal.horizon()) {
                throw new CalledOff();
            }
            List<Row> rows = page.rows().stream()
                    .filter(row -> backend.keeps(row.id().collection()))
                    .toList();
            send(rows, page.last() ? target : start);
            if (page.last()) {
                return;
            }
            after = page.rows().get(page.rows().size() - 1).id();
        }
    }

    /** For a copy of which nothing is known, or which has missed deletions that the journal no longer has. */
    private void sendDifferences(Position target) throws IOException, InterruptedException {
        journal.backends().clearRefusals(backend.name());
        var page = new ArrayList<Row>();
        long[] weight = {0};
        new Comparer(journal, backend, link, Comparer.ALL, compared -> {}).compare(difference -> {
            Row row = difference.inJournal() != null
                    ? difference.inJournal()
                    : new Row(0, new Change.Delete(difference.id()));
            page.add(row);
            weight[0] += row.weight();
            if (page.size() >= pageSize.get() || weight[0] >= PAGE_WEIGHT) {
                send(page, start);
                page.clear();
                weight[0] = 0;
            }
        });
        send(page, target);
        context.roster().note(backend.name(), known -> known.withMismatch(""));
    }

    /** Sends a page. A record that is refused is noted, and then deleted, so that no older version stands in for it. */
    private void send(List<Row> rows, Position position) throws IOException, InterruptedException {
        var changes = new ArrayList<>(rows.stream().map(Row::change).toList());
        List<RecordId> ids = changes.stream().map(Change::id).toList();
        int from = 0;
        int to = changes.size();
        do {
            try {
                apply(List.copyOf(changes.subList(from, to)), to == changes.size() ? position : start);
                host.sent(to - from);
                from = to;
                to = changes.size();
            } catch (RecordRefusedException refusal) {
                int at = Collections.binarySearch(ids, refusal.id());
                if (at < from || at >= to || changes.get(at) instanceof Change.Delete) {
                    throw refusal;
                }
                context.roster().flush();
                journal.backends()
                        .addRefusals(backend.name(), Map.of(rows.get(at).sequence(), Reasons.of(refusal)));
                changes.set(at, new Change.Delete(refusal.id()));
                to = at + 1;
            }
        } while (from < changes.size());
    }

    /** Catches a back end that reports success and stores nothing. */
    static void confirm(Position given, Connection connection) throws IOException {
        Position reported = connection.position();
        if (!given.equals(reported)) {
            throw new IOException("it was given the position " + given + ", and reports " + reported);
        }
    }

    private void apply(List<Change> changes, Position position) throws IOException, InterruptedException {
        long began = System.nanoTime();
        try {
            link.call(connection -> {
                // A copy that was deleted or replaced since the last page must not be told that it is complete.
                if (host.isCalledOff() || !connection.position().equals(start)) {
                    throw new CalledOff();
                }
                connection.apply(changes, position);
                confirm(position, connection);
                return position;
            });
        } finally {
            pageSize.adjust(changes.size(), Duration.ofNanos(System.nanoTime() - began));
        }
    }
}
