package io.fanstore.host.journal.sqlite;

import io.fanstore.api.StorageException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;

/** The parts of a journal whose file has been opened. They are replaced together when the file is. */
record OpenJournal(Database database, History history, KeyIndex keys, RowsById rows) {

    /** So many keys take a few milliseconds to fold, which is how long other writers may have to wait. */
    private static final int FOLDED_IN_A_COMMIT = 2_000;

    private static final int PURGED_IN_A_COMMIT = 2_000;

    private static final String DROPPABLE = """
            SELECT seq, collection, key FROM records INDEXED BY tombstones
            WHERE document IS NULL AND seq <= ? AND seq NOT IN (SELECT seq FROM refusals) ORDER BY seq LIMIT ?""";

    static OpenJournal open(Path file, Path temporaryFolder, long roomForKeys) {
        Database database = Database.open(file);
        try {
            return database.exclusively(sql -> {
                sql.keepTemporaryFilesIn(temporaryFolder);
                try {
                    var history = new History(database, sql);
                    var keys = new KeyIndex(database, history.headHint(), roomForKeys, sql);
                    return new OpenJournal(database, history, keys, new RowsById(database, history, keys.recent()));
                } catch (SQLException e) {
                    throw Failures.explainedAtOpening(file, e);
                }
            });
        } catch (RuntimeException | Error e) {
            database.close();
            throw e;
        }
    }

    /** Folds the keys of all writes that have returned, a few at a time. */
    void foldKeys() {
        long upTo = database.exclusively(unused -> keys.recent().upTo());
        while (!keys.isFoldedUpTo(upTo)) {
            history.update(sql -> keys.foldSome(FOLDED_IN_A_COMMIT, sql));
        }
    }

    /** Drops some of the tombstones up to a number, and tells whether there were any. The head's row always stays. */
    boolean purgeSome(long upTo) {
        long last = Math.min(upTo, history.headHint() - 1);
        if (database.read(sql -> droppable(last, 1, sql)).isEmpty()) {
            return false;
        }
        history.update(sql -> {
            List<Map.Entry<Key, Long>> dropped = droppable(last, PURGED_IN_A_COMMIT, sql);
            for (Map.Entry<Key, Long> tombstone : dropped) {
                sql.update("DELETE FROM records WHERE seq = ?", tombstone.getValue());
                sql.update("UPDATE store SET horizon = max(horizon, ?)", tombstone.getValue());
            }
            keys.remove(dropped, sql);
        });
        return true;
    }

    /** Folds the keys first if it can, so that the next start has none to read. */
    void close() {
        try (database) {
            tryToFoldKeys();
        }
    }

    private void tryToFoldKeys() {
        try {
            foldKeys();
        } catch (StorageException e) {
            // Nothing is lost: the next start reads the keys from the rows, as it does after a kill.
        }
    }

    private static List<Map.Entry<Key, Long>> droppable(long upTo, int limit, Sql sql) throws SQLException {
        return sql.list(DROPPABLE, row -> Map.entry(Key.of(Records.id(row)), row.getLong(1)), upTo, limit);
    }
}
