package io.fanstore.transfer;

import static java.util.Objects.requireNonNullElse;

import io.fanstore.transfer.RowReader.Syntax;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Works out how a CSV or TSV file is written, and reads it. The delimiter is the one that makes the key's name a cell of
 * its own; or, where there is no such name, the one that gives the most rows of one width.
 */
final class DelimitedImport {
    private static final List<Character> DELIMITERS = List.of(',', ';', '\t', '|');
    private static final int SAMPLE_CHARS = 1 << 18;

    /** Excel's way to declare a delimiter. */
    private static final Pattern SEP_LINE = Pattern.compile("(?i)\"?sep=([^\"\r\n])\"?[,;\t]*[\r\n]");

    /** What one delimiter makes of the file's beginning. */
    private record Reading(char delimiter, Header header) {
        int width() {
            return Math.max(1, header.row().cells().size());
        }

        boolean isOneColumn() {
            return width() == 1
                    && header.below().stream().allMatch(row -> row.cells().size() == 1);
        }
    }

    private DelimitedImport() {}

    static void read(Text text, String extension, ImportOptions options, RecordSink sink, Notices notices)
            throws IOException {
        TableOptions table = options.table();
        String start = text.peek(SAMPLE_CHARS);
        Matcher sepLine = SEP_LINE.matcher(start);
        int firstLine = sepLine.lookingAt() ? 2 : 1;
        List<Character> delimiters = table.delimiter() != null
                ? List.of(table.delimiter())
                : firstLine == 2 ? List.of(sepLine.group(1).charAt(0)) : DELIMITERS;
        char expected = extension.equals("tsv") || extension.equals("tab") ? '\t' : ',';

        Reading best = bestReading(start, delimiters, firstLine, options);
        if (!best.header().hasKey() && options.format() == null && !table.describesText()) {
            FileKinds.refuseText(start, extension);
        }
        if (delimiters.size() > 1 && best.header().skipsRows()) {
            Reading usual = bestReading(start, List.of(expected), firstLine, options);
            if (OneColumnRule.isOneColumn(
                    best.header(), best.delimiter(), best.delimiter() == expected, usual.isOneColumn())) {
                notices.accept("taking each line for one cell; if that is wrong, give --delimiter");
                best = usual;
            }
        }
        Header header = best.header();
        char delimiter = best.width() == 1 && delimiters.size() > 1 && !header.hasKey() ? expected : best.delimiter();
        if (delimiters.size() > 1 && delimiter != expected && best.width() > 1) {
            notices.accept("taking " + (delimiter == '\t' ? "tabs" : "\"" + delimiter + "\"")
                    + " to separate cells; if that is wrong, give --delimiter");
        }
        boolean spaced = isSpaced(header);
        if (spaced) {
            notices.accept("taking the spaces around cells for layout; quote a cell to keep its spaces");
        }

        long from = header.row().line();
        Quotes quotes = requireNonNullElse(table.quotes(), Quotes.STANDARD);
        boolean tabs = delimiter == '\t' || (best.width() == 1 && expected == '\t');
        if (table.quotes() == null && tabs) {
            var survey = new RowReader(text.open(Pass.SURVEY), new Syntax(delimiter, quotes, spaced), table, from);
            quotes = QuoteRule.surveyTabs(survey, notices);
        }
        var syntax = new Syntax(delimiter, quotes, spaced);
        Rows.Source source = pass -> {
            var rows = new RowReader(text.open(pass), syntax, table, from);
            return table.quotes() == null && !tabs ? new QuoteRule(delimiter).watch(rows, notices) : rows;
        };
        TableImport.read(source, header, options, sink, notices);
    }

    private static Reading bestReading(String start, List<Character> delimiters, int firstLine, ImportOptions options)
            throws IOException {
        Quotes given = options.table().quotes();
        var syntaxes = new ArrayList<Syntax>();
        delimiters.forEach(
                delimiter -> syntaxes.add(new Syntax(delimiter, requireNonNullElse(given, Quotes.STANDARD), false)));
        if (given == null && delimiters.contains('\t')) {
            // A loose quote in the first rows would hide the header.
            syntaxes.add(new Syntax('\t', Quotes.NONE, false));
        }
        var readings = new ArrayList<Reading>();
        for (Syntax syntax : syntaxes) {
            Rows rows = new RowReader(new StringReader(start), syntax, options.table(), firstLine).lenient();
            Header header = Header.among(Header.sample(rows, options.table()), firstLine, options);
            boolean isFallback = given == null && syntax.quotes() == Quotes.NONE;
            if (!isFallback
                    || readings.stream().noneMatch(reading -> reading.header().hasKey())) {
                readings.add(new Reading(syntax.delimiter(), header));
            }
        }
        if (readings.stream().anyMatch(reading -> reading.header().hasKey())) {
            return Collections.max(
                    readings,
                    Comparator.comparing((Reading reading) -> reading.header().hasKey())
                            .thenComparingInt(Reading::width));
        }
        // Commas lose a tie, since they are the likeliest to be inside cells.
        return Collections.max(
                readings,
                Comparator.comparingLong((Reading reading) -> reading.header().rowsOfItsWidth())
                        .thenComparing(reading -> reading.width() > 1 && reading.delimiter() != ',')
                        .thenComparingInt(Reading::width));
    }

    /** Spaces after delimiters count as layout only if the header and the first row both have them. */
    private static boolean isSpaced(Header header) {
        return header.row().extent() > 1
                && Stream.concat(
                                Stream.of(header.row()), header.below().stream().limit(1))
                        .flatMap(row -> row.cells().stream().skip(1).limit(1))
                        .allMatch(cell -> cell.startsWith(" ") || (cell.isEmpty() && header.hasKey()));
    }
}
