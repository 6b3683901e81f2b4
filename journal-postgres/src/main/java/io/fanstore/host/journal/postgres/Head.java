package io.fanstore.host.journal.postgres;

import io.fanstore.api.Position;
import io.fanstore.host.journal.Gaps;
import io.fanstore.host.journal.Positions;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.stream.Stream;

/**
 * The latest head that this host has seen, with the gaps before it.
 *
 * <p>A database can go back in time under a running host. So each read of the head tells the server what was seen last. If
 * that is no longer in the history, or a standby has taken over, numbers are skipped before any head is reported.
 */
final class Head {
    /** The first columns of a query on {@code store AS s} that {@link #read} runs. They take two parameters. */
    static final String COLUMNS =
            "s.head, s.epoch, s.last_gap, s.horizon, s.server_start <> pg_postmaster_start_time() OR {s}.has_lost(s, ?, ?)";

    static final int COLUMN_COUNT = 5;

    /** What a query gave, with the head and the horizon of the same snapshot. */
    record Snapshot<T>(Position head, long horizon, T value) {}

    private record Seen(Position position, Gaps gaps, long lastGap) {}

    private record Answer<T>(Snapshot<T> snapshot, long lastGap, boolean needsReview) {}

    private final Database database;
    private final String store;
    private final Runnable moved;
    private volatile Seen seen;

    Head(Database database, String store, Runnable moved) {
        this.database = database;
        this.store = store;
        this.moved = moved;
        this.seen = new Seen(Positions.of(store, "0", 0), Gaps.NONE, 0);
    }

    String store() {
        return store;
    }

    Position lastSeen() {
        return seen.position();
    }

    Gaps gaps() {
        return seen.gaps();
    }

    Snapshot<?> read(Database.Use use) {
        return read(use, "SELECT " + COLUMNS + " FROM {s}.store AS s", rows -> rows);
    }

    /** Runs a query that begins with {@link #COLUMNS}. The reader gets the result at its first row. */
    <T> Snapshot<T> read(Database.Use use, String query, Database.Reader<T> reader, Object... parameters) {
        while (true) {
            Position last = lastSeen();
            Object[] all = Stream.concat(Stream.of(last.sequence(), Positions.epochOf(last)), Stream.of(parameters))
                    .toArray();
            Answer<T> answer = database.run(use, query, rows -> answer(rows, reader), all);
            if (!answer.needsReview()) {
                advance(answer.snapshot().head(), answer.lastGap());
                return answer.snapshot();
            }
            database.write("SELECT {s}.lock_store(?, ?)", last.sequence(), Positions.epochOf(last));
        }
    }

    /** Notes the head that a write has left. If there is a new gap before it, that is left to the next read. */
    void wrote(long sequence, String epoch, long lastGap) {
        Seen before = seen;
        if (lastGap == before.lastGap()) {
            move(new Seen(Positions.of(store, epoch, sequence), before.gaps(), lastGap));
        }
    }

    private <T> Answer<T> answer(ResultSet rows, Database.Reader<T> reader) throws SQLException {
        rows.next();
        Position head = Positions.of(store, rows.getString(2), rows.getLong(1));
        long lastGap = rows.getLong(3);
        long horizon = rows.getLong(4);
        boolean needsReview = rows.getBoolean(5);
        return new Answer<>(new Snapshot<>(head, horizon, reader.read(rows)), lastGap, needsReview);
    }

    private void advance(Position head, long lastGap) {
        Seen before = seen;
        if (head.sequence() > before.position().sequence()) {
            move(new Seen(head, lastGap == before.lastGap() ? before.gaps() : loadGaps(), lastGap));
        }
    }

    private Gaps loadGaps() {
        return new Gaps(database.list(
                Database.Use.READ,
                "SELECT after_seq, up_to, is_failover FROM {s}.gaps ORDER BY after_seq",
                row -> new Gaps.Gap(row.getLong(1), row.getLong(2), row.getBoolean(3))));
    }

    /** Answers may arrive out of order. The head itself only rises, because a skip follows each loss. */
    private void move(Seen next) {
        synchronized (this) {
            if (next.position().sequence() <= seen.position().sequence()) {
                return;
            }
            seen = next;
        }
        moved.run();
    }
}
