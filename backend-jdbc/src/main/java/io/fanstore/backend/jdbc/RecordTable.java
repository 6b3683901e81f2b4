package io.fanstore.backend.jdbc;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.api.backend.Connection;
import io.fanstore.sql.Sql;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The statements on the table of records. Each goes by its primary key, and reads a bounded number of bytes. */
final class RecordTable {

    private static final int PAGE_ROWS = 1000;
    private static final int PAGE_BYTES = 4 << 20;

    /** A larger document is fetched on its own, once it is known that the page has room for it. */
    private static final int SMALL_DOCUMENT = 8 << 10;

    /** Leaves room for white space that an edit may have added. */
    private static final int LARGEST_DOCUMENT = 2 * Document.MAX_BYTES;

    private final Database database;
    private final Sql sql;
    private final String table;

    RecordTable(Database database, Sql sql, TableName table) {
        this.database = database;
        this.sql = sql;
        this.table = database.sqlName(table);
    }

    void apply(List<Change> changes) throws SQLException {
        var deletes = new ArrayList<RecordId>();
        var puts = new ArrayList<Change.Put>();
        for (Change change : changes) {
            if (change instanceof Change.Put put) {
                puts.add(put);
            } else {
                deletes.add(change.id());
            }
        }
        sql.runForEach(
                "DELETE FROM " + table + " WHERE collection = ? AND record_key = ?",
                deletes,
                id -> List.of(id.collection(), id.key()));
        sql.runForEach(
                "INSERT INTO " + table + " (collection, record_key, document) VALUES (?, ?, ?)"
                        + " ON CONFLICT (collection, record_key) DO UPDATE SET document = excluded.document",
                puts,
                put -> List.of(
                        put.id().collection(), put.id().key(), put.document().toJson()));
    }

    /**
     * Steps from one collection to the next through the index, where DISTINCT would read every row. A name that breaks the
     * rule is listed too, so that a scan meets its rows, and reports them.
     */
    Set<String> collections() throws SQLException {
        var names = new HashSet<String>();
        Optional<String> next = sql.text("SELECT min(collection) FROM " + table);
        while (next.isPresent()) {
            names.add(next.get());
            next = sql.text("SELECT min(collection) FROM " + table + " WHERE collection > ?", next.get());
        }
        return names;
    }

    /** Returns rows of one collection, as {@link Connection#scan} does. */
    List<RawRecord> from(String collection, String fromKey, int limit) throws SQLException {
        // PostgreSQL's text cannot hold NUL. No key has one either, so scan for keys above the text before the NUL.
        int nul = fromKey.indexOf('\0');
        return page(
                "collection = ? AND record_key " + (nul < 0 ? ">= ?" : "> ?"),
                limit,
                collection,
                nul < 0 ? fromKey : fromKey.substring(0, nul));
    }

    /** Returns the rows that follow one, or the first rows, whatever their collections. */
    List<RawRecord> after(@Nullable RawRecord last) throws SQLException {
        if (last == null) {
            return page("true", PAGE_ROWS);
        }
        String text = database.textFromBytes();
        List<RawRecord> rows =
                page("collection = " + text + " AND record_key > " + text, PAGE_ROWS, last.collection, last.key);
        return rows.isEmpty() ? page("collection > " + text, PAGE_ROWS, last.collection) : rows;
    }

    void move(RawRecord row, TableName target, String reason) throws SQLException {
        sql.run(
                "INSERT INTO " + database.sqlName(target) + " SELECT collection, record_key, CAST(document AS text), ?"
                        + oneRow(),
                reason,
                row.collection,
                row.key);
        sql.run("DELETE" + oneRow(), row.collection, row.key);
    }

    private List<RawRecord> page(String condition, int limit, Object... parameters) throws SQLException {
        List<RawRecord> listed = sql.list(
                select(SMALL_DOCUMENT) + " FROM " + table + " WHERE " + condition
                        + " ORDER BY collection, record_key LIMIT " + Math.min(limit, PAGE_ROWS),
                RecordTable::read,
                parameters);
        var page = new ArrayList<RawRecord>();
        long bytes = 0;
        for (int i = 0; i < listed.size() && bytes < PAGE_BYTES; i++) {
            RawRecord row = listed.get(i);
            if (row.document == null) {
                row = sql.list(select(LARGEST_DOCUMENT) + oneRow(), RecordTable::read, row.collection, row.key)
                        .get(0);
            }
            page.add(row);
            bytes += row.document == null ? 0 : row.document.length;
        }
        return page;
    }

    private String select(int documentBytes) {
        return "SELECT collection, record_key, " + database.documentUpTo(documentBytes);
    }

    private String oneRow() {
        String text = database.textFromBytes();
        return " FROM " + table + " WHERE collection = " + text + " AND record_key = " + text;
    }

    private static RawRecord read(ResultSet row) throws SQLException {
        return new RawRecord(row.getBytes(1), row.getBytes(2), row.getBytes(3));
    }
}
