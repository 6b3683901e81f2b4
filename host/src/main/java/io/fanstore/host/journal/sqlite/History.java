package io.fanstore.host.journal.sqlite;

import io.fanstore.api.Commit;
import io.fanstore.api.Position;
import io.fanstore.api.StorageException;
import io.fanstore.host.journal.Gaps;
import io.fanstore.host.journal.Positions;
import java.sql.SQLException;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Gives out sequence numbers, and says which history they belong to.
 *
 * <p>A journal that is put back from a backup gives out the same numbers a second time, for other changes. So each run
 * of the host that writes begins an epoch with a random name, and a position names its epoch as well as its store. A
 * copy that followed the abandoned history can then be recognised, however far the new one has come.
 */
final class History {

    /** Adds rows that follow a sequence number, and returns the last number that it used. */
    interface Addition {
        long after(long head, Sql sql) throws SQLException;
    }

    /** Reads from the same snapshot that the head and the horizon came from. */
    interface SnapshotReader<T> {
        T read(Position head, long horizon, Sql sql) throws SQLException;
    }

    /** The end of the history as of this process's latest commit. */
    private record Cached(String store, String epoch, long epochStart, long head, Gaps gaps) {}

    // After a gap no record has the head's number, but an epoch begins there.
    private static final String HEAD =
            "max((SELECT max(first_seq) FROM epochs), coalesce((SELECT max(seq) FROM records), 0))";

    private static final String END = """
            SELECT store.id, epoch.id, first_seq, %s, horizon
            FROM store, (SELECT first_seq, id FROM epochs ORDER BY first_seq DESC LIMIT 1) AS epoch""".formatted(HEAD);

    private final Database database;
    private final String run = randomName();
    private volatile Cached cached;

    History(Database database, Sql sql) throws SQLException {
        this.database = database;
        this.cached = load(sql);
    }

    long headHint() {
        return cached.head();
    }

    Gaps gaps() {
        return cached.gaps();
    }

    <T> T inSnapshot(SnapshotReader<T> reader) {
        // SQLite keeps a connection's read transaction open for as long as one of its queries has rows pending.
        return database.read(sql -> sql.first(
                        END,
                        row -> reader.read(
                                Positions.of(row.getString(1), row.getString(2), row.getLong(4)), row.getLong(5), sql))
                .orElseThrow(History::missing));
    }

    Position positionAt(long sequence) {
        Cached end = cached;
        String epoch = sequence >= end.epochStart() && sequence <= end.head()
                ? end.epoch()
                : database.read(sql -> epochAt(sequence, sql));
        return Positions.of(end.store(), epoch, sequence);
    }

    /** Adds rows in one transaction. */
    Commit extend(Addition addition) {
        return database.exclusively(unused -> {
            Cached before = cached;
            boolean newEpoch = !before.epoch().equals(run);
            long first = before.head() + 1;
            long last = database.write(sql -> {
                checkNoOtherWriter(sql);
                long used = addition.after(before.head(), sql);
                if (newEpoch && used >= first) {
                    beginEpoch(first, run, sql);
                }
                return used;
            });
            if (last >= first) {
                cached = new Cached(before.store(), run, newEpoch ? first : before.epochStart(), last, before.gaps());
            }
            return new Commit(first, last);
        });
    }

    void skipTo(long sequence) {
        edit(sql -> {
            long head = cached.head();
            if (sequence > head) {
                // The skipped numbers belong to this run, so that no position of a lost history is found among them.
                beginEpoch(head + 1, run, sql);
                recordGap(new Gaps.Gap(head, sequence), run, sql);
            }
        });
    }

    /** Gives the changes after a sequence number to a new epoch, which no follower has heard of. */
    void endAt(long sequence) {
        edit(sql -> {
            if (sequence < cached.head()) {
                String epoch = randomName();
                sql.update("UPDATE epochs SET id = ? WHERE first_seq > ?", epoch, sequence);
                beginEpoch(sequence + 1, epoch, sql);
            }
        });
    }

    void raiseHorizonToHead() {
        database.update(sql -> sql.update("UPDATE store SET horizon = max(horizon, ?)", cached.head()));
    }

    /** Makes any change in one transaction, and then reads the end of the history again. */
    void edit(Database.Update update) {
        database.exclusively(unused -> cached = database.write(sql -> {
            checkNoOtherWriter(sql);
            update.in(sql);
            return load(sql);
        }));
    }

    /** Makes a change that leaves the history as it is, in one transaction. */
    void update(Database.Update update) {
        database.update(sql -> {
            checkNoOtherWriter(sql);
            update.in(sql);
        });
    }

    static void beginEpoch(long first, String name, Sql sql) throws SQLException {
        sql.update("INSERT OR IGNORE INTO epochs (first_seq, id) VALUES (?, ?)", first, name);
    }

    static void recordGap(Gaps.Gap gap, String epoch, Sql sql) throws SQLException {
        sql.update("REPLACE INTO epochs VALUES (?, ?, ?)", gap.upTo(), epoch, gap.after());
    }

    /** Keeps the numbers of the latest changes in use when their rows have been lost. */
    static void raiseHead(long head, Sql sql) throws SQLException {
        if (head > sql.number("SELECT max(seq) FROM records")) {
            beginEpoch(head, epochAt(head, sql), sql);
        }
    }

    static boolean isStoreId(@Nullable String text) {
        return text != null && text.matches("[0-9a-f]{20}");
    }

    static boolean isEpochName(@Nullable String text) {
        return text != null && text.matches("[0-9a-f]{1,16}");
    }

    /** The folder's lock keeps other hosts out, unless its file is deleted or the file system ignores locks. */
    private void checkNoOtherWriter(Sql sql) throws SQLException {
        if (sql.number("SELECT " + HEAD) != cached.head()) {
            throw new StorageException(
                    "the journal " + database.file()
                            + " has changes that this host does not know of: stop any other program that writes to it, and restart the host");
        }
    }

    private static String epochAt(long sequence, Sql sql) throws SQLException {
        return sql.first(
                        "SELECT id FROM epochs WHERE first_seq <= ? ORDER BY first_seq DESC LIMIT 1",
                        row -> row.getString(1),
                        sequence)
                .orElseThrow(History::missing);
    }

    private static Cached load(Sql sql) throws SQLException {
        var gaps = new Gaps(sql.list(
                "SELECT gap_after, first_seq FROM epochs WHERE gap_after IS NOT NULL ORDER BY first_seq",
                row -> new Gaps.Gap(row.getLong(1), row.getLong(2))));
        return sql.first(
                        END,
                        row -> new Cached(row.getString(1), row.getString(2), row.getLong(3), row.getLong(4), gaps))
                .filter(end -> isStoreId(end.store()) && isEpochName(end.epoch()))
                .orElseThrow(History::missing);
    }

    private static SQLException missing() {
        return Failures.corrupt("the store's id or history is missing");
    }

    private static String randomName() {
        return Long.toHexString(ThreadLocalRandom.current().nextLong());
    }
}
