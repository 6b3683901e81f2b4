package io.fanstore.host.journal.sqlite;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.host.journal.Row;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads a journal that may be damaged anywhere. Each method hands over what it can read, stops at the first damage, and
 * returns whether it came to the end without meeting any.
 *
 * <p>A search in a damaged page may pass over rows without any error. So only a walk from the very start proves that
 * nothing is missing.
 */
final class DamagedFile {

    /** An entry of the index of keys. */
    record IndexEntry(long sequence, RecordId id) {}

    /** Comes before every row, even one whose number is garbage. */
    static final long START = Long.MIN_VALUE;

    /** The text of a position has room for 18 digits. */
    static final long SEQUENCE_LIMIT = 1_000_000_000_000_000_000L;

    private static final String ROWS =
            "SELECT seq, collection, key, document FROM records WHERE seq >= ? ORDER BY seq LIMIT ?";

    private static final String INDEX = "SELECT seq, collection, key FROM keys %s ORDER BY collection, key";

    // Finds a row that should have a key and has none, or a key whose row is missing and has not been replaced.
    private static final String UNMATCHED_KEY = """
            SELECT 1 FROM records WHERE seq <= (SELECT coalesce(keys_up_to, records.seq) FROM store) AND NOT EXISTS (
              SELECT 1 FROM keys WHERE (keys.collection, keys.key, keys.seq) = (records.collection, records.key, records.seq))
            UNION ALL
            SELECT 1 FROM keys WHERE NOT EXISTS (
              SELECT 1 FROM records WHERE (keys.collection, keys.key, keys.seq) = (records.collection, records.key, records.seq))
            AND (collection, key) NOT IN (SELECT collection, key FROM records WHERE seq > (SELECT keys_up_to FROM store))
            LIMIT 1""";

    private final Database database;

    /** Reads through the connection that writes, so any writer waits meanwhile. */
    DamagedFile(Database database) {
        this.database = database;
    }

    /** Reads rows in the order of their numbers, from {@code first} on. */
    boolean rows(long first, long limit, Consumer<Row> sink) {
        var lowest = new AtomicLong(first);
        Sql.Reader<Row> inOrder = result -> {
            Row row = checkedRow(result);
            require(row.sequence() >= lowest.getAndSet(row.sequence() + 1));
            return row;
        };
        return read(ROWS, inOrder, sink, first, limit);
    }

    /** Reads the index of keys and not the rows, from the start or from past an id. */
    boolean index(@Nullable RecordId after, Consumer<IndexEntry> sink) {
        var previous = new AtomicReference<@Nullable RecordId>(after);
        Sql.Reader<IndexEntry> inOrder = result -> {
            var entry = new IndexEntry(checkedSequence(result), checkedId(result));
            RecordId before = previous.getAndSet(entry.id());
            require(before == null || before.compareTo(entry.id()) < 0);
            return entry;
        };
        return after == null
                ? read(INDEX.formatted(""), inOrder, sink)
                : read(
                        INDEX.formatted("WHERE (collection, key) > (?, ?)"),
                        inOrder,
                        sink,
                        after.collection(),
                        after.key());
    }

    /** Tells whether the header and the schema can be read, without which nothing else can. */
    boolean hasSchema() {
        return read(
                "SELECT document, keys.seq, keys_up_to, gap_after FROM records, keys, store, epochs LIMIT 0",
                row -> row,
                row -> {});
    }

    /** Returns the number up to which every row's key is in the index, or 0 if that cannot be read. */
    long keysUpTo() {
        var found = new ArrayList<Long>();
        read("SELECT coalesce(keys_up_to, ?) FROM store", row -> row.getLong(1), found::add, Long.MAX_VALUE);
        return found.size() == 1 ? found.get(0) : 0;
    }

    /** Reads all of the file. */
    boolean isSound() {
        var findings = new ArrayList<String>();
        return read("PRAGMA integrity_check(1)", row -> row.getString(1), findings::add)
                && read(UNMATCHED_KEY, row -> "a key and its row do not match", findings::add)
                && findings.equals(List.of("ok"))
                && read(SqliteBackendTable.ALL, SqliteBackendTable::backend, backend -> {})
                && rows(START, Long.MAX_VALUE, row -> {});
    }

    /** Runs any query. The reader throws if a row makes no sense. */
    <T> boolean read(String query, Sql.Reader<T> reader, Consumer<T> sink, Object... parameters) {
        Sql.Reader<Boolean> walk = result -> {
            while (result.next()) {
                checkNotCancelled();
                T item;
                try {
                    item = reader.read(result);
                } catch (RuntimeException invalid) {
                    return false;
                }
                sink.accept(item);
            }
            return true;
        };
        checkNotCancelled();
        return database.exclusively(sql -> {
            try {
                return sql.query(query, walk, parameters);
            } catch (SQLException e) {
                if (Failures.isUnreadableContent(e)) {
                    return false;
                }
                throw e;
            }
        });
    }

    static void require(boolean sound) throws SQLException {
        if (!sound) {
            throw Failures.corrupt("a row is malformed");
        }
    }

    /** Returns a column that must be UTF-8, with no zero bytes in it. */
    static String checkedText(ResultSet row, int column) throws SQLException {
        try {
            String text = UTF_8.newDecoder()
                    .decode(ByteBuffer.wrap(row.getBytes(column)))
                    .toString();
            require(text.indexOf(0) < 0);
            return text;
        } catch (CharacterCodingException e) {
            throw Failures.corrupt("a row is not UTF-8");
        }
    }

    /** SQLite has no checksums, so it does not notice damage that lies wholly inside a key or a document. */
    private static Row checkedRow(ResultSet row) throws SQLException {
        RecordId id = checkedId(row);
        return new Row(
                checkedSequence(row),
                row.getObject(4) == null
                        ? new Change.Delete(id)
                        : new Change.Put(id, Document.parse(checkedText(row, 4))));
    }

    private static long checkedSequence(ResultSet row) throws SQLException {
        long sequence = row.getLong(1);
        require(sequence > 0 && sequence < SEQUENCE_LIMIT);
        return sequence;
    }

    private static RecordId checkedId(ResultSet row) throws SQLException {
        return new RecordId(checkedText(row, 2), checkedText(row, 3));
    }

    private static void checkNotCancelled() {
        if (Thread.currentThread().isInterrupted()) {
            throw new StorageException("cancelled, and the journal was not replaced");
        }
    }
}
