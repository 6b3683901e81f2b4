package io.fanstore.host.journal.postgres;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.host.journal.Row;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** Turns rows into the arrays that statements take, and reads them from results. */
final class Rows {
    /** No page that is read or sent weighs much more. */
    static final int PAGE_BYTES = 8 << 20;

    /** Some rows, and whether there were no more. */
    record Slice(List<Row> rows, boolean last) {}

    private Rows() {}

    /** Wraps a query of rows so that it leaves out the documents which come after a page's weight. */
    static String page(String query, String order) {
        return """
                SELECT seq, collection, key, CASE WHEN fits THEN document END AS document, fits FROM (
                    SELECT *, coalesce(sum(octet_length(document))
                        OVER (ORDER BY %2$s ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING), 0) < %3$s AS fits
                    FROM (%1$s ORDER BY %2$s LIMIT ?) AS found) AS weighed""".formatted(query, order, PAGE_BYTES);
    }

    /** Reads the result of a {@link #page} whose limit was one more than is wanted. */
    static Slice read(ResultSet rows, int limit) throws SQLException {
        return rows.next() ? readFromHere(rows, 0, limit) : new Slice(List.of(), true);
    }

    /** Reads from the present row on, past some leading columns. A row of nulls stands for an empty page. */
    static Slice readFromHere(ResultSet rows, int leading, int limit) throws SQLException {
        var page = new ArrayList<Row>();
        for (boolean more = rows.getString(leading + 2) != null; more; more = rows.next()) {
            if (page.size() == limit || !rows.getBoolean(leading + 5)) {
                return new Slice(page, false);
            }
            page.add(row(rows, leading));
        }
        return new Slice(page, true);
    }

    /** Reads the columns seq, collection, key and document. */
    static Row row(ResultSet row, int leading) throws SQLException {
        var id = new RecordId(row.getString(leading + 2), row.getString(leading + 3));
        byte[] document = row.getBytes(leading + 4);
        return new Row(
                row.getLong(leading + 1),
                document == null ? new Change.Delete(id) : new Change.Put(id, Document.fromTrustedUtf8(document)));
    }

    static long[] sequences(List<Row> rows) {
        return rows.stream().mapToLong(Row::sequence).toArray();
    }

    /** The columns of some changes. A deletion has no document. */
    static final class Columns {
        final String[] collections;
        final String[] keys;
        final byte[][] documents;

        Columns(List<Change> changes) {
            collections = new String[changes.size()];
            keys = new String[changes.size()];
            documents = new byte[changes.size()][];
            for (int i = 0; i < changes.size(); i++) {
                Change change = changes.get(i);
                collections[i] = change.id().collection();
                keys[i] = change.id().key();
                if (change instanceof Change.Put put) {
                    documents[i] = put.document().toUtf8();
                }
            }
        }
    }

    /** PostgreSQL's text cannot hold U+0000. No key has U+0001 either, so as a bound that one sorts the same. */
    static String withoutNul(String text) {
        return text.replace('\0', '\1');
    }
}
