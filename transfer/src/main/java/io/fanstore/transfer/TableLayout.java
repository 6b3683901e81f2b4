package io.fanstore.transfer;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Where a table begins in its file, and what separates its cells. Both are found by the key column's name:
 * the header is the row that has that name, and the delimiter is the one that makes the name a cell of its own.
 *
 * @param delimiter what separates cells
 * @param spaced whether a space follows each delimiter, as in a file that was typed
 * @param headerLine the line of the header
 * @param key the key column
 */
record TableLayout(char delimiter, boolean spaced, int headerLine, KeyName key) {
    private static final List<Character> DELIMITERS = List.of(',', ';', '\t', '|');
    private static final int SAMPLE_CHARS = 1 << 18;
    private static final int SAMPLE_ROWS = 100;

    /** Excel's way to declare a delimiter. */
    private static final Pattern SEP_LINE = Pattern.compile("(?i)\"?sep=([^\"\r\n])\"?[,;\t]*[\r\n]");

    /** What one delimiter makes of the file's beginning. */
    private record Reading(char delimiter, List<TableRow> rows, TableRow header, boolean hasKey) {}

    static TableLayout find(Lookahead text, ImportOptions options, String extension, Consumer<String> notices)
            throws IOException {
        String start = text.peek(SAMPLE_CHARS);
        var key = new KeyName(options.key());
        Matcher sepLine = SEP_LINE.matcher(start);
        int firstLine = sepLine.lookingAt() ? 2 : 1;
        List<Character> delimiters = options.delimiter() != null
                ? List.of(options.delimiter())
                : firstLine == 2 ? List.of(sepLine.group(1).charAt(0)) : DELIMITERS;

        var readings = new ArrayList<Reading>();
        for (char delimiter : delimiters) {
            int from = requireNonNullElse(options.headerLine(), firstLine);
            List<TableRow> rows =
                    RowReader.sample(start, delimiter, SAMPLE_ROWS + Math.min(from, SAMPLE_CHARS)).stream()
                            .filter(row -> row.line() >= from && row.extent() > 0)
                            .limit(options.headerLine() == null ? SAMPLE_ROWS : 1)
                            .toList();
            readings.add(read(delimiter, rows, from, key));
        }
        Reading best = Collections.max(
                readings,
                Comparator.comparing(Reading::hasKey)
                        .thenComparingInt(
                                reading -> Math.max(1, reading.header().cells().size())));

        if (best.hasKey()) {
            char expected = extension.equals("tsv") || extension.equals("tab") ? '\t' : ',';
            if (delimiters.size() > 1
                    && best.delimiter() != expected
                    && best.header().cells().size() > 1) {
                notices.accept("taking " + describe(best.delimiter())
                        + " to separate cells; if that is wrong, give --delimiter");
            }
            if (best.rows().indexOf(best.header()) > 0) {
                notices.accept("taking line " + best.header().line() + " for the header and skipping what is above it;"
                        + " if that is wrong, give --header-line");
            }
        }
        boolean spaced = best.hasKey() && isSpaced(best);
        if (spaced) {
            notices.accept("taking the spaces around cells for layout; quote a cell to keep its spaces");
        }
        return new TableLayout(
                best.delimiter(), spaced, Math.toIntExact(best.header().line()), key);
    }

    /** If no row has the key column, picks the likeliest header, so that the refusal can list its columns. */
    private static Reading read(char delimiter, List<TableRow> rows, int firstLine, KeyName key) {
        TableRow widest = null;
        TableRow above = null;
        for (TableRow row : rows) {
            boolean wider = widest == null || row.extent() > widest.extent();
            if ((wider || isSetApart(above, row)) && row.cells().stream().anyMatch(key::matches)) {
                return new Reading(delimiter, rows, row, true);
            }
            widest = wider ? row : widest;
            above = row;
        }
        TableRow first = rows.isEmpty() ? new TableRow(firstLine, List.of()) : rows.get(0);
        return new Reading(delimiter, rows, widest != null && first.extent() == 1 ? widest : first, false);
    }

    /** A row directly under others of the same width is data and not the header, even if it has the key's name in it. */
    private static boolean isSetApart(@Nullable TableRow above, TableRow row) {
        return above == null
                || above.cells().get(0).startsWith("#")
                || (row.line() > above.line() + 1
                        && above.cells().stream().noneMatch(cell -> cell.contains("\n") || cell.contains("\r")));
    }

    /** Spaces after delimiters count as layout only if the header and the first row both have them. */
    private static boolean isSpaced(Reading reading) {
        return reading.header().extent() > 1
                && reading.rows().stream()
                        .filter(row -> row.line() >= reading.header().line())
                        .limit(2)
                        .flatMap(row -> row.cells().stream().skip(1).limit(1))
                        .allMatch(cell -> cell.isEmpty() || cell.startsWith(" "));
    }

    private static String describe(char delimiter) {
        return delimiter == '\t' ? "tabs" : "\"" + delimiter + "\"";
    }
}
