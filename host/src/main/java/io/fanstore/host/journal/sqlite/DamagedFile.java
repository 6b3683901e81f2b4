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
import java.util.function.ToIntFunction;

/** Reads a journal that may be damaged anywhere. A query gives what it could read, and says why it stopped. */
final class DamagedFile {

    enum Stop {
        END,
        LIMIT,
        DAMAGE
    }

    record Part<T>(List<T> items, Stop stop) {
        /** Tells whether the query met damage before its first row. */
        boolean failedAtOnce() {
            return items.isEmpty() && stop == Stop.DAMAGE;
        }
    }

    /** An entry of the index of keys. */
    record IndexEntry(long sequence, RecordId id) {}

    private static final int PART_WEIGHT = 4 << 20;

    private final Database database;

    DamagedFile(Database database) {
        this.database = database;
    }

    /** Reads rows in the order of their numbers, from {@code first} on. */
    Part<Row> rows(long first, int limit) {
        long[] lowest = {first};
        return read(
                "SELECT seq, collection, key, document FROM records WHERE seq >= ? ORDER BY seq",
                result -> {
                    Row row = checkedRow(result);
                    require(row.sequence() >= lowest[0]);
                    lowest[0] = row.sequence() + 1;
                    return row;
                },
                limit,
                Row::weight,
                first);
    }

    /** Reads the index of keys, and not the rows, from past a collection and key. */
    Part<IndexEntry> index(String collection, String key, int limit) {
        RecordId[] previous = {key.isEmpty() ? null : new RecordId(collection, key)};
        return read(
                """
                SELECT seq, collection, key FROM records INDEXED BY records_by_id
                WHERE (collection, key) > (?, ?) ORDER BY collection, key""",
                result -> {
                    var entry = new IndexEntry(checkedSequence(result), checkedId(result));
                    require(previous[0] == null || entry.id().compareTo(previous[0]) > 0);
                    previous[0] = entry.id();
                    return entry;
                },
                limit,
                entry -> 0,
                collection,
                key);
    }

    /** Reads a small table. The reader throws if a row makes no sense. */
    <T> Part<T> all(String query, Sql.Reader<T> reader) {
        return read(query, reader, Integer.MAX_VALUE, item -> 0);
    }

    /** Tells whether SQLite finds its own structures sound, and every row is a valid record. */
    boolean isSound() {
        if (!all("PRAGMA integrity_check(1)", row -> row.getString(1)).items().equals(List.of("ok"))) {
            return false;
        }
        Part<Row> part = rows(0, Integer.MAX_VALUE);
        while (part.stop() == Stop.LIMIT) {
            part = rows(part.items().get(part.items().size() - 1).sequence() + 1, Integer.MAX_VALUE);
        }
        return part.stop() == Stop.END;
    }

    static void require(boolean sound) throws SQLException {
        if (!sound) {
            throw Failures.corrupt("a row is malformed");
        }
    }

    private <T> Part<T> read(
            String query, Sql.Reader<T> reader, int limit, ToIntFunction<T> weigher, Object... parameters) {
        if (Thread.currentThread().isInterrupted()) {
            throw new StorageException("cancelled, and the journal was not replaced");
        }
        var items = new ArrayList<T>();
        Sql.Reader<Stop> collect = result -> {
            for (long weight = 0; items.size() < limit && weight < PART_WEIGHT; ) {
                if (!result.next()) {
                    return Stop.END;
                }
                T item = reader.read(result);
                items.add(item);
                weight += weigher.applyAsInt(item);
            }
            return Stop.LIMIT;
        };
        return new Part<>(items, database.read(sql -> {
            try {
                return sql.query(query, collect, parameters);
            } catch (SQLException | RuntimeException unreadable) {
                return Stop.DAMAGE;
            }
        }));
    }

    /** SQLite has no checksums, so it does not notice damage that lies wholly inside a key or a document. */
    private static Row checkedRow(ResultSet row) throws SQLException {
        RecordId id = checkedId(row);
        byte[] document = row.getBytes(4);
        if (document == null) {
            return new Row(checkedSequence(row), new Change.Delete(id));
        }
        Document.parse(text(document));
        return new Row(checkedSequence(row), new Change.Put(id, Document.fromTrustedUtf8(document)));
    }

    private static long checkedSequence(ResultSet row) throws SQLException {
        long sequence = row.getLong(1);
        require(sequence > 0 && sequence < Salvage.SEQUENCE_LIMIT);
        return sequence;
    }

    private static RecordId checkedId(ResultSet row) throws SQLException {
        return new RecordId(text(row.getBytes(2)), text(row.getBytes(3)));
    }

    private static String text(byte[] utf8) throws SQLException {
        try {
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(utf8)).toString();
        } catch (CharacterCodingException e) {
            throw Failures.corrupt("a row is not UTF-8");
        }
    }
}
