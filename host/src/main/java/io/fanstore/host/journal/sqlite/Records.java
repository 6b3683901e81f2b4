package io.fanstore.host.journal.sqlite;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.Row;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads and writes the table {@code records} by sequence number. It has exactly one row for each record. */
final class Records {

    /** Some rows, never more than a few megabytes, and whether there were no more. */
    record Slice(List<Row> rows, boolean last) {

        Journal.Page asPage(Position head, long horizon) {
            return new Journal.Page(rows, last, head, horizon);
        }
    }

    /** Is given rows that have the columns seq, collection, key and document. */
    interface Visitor {

        /** Takes a row, whose document has been fetched already, and tells whether it wants another. */
        boolean visit(ResultSet row, byte @Nullable [] document) throws SQLException;
    }

    /** Gathers a {@link Slice}. */
    static final class Slicer implements Visitor {

        private final List<Row> rows = new ArrayList<>();
        private final int limit;
        private long weight;

        Slicer(int limit) {
            this.limit = limit;
        }

        @Override
        public boolean visit(ResultSet next, byte @Nullable [] document) throws SQLException {
            if (rows.size() == limit || weight >= PAGE_WEIGHT) {
                return false;
            }
            Row row = row(next.getLong(1), id(next), document);
            rows.add(row);
            weight += row.weight();
            return true;
        }

        Slice slice(boolean last) {
            return new Slice(rows, last);
        }
    }

    static final int PAGE_WEIGHT = 8 << 20;

    private Records() {}

    /** Writes a record's row, in place of the one with the number {@code old} unless that is 0. */
    static void replace(long old, long sequence, Change change, Sql sql) throws SQLException {
        RecordId id = change.id();
        if (old > 0
                && sql.update(
                                "DELETE FROM records WHERE seq = ? AND collection = ? AND key = ?",
                                old,
                                id.collection(),
                                id.key())
                        == 0) {
            throw missingRow();
        }
        insert("INSERT INTO records VALUES (?, ?, ?, ?)", sequence, change, sql);
    }

    /** Runs a statement that takes a number, a collection, a key and a document. */
    static void insert(String statement, long number, Change change, Sql sql) throws SQLException {
        byte[] document = change instanceof Change.Put put ? put.document().toUtf8() : null;
        sql.update(statement, number, change.id().collection(), change.id().key(), document);
    }

    /** Hands over the row with a number, if there is one, and tells whether the visitor wants more. */
    static boolean visit(long sequence, Visitor visitor, Sql sql) throws SQLException {
        return sql.query(
                "SELECT seq, collection, key, document FROM records WHERE seq = ?",
                rows -> visitAll(rows, visitor),
                sequence);
    }

    static Slice changesByAge(long after, int limit, Sql sql) throws SQLException {
        return sql.query(
                "SELECT seq, collection, key, document FROM records WHERE seq > ? ORDER BY seq",
                rows -> slice(rows, limit),
                after);
    }

    /** Reads rows that have the columns seq, collection, key and document. */
    static Slice slice(ResultSet rows, int limit) throws SQLException {
        var slicer = new Slicer(limit);
        return slicer.slice(visitAll(rows, slicer));
    }

    /** Reads the second and third columns. */
    static RecordId id(ResultSet row) throws SQLException {
        try {
            return new RecordId(row.getString(2), row.getString(3));
        } catch (RuntimeException garbage) {
            throw Failures.corrupt("a key is malformed");
        }
    }

    /** Reads a document, which a tombstone lacks. */
    static byte @Nullable [] document(ResultSet row, int column) throws SQLException {
        byte[] document = row.getBytes(column);
        DamagedFile.require(document == null || looksLikeJson(document));
        return document;
    }

    static Row row(long sequence, RecordId id, byte @Nullable [] document) {
        return new Row(
                sequence,
                document == null ? new Change.Delete(id) : new Change.Put(id, Document.fromTrustedUtf8(document)));
    }

    static SQLException missingRow() {
        return Failures.corrupt("a key has no row");
    }

    private static boolean visitAll(ResultSet rows, Visitor visitor) throws SQLException {
        while (rows.next()) {
            if (!visitor.visit(rows, document(rows, 4))) {
                return false;
            }
        }
        return true;
    }

    /**
     * SQLite does not notice damage that lies wholly inside a document. Parsing each one would slow every read, so this
     * looks only for bytes that compact JSON in UTF-8 never has, as wiped, erased or random bytes do.
     */
    private static boolean looksLikeJson(byte[] document) {
        for (byte next : document) {
            int unsigned = Byte.toUnsignedInt(next);
            if (unsigned < ' ' || unsigned > 0xF4) {
                return false;
            }
        }
        return document.length >= 2 && document[0] == '{' && document[document.length - 1] == '}';
    }
}
