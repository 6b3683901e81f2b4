package io.fanstore.transfer;

import io.fanstore.api.Document;
import io.fanstore.api.DocumentBuilder;
import io.fanstore.api.InvalidRecordException;
import io.fanstore.api.RecordId;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Makes a record of each row of a table, with every cell as text under its column's name. */
final class TableImport {
    private static final List<String> MARKDOWN_FENCE = List.of("```");
    private static final Pattern TOTAL = Pattern.compile("(?i)((grand|sub)[ -]?)?totals?:?|sum:?");

    private final RecordSink sink;
    private final TableRow header;
    private final List<String> headings;
    private final List<String> fields;
    private final int keyColumn;
    private final Set<String> announced = new HashSet<>();

    /** How many cells a row may have: those of the header, or of the first row if that ends in spare delimiters. */
    private int width;

    private @Nullable TableRow last;

    private TableImport(TableRow header, KeyName key, RecordSink sink) {
        this.sink = sink;
        this.header = header;
        this.headings = header.names();
        this.width = header.cells().size();
        if (headings.stream().anyMatch(name -> name.contains("\0"))) {
            throw new RefusedFileException("line " + header.line() + " is not text: if the file is, give --encoding");
        }
        requireDistinct(headings);
        String keyHeading = key.choose(headings, "column", header.line(), sink::notice);
        this.keyColumn = headings.indexOf(keyHeading);
        this.fields = new ArrayList<>(headings);
        fields.set(keyColumn, key.spelling(keyHeading));
        if (!fields.get(keyColumn).equals(keyHeading)) {
            sink.notice("storing the key column %s as %s; to keep its spelling, give it to --key"
                    .formatted(keyHeading, fields.get(keyColumn)));
        }
        for (int column = 0; column < fields.size(); column++) {
            if (fields.get(column).isEmpty()) {
                fields.set(column, "column " + (column + 1));
            }
        }
        requireDistinct(fields);
    }

    static void read(Lookahead text, TableLayout layout, RecordSink sink) throws IOException {
        var rows = RowReader.from(text.all(), layout.delimiter(), layout.headerLine());
        if (layout.spaced()) {
            rows.ignoreSpaces();
        }
        TableImport table = null;
        for (TableRow row = rows.next(); row != null; row = rows.next()) {
            if (row.extent() == 0 || row.cells().equals(MARKDOWN_FENCE)) {
                continue;
            }
            if (table == null) {
                table = new TableImport(row, layout.key(), sink);
            } else {
                table.add(row);
            }
        }
        if (table == null) {
            throw new RefusedFileException("the file has no header on or after line " + layout.headerLine());
        }
        table.pointOutTotal();
    }

    /** A last row that looks like a spreadsheet's total may be a record, so it is stored, with a notice. */
    private void pointOutTotal() {
        if (last != null
                && TOTAL.matcher(TableRow.trim(last.cells().get(keyColumn))).matches()) {
            sink.notice("line " + last.line()
                    + " looks like a row of totals, and is stored like any other: if it is no record, delete the key "
                    + last.cells().get(keyColumn));
        }
    }

    private void add(TableRow row) {
        requireWidth(row);
        String key = row.cells().get(keyColumn);
        if (TableRow.isBlank(key)) {
            throw new RefusedFileException("line " + row.line() + " has no value for " + fields.get(keyColumn));
        }
        String trimmed = TableRow.trim(key);
        if (trimmed.equals(headings.get(keyColumn))
                && headings.size() > 1
                && row.names().equals(headings)) {
            announceOnce("header", "skipping line " + row.line() + " and any other that repeats the header");
            return;
        }
        if (trimmed.length() != key.length()) {
            announceOnce("spaces", "the key on line " + row.line() + " begins or ends with a space, which is kept");
        }
        try {
            sink.accept(RecordId.checkKey(key), document(row), row.line());
        } catch (InvalidRecordException e) {
            throw new RefusedFileException(row.line(), e);
        }
    }

    private Document document(TableRow row) {
        var document = new DocumentBuilder();
        document.startObject();
        for (int column = 0; column < fields.size(); column++) {
            String cell = row.cells().get(column);
            if (headings.get(column).isEmpty()) {
                if (TableRow.isBlank(cell)) {
                    continue;
                }
                String field = fields.get(column);
                announceOnce(field, field + " has no name, so its cells are stored as \"" + field + "\"");
            }
            document.name(fields.get(column));
            document.text(cell);
        }
        document.endObject();
        return document.build();
    }

    /** A row with one cell too many, even an empty one, is refused: most likely a cell has a delimiter and no quotes. */
    private void requireWidth(TableRow row) {
        int cells = row.cells().size();
        boolean fits = cells >= fields.size() && row.extent() <= fields.size();
        if (fits && last == null && cells > width) {
            width = cells;
            sink.notice("line " + row.line() + " has more cells than the header; taking the empty ones at the end of"
                    + " each row for spare delimiters");
        }
        last = row;
        boolean padded = width > header.cells().size();
        if (!fits || cells > width || (padded && cells != width)) {
            throw new RefusedFileException("line %d has %s, and the header on line %d has %d: %s"
                    .formatted(
                            row.line(),
                            Phrases.count(cells, "cell"),
                            header.line(),
                            fields.size(),
                            cells < fields.size()
                                    ? "fill the row up, or take it out"
                                    : "end every row alike, and quote any cell that holds the delimiter"));
        }
    }

    private void requireDistinct(List<String> names) {
        var columns = new HashMap<String, Integer>();
        for (int column = 1; column <= names.size(); column++) {
            String name = names.get(column - 1);
            Integer earlier = name.isEmpty() ? null : columns.putIfAbsent(name, column);
            if (earlier != null) {
                throw new RefusedFileException("line %d has the header %s twice, in columns %d and %d: rename one"
                        .formatted(header.line(), Phrases.excerpt(name), earlier, column));
            }
        }
    }

    private void announceOnce(String subject, String message) {
        if (announced.add(subject)) {
            sink.notice(message);
        }
    }
}
