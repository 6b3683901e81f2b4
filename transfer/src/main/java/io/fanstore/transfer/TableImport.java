package io.fanstore.transfer;

import io.fanstore.api.Document;
import io.fanstore.api.DocumentBuilder;
import io.fanstore.api.InvalidRecordException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Makes a record of each row of a table, with every cell under its column's name. */
final class TableImport {
    private static final Pattern TOTAL = Pattern.compile("(?i)((grand|sub)[ -]?)?totals?:?|sum:?");

    private final DataRows rows;
    private final Columns columns;
    private final ColumnTypes types;
    private final ImportOptions options;
    private final Notices notices;
    private final List<Integer> keyColumns = new ArrayList<>();

    private TableImport(DataRows rows, ColumnTypes types, ImportOptions options, Notices notices) {
        this.rows = rows;
        this.columns = new Columns(rows.headings(), notices);
        this.types = types;
        this.options = options;
        this.notices = notices;
    }

    static void read(Rows.Source source, Header header, ImportOptions options, RecordSink sink, Notices notices)
            throws IOException {
        if (header.skipsRows()) {
            notices.accept("taking line " + header.row().line() + " for the header and skipping what is above it;"
                    + " if that is wrong, give --header-line");
        }
        var types = new ColumnTypes();
        if (options.table().typed()) {
            var survey = new DataRows(source.open(Pass.SURVEY), header, options.table(), notices);
            for (TableRow row = survey.next(); row != null; row = survey.next()) {
                types.see(row);
            }
        }
        var table = new TableImport(
                new DataRows(source.open(Pass.LAST), header, options.table(), notices), types, options, notices);
        table.findKey(header);
        if (!options.table().noHeader() && header.isAboveLabels(table.keyColumns)) {
            long line = header.below().get(0).line();
            notices.accept(("line %d looks like units or a second header, and is stored like any other row:"
                            + " if it is no record, delete it, and give --skip-line %d next time")
                    .formatted(line, line));
        }
        table.readRows(sink);
    }

    private void findKey(Header header) throws IOException {
        boolean guessed = !header.hasKey()
                && !options.table().noHeader()
                && options.table().headerLine() == null;
        Header.Look look = guessed ? header.look() : Header.Look.NAMES;
        for (KeyName name : options.keys().names()) {
            int column = columns.takeKey(name, rows.firstLine());
            if (column < 0) {
                throw noKey(name, look, header);
            }
            keyColumns.add(column);
        }
        if (look == Header.Look.DATA) {
            throw new RefusedFileException(
                    "line %d looks like data, and not like a header: give %s, or --header-line %d if it is one"
                            .formatted(rows.firstLine(), withoutHeader(header), rows.firstLine()));
        }
        if (look == Header.Look.EITHER) {
            notices.accept("taking line " + rows.firstLine() + " for the header; if it is data, give --no-header");
        }
    }

    /** A row that looks like data is never offered as the names of columns. */
    private RefusedFileException noKey(KeyName name, Header.Look look, Header header) throws IOException {
        List<String> fields = columns.fields();
        boolean isData = look == Header.Look.DATA;
        List<String> names = isData ? new Columns(Collections.nCopies(fields.size(), ""), notices).fields() : fields;
        var advice = new KeyAdvice();
        try {
            for (TableRow row = isData ? header.row() : rows.next();
                    row != null && !advice.hasSeenEnough();
                    row = rows.next()) {
                var values = new LinkedHashMap<String, String>();
                for (int column = 0; column < names.size(); column++) {
                    values.put(names.get(column), row.cell(column));
                }
                advice.see(values);
            }
        } catch (RefusedFileException laterFault) {
            // The missing key comes first, and the rows so far serve for the advice.
        }
        long line = rows.firstLine();
        if (isData) {
            return new RefusedFileException(
                    "line %d has no column %s, and looks like data: %s; if it is a header, give --header-line %d"
                            .formatted(line, name, advice.suggest(withoutHeader(header) + " "), line));
        }
        // A row of group names, above the names of the columns, has gaps.
        if (header.row().filled() < rows.headings().size()
                && !header.below().isEmpty()
                && header.below().get(0).cells().stream().anyMatch(name::matches)) {
            long next = header.below().get(0).line();
            return new RefusedFileException(
                    "line %d has no column %s, but line %d has: if that is the header, give --header-line %d; if not, %s"
                            .formatted(line, name, next, next, advice.suggest("")));
        }
        return new RefusedFileException("line %d has no column %s; the columns are %s: %s%s"
                .formatted(
                        line,
                        name,
                        Phrases.list(fields),
                        look == Header.Look.EITHER
                                ? "if that line is data, give --no-header; if it is the header, "
                                : "",
                        advice.suggest("")));
    }

    private static String withoutHeader(Header header) {
        return header.skipsRows() ? "--no-header (with --skip-line for each title)" : "--no-header";
    }

    private void readRows(RecordSink sink) throws IOException {
        TableRow previous = null;
        TableRow last = null;
        String key = "";
        for (TableRow row = rows.next(); row != null; row = rows.next()) {
            try {
                key = key(row);
                sink.accept(key, document(row), row.line());
            } catch (InvalidRecordException e) {
                throw new RefusedFileException(row.line(), e);
            }
            previous = last;
            last = row;
        }
        if (last != null) {
            pointOutFooter(last, previous, key);
        }
    }

    /** A last row that looks like a total or a footnote may be a record, so it is stored, with a notice. */
    private void pointOutFooter(TableRow last, @Nullable TableRow previous, String key) {
        boolean total = TOTAL.matcher(TableRow.trim(key)).matches()
                || TOTAL.matcher(TableRow.trim(last.cell(0))).matches();
        boolean footnote = previous != null
                && last.filled() == 1
                && (previous.filled() > 1 || rows.headings().size() > 1)
                && TableRow.trim(last.cell(last.extent() - 1)).matches("(?s).*[\\s:*].+");
        if (total || footnote) {
            notices.accept(
                    "line %d looks like %s, and is stored like any other row: if it is no record, delete the key %s, and give --skip-line %d next time"
                            .formatted(last.line(), total ? "a row of totals" : "a footnote", key, last.line()));
        }
    }

    private String key(TableRow row) {
        var parts = new ArrayList<String>(keyColumns.size());
        for (int column : keyColumns) {
            String part = row.cell(column);
            if (TableRow.isBlank(part)) {
                throw new RefusedFileException("line %d has no value for %s: if it is no record, give --skip-line %d"
                        .formatted(row.line(), columns.field(column), row.line()));
            }
            if (row.json().get(column) && (part.startsWith("{") || part.startsWith("["))) {
                throw new RefusedFileException("line " + row.line() + " has no value for " + columns.field(column)
                        + " that is text or a number");
            }
            if (TableRow.trim(part).length() != part.length()) {
                notices.once("spaces", "the key on line " + row.line() + " begins or ends with a space, which is kept");
            }
            parts.add(part);
        }
        return options.keys().join(parts, notices);
    }

    private Document document(TableRow row) {
        var document = new DocumentBuilder();
        document.startObject();
        int width = Math.max(rows.width(), row.cells().size());
        for (int column = 0; column < width; column++) {
            String cell = row.cell(column);
            String field = columns.field(column);
            boolean expected = options.table().noHeader() ? column < rows.width() : columns.isNamed(column);
            if (!expected && TableRow.isBlank(cell)) {
                continue;
            }
            if (!expected && !options.table().noHeader()) {
                notices.once(
                        field, "column " + (column + 1) + " has no name, so its cells are stored as \"" + field + "\"");
            }
            document.name(field);
            if (row.json().get(column)) {
                document.json(cell.isEmpty() ? "null" : cell);
            } else {
                types.write(column, cell, document);
            }
        }
        document.endObject();
        return document.build();
    }
}
