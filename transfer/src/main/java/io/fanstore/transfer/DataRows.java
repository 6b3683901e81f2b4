package io.fanstore.transfer;

import java.io.IOException;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows of a table that hold records, each checked against the header's width. */
final class DataRows implements Rows {
    private final Rows rows;
    private final TableRow first;
    private final boolean hasHeader;
    private final List<String> headings;
    private final List<String> names;
    private final int width;
    private final Notices notices;

    /** How many cells a row may have: those of the header, or of the first row if that ends in spare delimiters. */
    private int mostCells;

    private boolean started;

    DataRows(Rows rows, Header header, TableOptions options, Notices notices) throws IOException {
        this.rows = rows;
        this.notices = notices;
        this.hasHeader = !options.noHeader();
        TableRow row = rows.next();
        while (row != null && (row.isEmpty() || row.line() < header.row().line())) {
            row = rows.next();
        }
        if (row == null) {
            throw new RefusedFileException(
                    hasHeader
                            ? "the file has no header on or after line "
                                    + header.row().line()
                            : "the file has no rows");
        }
        this.first = row;
        if (row.cells().stream().anyMatch(name -> name.contains("\0"))) {
            throw new RefusedFileException("line " + row.line() + " is not text: if the file is, give --encoding");
        }
        this.names = row.names();
        if (hasHeader) {
            this.headings = row.cells().stream().map(TableRow::trim).toList();
            this.width = names.size();
        } else {
            // A sheet's rows end at their last filled cell, so the first alone does not show how wide the table is.
            this.width = row.end() != TableRow.End.OPEN
                    ? row.cells().size()
                    : header.below().stream().mapToInt(TableRow::extent).reduce(row.extent(), Math::max);
            this.headings = Collections.nCopies(width, "");
        }
        this.mostCells = headings.size();
    }

    /** Returns the name of each column, or empty text where it has none. */
    List<String> headings() {
        return headings;
    }

    /** Returns the number of cells that a row has unless it is short. */
    int width() {
        return width;
    }

    /** Returns the line of the header, or of the first row if there is none. */
    long firstLine() {
        return first.line();
    }

    @Override
    public @Nullable TableRow next() throws IOException {
        if (!hasHeader && !started) {
            started = true;
            return first;
        }
        for (TableRow row = rows.next(); row != null; row = rows.next()) {
            if (row.isEmpty()) {
                continue;
            }
            if (row.end() != TableRow.End.OPEN) {
                checkWidth(row);
            }
            started = true;
            if (!repeatsHeader(row)) {
                return row;
            }
            notices.once("header", "skipping line " + row.line() + " and any other that repeats the header");
        }
        return null;
    }

    private boolean repeatsHeader(TableRow row) {
        return hasHeader
                && width > 1
                && TableRow.trim(row.cell(width - 1)).equals(names.get(width - 1))
                && row.names().equals(names);
    }

    /** A row with one cell too many, even an empty one, is refused: most likely a cell has a delimiter and no quotes. */
    private void checkWidth(TableRow row) {
        int cells = row.cells().size();
        if (!started && cells > mostCells && row.extent() <= headings.size()) {
            mostCells = cells;
            notices.accept("line " + row.line() + " has more cells than the header; taking the empty ones at the end of"
                    + " each row for spare delimiters");
        }
        boolean padded = mostCells > headings.size();
        if (row.extent() > headings.size() || cells > mostCells || (padded && cells != mostCells)) {
            throw new RefusedFileException(
                    compared(row) + ": end every row alike, and quote any cell that holds the delimiter");
        }
        if (cells < width && row.end() == TableRow.End.FILE) {
            throw new RefusedFileException(compared(row) + ", and it has no line end, so the file may be cut off:"
                    + " fetch it again, end the line, or give --skip-line " + row.line());
        }
        if (cells < width) {
            notices.once(
                    "short", compared(row) + ": taking the missing cells of this and any other short row for empty");
        }
    }

    private String compared(TableRow row) {
        return "line " + row.line() + " has " + Phrases.count(row.cells().size(), "cell") + ", and the "
                + (hasHeader ? "header" : "row") + " on line " + first.line() + " has " + width;
    }
}
