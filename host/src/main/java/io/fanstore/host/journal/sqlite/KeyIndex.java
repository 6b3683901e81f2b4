package io.fanstore.host.journal.sqlite;

import io.fanstore.api.Commit;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the index from keys to rows, for the thread that has the writing connection.
 *
 * <p>Random keys each fall on a different page of an index, so a commit that updated it would write a page for every
 * record. Instead a commit adds its rows to the end of the table {@code records}, and their keys to the {@link RecentKeys}.
 * Once those fill their room, each commit also folds some of them into the table {@code keys}. It takes them in key order, so
 * that many share a page. One such pass through the keys is a sweep.
 *
 * <p>Memory holds nothing that the file lacks. The column {@code store.keys_up_to} has the number up to which every row's key
 * has been folded, or NULL if all have. After a kill the recent keys are read again from the later rows.
 */
final class KeyIndex {

    /** The bytes of memory for recent keys. This is about 65,000 short keys, unless the heap is small. */
    static final long ROOM = Math.min(16 << 20, Runtime.getRuntime().maxMemory() / 16);

    /** The fewest keys that are folded at once. The first and the last page of each fold are written again by its neighbours. */
    private static final int LEAST_FOLDED = 256;

    private final Database database;
    private final long room;
    private final RecentKeys recent = new RecentKeys();

    /** What the present sweep has yet to fold, if one is under way. */
    private @Nullable Span sweep;

    /** Whether {@code keys_up_to} is known not to be NULL, which spares most commits a statement. */
    private boolean hasKeysUpTo;

    private volatile long foldedUpTo;

    KeyIndex(Database database, long head, long room, Sql sql) throws SQLException {
        this.database = database;
        this.room = room;
        recent.add(readRecent(0, Key.LOWEST, Key.HIGHEST, sql), head);
    }

    RecentKeys recent() {
        return recent;
    }

    /** Reads the keys in a range from the rows that come after a number, and are not known to be folded. */
    static Map<Key, Long> readRecent(long after, Key from, Key before, Sql sql) throws SQLException {
        return sql.query(
                """
                SELECT seq, collection, key FROM records WHERE seq > (SELECT max(?, keys_up_to) FROM store)
                AND (collection, key) >= (?, ?) AND (collection, key) < (?, ?)""",
                rows -> {
                    var found = new HashMap<Key, Long>();
                    while (rows.next()) {
                        found.put(Key.of(Records.id(rows)), rows.getLong(1));
                    }
                    return found;
                },
                after,
                from.collection(),
                from.key(),
                before.collection(),
                before.key());
    }

    /** Returns the number under which a key was last folded, or 0. */
    static long foldedSequence(Key key, Sql sql) throws SQLException {
        return sql.number("SELECT seq FROM keys WHERE collection = ? AND key = ?", key.collection(), key.key());
    }

    static void putFolded(Key key, long sequence, Sql sql) throws SQLException {
        sql.update("REPLACE INTO keys VALUES (?, ?, ?)", key.collection(), key.key(), sequence);
    }

    /** Returns the number of a record's row as of the latest commit, or 0 if it has none. */
    long sequenceOf(Key key, Sql sql) throws SQLException {
        long sequence = recent.sequenceOf(key);
        return sequence > 0 ? sequence : foldedSequence(key, sql);
    }

    /** Takes in the keys of a commit's rows, which have been added to {@code records}. */
    void add(Map<Key, Long> written, Commit commit, Sql sql) throws SQLException {
        if (!hasKeysUpTo) {
            sql.update("UPDATE store SET keys_up_to = ? WHERE keys_up_to IS NULL", commit.first() - 1);
        }
        if (recent.weight() > room) {
            foldSome(countToFold(written.keySet()), sql);
        }
        database.onceCommitted(() -> {
            recent.add(written, commit.last());
            hasKeysUpTo = true;
        });
    }

    /** Takes in the rows that a statement has added after the head, in key order. {@link #foldAll} must have come first. */
    void addSorted(Commit commit, Sql sql) throws SQLException {
        sql.update(
                "REPLACE INTO main.keys SELECT collection, key, seq FROM main.records WHERE seq >= ?", commit.first());
        database.onceCommitted(() -> recent.add(Map.of(), commit.last()));
    }

    /** Takes out the keys of rows that are being dropped. */
    void remove(List<Map.Entry<Key, Long>> dropped, Sql sql) throws SQLException {
        for (Map.Entry<Key, Long> row : dropped) {
            sql.update(
                    "DELETE FROM keys WHERE collection = ? AND key = ?",
                    row.getKey().collection(),
                    row.getKey().key());
        }
        database.onceCommitted(() -> recent.remove(dropped));
    }

    /** Tells whether the keys of all changes up to a number have been folded. Any thread may ask. */
    boolean isFoldedUpTo(long sequence) {
        return foldedUpTo >= sequence || recent.weight() == 0;
    }

    /** Folds the next few keys. It may be called once in a transaction. */
    void foldSome(int count, Sql sql) throws SQLException {
        fold(sweep != null ? sweep : newSweep(recent.upTo()), count, sql);
    }

    /** Folds every key, for statements that follow in the same transaction and know only the table {@code keys}. */
    void foldAll(long head, Sql sql) throws SQLException {
        fold(newSweep(head), Integer.MAX_VALUE, sql);
    }

    /** Returns how many keys to fold. Even the shortest keys then free as much memory as the written ones take. */
    private static int countToFold(Set<Key> written) {
        long weight = written.stream().mapToLong(Key::weight).sum();
        return Math.max(LEAST_FOLDED, Math.max(2 * written.size(), (int) (weight / Key.LEAST_WEIGHT)));
    }

    /** A sweep that took newer keys too would never end while keys keep rising. */
    private static Span newSweep(long newest) {
        return new Span(Key.LOWEST, Key.HIGHEST, false, 1, newest);
    }

    private void fold(Span ahead, int count, Sql sql) throws SQLException {
        List<Map.Entry<Key, Long>> next = recent.first(count + 1L, ahead);
        boolean ended = next.size() <= count;
        List<Map.Entry<Key, Long>> batch = ended ? next : next.subList(0, count);
        for (Map.Entry<Key, Long> entry : batch) {
            putFolded(entry.getKey(), entry.getValue(), sql);
        }
        if (ended) {
            hasKeysUpTo = false;
            sql.update(
                    "UPDATE store SET keys_up_to = iif(EXISTS (SELECT 1 FROM records WHERE seq > ?1), ?1, NULL)",
                    ahead.newest());
        }
        database.onceCommitted(() -> {
            recent.remove(batch);
            sweep = ended ? null : ahead.past(batch.get(batch.size() - 1).getKey());
            foldedUpTo = ended ? ahead.newest() : foldedUpTo;
        });
    }
}
