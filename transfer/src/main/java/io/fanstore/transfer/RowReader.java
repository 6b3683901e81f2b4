package io.fanstore.transfer;

import io.fanstore.api.Document;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Splits text into rows and cells, with bounds on both. Lines end in LF, CR LF or CR. A quote is special only at the
 * start of a cell, and blanks around a quoted cell are dropped.
 */
final class RowReader implements Rows {
    static final int MAX_CELLS = 100_000;

    private static final int END = -1;
    private static final String OTHER_QUOTES = "; if quotes are plain text here, give --quotes none";

    /**
     * How a file's cells are written.
     *
     * @param delimiter what separates them
     * @param quotes how they are quoted
     * @param spaced whether the spaces around unquoted cells are layout
     */
    record Syntax(char delimiter, Quotes quotes, boolean spaced) {}

    private final Reader text;
    private final Syntax syntax;
    private final TableOptions options;
    private final long firstLine;
    private final char[] buffer = new char[1 << 14];
    private final StringBuilder cell = new StringBuilder();
    private int position;
    private int limit;
    private long line = 1;
    private long lastLine;
    private boolean lenient;
    private boolean failedOnQuote;

    /** Reads the rows that begin on or after a line. */
    RowReader(Reader text, Syntax syntax, TableOptions options, long firstLine) {
        this.text = text;
        this.syntax = syntax;
        this.options = options;
        this.firstLine = firstLine;
    }

    /** Keeps whatever is around a cell's quotes, for a sample: a title may have text there, and spaces show the layout. */
    RowReader lenient() {
        lenient = true;
        return this;
    }

    /** Tells whether the text was refused for a quote that is not closed where it should be. */
    boolean failedOnQuote() {
        return failedOnQuote;
    }

    @Override
    public @Nullable TableRow next() throws IOException {
        while (peek() != END && (line < firstLine || options.leavesOut(line, peek()))) {
            skipLine();
        }
        if (peek() == END) {
            if (line < firstLine) {
                throw new RefusedFileException("the file has no line " + firstLine);
            }
            options.requireSkippedLinesUpTo(lastLine);
            return null;
        }
        long start = line;
        long characters = 0;
        var cells = new ArrayList<String>();
        var quoted = new BitSet(0);
        while (true) {
            String plain = readPlainCell();
            boolean isQuoted = plain == null && readCell();
            String value = plain != null ? plain : cell.toString();
            characters += value.length();
            if (characters > Document.MAX_BYTES) {
                throw new RefusedFileException("line " + start + " is longer than the 16 MiB of a document");
            }
            if (cells.size() == MAX_CELLS) {
                throw new RefusedFileException(
                        "line " + start + " has more than the 100,000 cells that a row may have");
            }
            if (isQuoted) {
                quoted.set(cells.size());
            }
            cells.add(syntax.spaced() && !isQuoted ? value.strip() : value);
            if (peek() != syntax.delimiter()) {
                break;
            }
            position++;
        }
        for (long inside = start + 1; inside <= line; inside++) {
            if (options.leavesOut(inside, END)) {
                throw new RefusedFileException(
                        "line %d is inside a quoted cell of the row on line %d: skip all of its lines, or none"
                                .formatted(inside, start));
            }
        }
        TableRow.End end = peek() == END ? TableRow.End.FILE : TableRow.End.LINE;
        skipLine();
        return new TableRow(start, cells, end, quoted, new BitSet(0));
    }

    /** Reads the usual cell, which has no quote or backslash and ends within the buffer. For any other it returns null. */
    private @Nullable String readPlainCell() {
        for (int end = position; end < limit; end++) {
            char c = buffer[end];
            if (endsCell(c)) {
                String plain = new String(buffer, position, end - position);
                position = end;
                return plain;
            }
            if (c == '"' || c == '\\') {
                break;
            }
        }
        return null;
    }

    /** Reads up to the next delimiter or line end, and tells whether the cell was quoted. */
    private boolean readCell() throws IOException {
        cell.setLength(0);
        long start = line;
        boolean mayOpen = syntax.quotes() != Quotes.NONE;
        for (int c = peek(); !endsCell(c); c = peek()) {
            position++;
            if (c == '"' && mayOpen) {
                cell.setLength(lenient ? cell.length() : 0);
                readQuoted(start);
                return true;
            }
            mayOpen &= c <= ' ';
            if (c == '\\' && syntax.quotes() == Quotes.BACKSLASH) {
                c = unescape();
            }
            append(c, start, false);
        }
        return false;
    }

    private void readQuoted(long start) throws IOException {
        while (true) {
            int c = peek();
            if (c == END) {
                throw badQuote("the quote opened on line " + start + " is never closed" + OTHER_QUOTES);
            }
            position++;
            if (c == '\\' && syntax.quotes() == Quotes.BACKSLASH) {
                c = unescape();
            } else if (c == '"') {
                if (peek() != '"') {
                    break;
                }
                position++;
            } else if (c == '\n' || (c == '\r' && peek() != '\n')) {
                line++;
            }
            append(c, start, true);
        }
        for (int c = peek(); !endsCell(c); c = peek()) {
            if (lenient) {
                append(c, start, true);
            } else if (c > ' ') {
                throw badQuote("the quote opened on line " + start
                        + " is not closed at the end of its cell: close it, and double any quote inside"
                        + (cell.indexOf("\\") >= 0 && syntax.quotes() == Quotes.STANDARD
                                ? "; if the file writes a quote as \\\", give --quotes backslash"
                                : OTHER_QUOTES));
            }
            position++;
        }
    }

    /** Returns what a backslash stands for. Before anything but a quote, a delimiter or another, it is itself. */
    private int unescape() throws IOException {
        int next = peek();
        if (next == '"' || next == '\\' || next == syntax.delimiter()) {
            position++;
            return next;
        }
        return '\\';
    }

    private void append(int c, long start, boolean quoted) {
        if (cell.length() == Document.MAX_BYTES) {
            failedOnQuote = quoted;
            throw new RefusedFileException("the cell that begins on line " + start
                    + " runs past the 16 MiB of a document" + (quoted ? ": is its quote never closed?" : ""));
        }
        cell.append((char) c);
    }

    private RefusedFileException badQuote(String message) {
        failedOnQuote = true;
        return new RefusedFileException(message);
    }

    private boolean endsCell(int c) {
        return c == syntax.delimiter() || c == '\n' || c == '\r' || c == END;
    }

    private void skipLine() throws IOException {
        lastLine = line;
        for (int c = peek(); c != END; c = peek()) {
            position++;
            if (c == '\n' || (c == '\r' && peek() != '\n')) {
                line++;
                return;
            }
        }
    }

    private int peek() throws IOException {
        if (position == limit) {
            position = 0;
            limit = Math.max(0, text.read(buffer));
        }
        return position < limit ? buffer[position] : END;
    }
}
