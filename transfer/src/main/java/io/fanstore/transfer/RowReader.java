package io.fanstore.transfer;

import de.siegmar.fastcsv.reader.CsvCallbackHandler;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.RecordType;
import io.fanstore.api.Document;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Splits text into rows with FastCSV, and adds what that lacks: bounds on a row, and noticing an open quote. */
final class RowReader {
    private static final int MAX_CELLS = 100_000;
    private static final int MAX_BUFFER = Document.MAX_BYTES + (1 << 15);
    private static final Pattern LINE_END = Pattern.compile("\r\n?|\n");

    private final Terminated text;
    private final Cells cells = new Cells();
    private final Iterator<TableRow> rows;
    private boolean spaced;

    private RowReader(Reader source, char delimiter, boolean lenient, int skippedLines) {
        text = new Terminated(source);
        CsvReader<TableRow> csv = CsvReader.builder()
                .fieldSeparator(delimiter)
                .skipEmptyLines(false)
                .allowExtraFields(true)
                .allowMissingFields(true)
                .allowExtraCharsAfterClosingQuote(lenient)
                // This also picks FastCSV's relaxed parser. The strict one drops a last cell that holds a lone CR.
                .trimWhitespacesAroundQuotes(!lenient)
                .maxBufferSize(MAX_BUFFER)
                .build(cells, text);
        try {
            csv.skipLines(skippedLines);
        } catch (CsvParseException e) {
            throw new RefusedFileException("the file has no line " + (skippedLines + 1));
        }
        rows = csv.iterator();
    }

    /** Reads the rows that begin on or after a line. */
    static RowReader from(Reader text, char delimiter, int firstLine) {
        return new RowReader(text, delimiter, false, firstLine - 1);
    }

    /** Returns the first few rows that a delimiter would give, as far as it gives any. */
    static List<TableRow> sample(String start, char delimiter, int limit) throws IOException {
        var reader = new RowReader(new StringReader(start), delimiter, true, 0);
        var sample = new ArrayList<TableRow>();
        try {
            for (TableRow row = reader.next(); row != null && sample.size() < limit; row = reader.next()) {
                sample.add(row);
            }
        } catch (RefusedFileException cutOff) {
            // A sample may end anywhere. If the file itself is broken, reading it in earnest will say so.
        }
        return sample;
    }

    /** Takes the spaces around unquoted cells for layout from now on. */
    void ignoreSpaces() {
        spaced = true;
    }

    /** Returns the next row, or null at the end. */
    @Nullable
    TableRow next() throws IOException {
        try {
            return rows.hasNext() ? rows.next() : null;
        } catch (UncheckedIOException e) {
            throw e.getCause();
        } catch (CsvParseException e) {
            if (e.getCause() instanceof CsvParseException cause) {
                throw explain(cause);
            }
            if (e.getCause() instanceof RuntimeException cause) {
                throw cause;
            }
            throw e;
        }
    }

    private RefusedFileException explain(CsvParseException fault) {
        String message = String.valueOf(fault.getMessage()).contains("closing quote")
                ? "the quote opened on line %d is not closed at the end of its cell: close it, and double any quote inside"
                : "the cell that begins on line %d runs past the 16 MiB of a document: is its quote never closed?";
        return new RefusedFileException(message.formatted(cells.currentLine()));
    }

    private final class Cells extends CsvCallbackHandler<TableRow> {
        private List<String> row = new ArrayList<>();
        private long line;
        private long characters;

        long currentLine() {
            return line
                    + row.stream()
                            .flatMap(cell -> LINE_END.matcher(cell).results())
                            .count();
        }

        @Override
        protected void beginRecord(long startingLine) {
            row = new ArrayList<>();
            line = startingLine;
            characters = 0;
        }

        @Override
        protected void addField(char[] buffer, int offset, int length, boolean quoted) {
            if (text.ended) {
                throw new RefusedFileException("the quote opened on line " + currentLine() + " is never closed");
            }
            characters += length;
            if (characters > Document.MAX_BYTES) {
                throw new RefusedFileException("line " + line + " is longer than the 16 MiB of a document");
            }
            if (row.size() == MAX_CELLS) {
                throw new RefusedFileException("line " + line + " has more than the 100,000 cells that a row may have");
            }
            String cell = new String(buffer, offset, length);
            row.add(spaced && !quoted ? cell.strip() : cell);
        }

        @Override
        protected TableRow buildRecord() {
            return new TableRow(line, row);
        }

        @Override
        protected RecordType getRecordType() {
            return RecordType.DATA;
        }

        @Override
        protected int getFieldCount() {
            return row.size();
        }

        @Override
        protected void setComment(char[] buffer, int offset, int length) {}

        @Override
        protected void setEmpty() {}
    }

    /** Adds a line end to the text, so that only a cell inside an open quote can reach the very end. */
    private static final class Terminated extends Reader {
        private final Reader source;
        private boolean added;
        boolean ended;

        Terminated(Reader source) {
            this.source = source;
        }

        @Override
        public int read(char[] buffer, int offset, int length) throws IOException {
            if (added) {
                ended = true;
                return -1;
            }
            int count = source.read(buffer, offset, length);
            if (count >= 0) {
                return count;
            }
            added = true;
            buffer[offset] = '\n';
            return 1;
        }

        @Override
        public void close() throws IOException {
            source.close();
        }
    }
}
