package io.fanstore.transfer;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a file's quotes enclose cells or are plain text, from its rows as standard quoting gives them.
 *
 * <p>A row is <em>doubtful</em> if it also fits the header when its quotes are taken for text: above all, if a quoted
 * cell runs over lines that would each be a whole row. Quoting is <em>proven</em> by a quoted header, or by a row that
 * fits the header only with it. Quotes that would each be a cell by themselves are likely <em>ditto marks</em>, and stay in
 * doubt whatever other rows prove.
 */
final class QuoteRule {
    private static final Pattern LINE_END = Pattern.compile("\r\n?|\n");
    private static final Pattern DIGITS = Pattern.compile("\\d+");

    private final char delimiter;
    private final boolean tabs;
    private int leastWidth;
    private int mostWidth;
    private boolean proven;
    private boolean headerQuoted;
    private boolean quotesDoubled;
    private boolean dittoMarks;
    private long firstQuoted;

    /** The lines of the first doubtful row, in words. */
    private @Nullable String doubtful;

    /** The lines of the first row that may have swallowed others, though it would not fit well without its quotes. */
    private @Nullable String suspect;

    QuoteRule(char delimiter) {
        this.delimiter = delimiter;
        this.tabs = delimiter == '\t';
    }

    /** Reads a whole TSV file, and returns how it is quoted. Most TSV has no quoting, so doubt counts against it. */
    static Quotes surveyTabs(RowReader rows, Notices notices) throws IOException {
        var rule = new QuoteRule('\t');
        try {
            for (TableRow row = rows.next(); row != null; row = rows.next()) {
                rule.see(row);
            }
        } catch (RefusedFileException e) {
            if (!rows.failedOnQuote() || rule.proven) {
                throw e;
            }
            notices.accept(
                    "taking quotes for plain text, since they do not enclose whole cells; if that is wrong, give --quotes");
            return Quotes.NONE;
        }
        if (rule.doubtful != null && !rule.proven) {
            notices.accept("taking quotes for plain text, since they would join the cells of " + rule.doubtful
                    + "; if that is wrong, give --quotes standard");
            return Quotes.NONE;
        }
        rule.announceJoinedLines(notices);
        if (rule.firstQuoted > 0 && !rule.proven && !rule.quotesDoubled) {
            notices.accept("dropping the quotes around cells, as on line " + rule.firstQuoted
                    + "; to keep them, give --quotes none");
        }
        return Quotes.STANDARD;
    }

    /** Passes on the rows of a CSV file, and refuses it at its end if its quotes are still in doubt. */
    Rows watch(Rows rows, Notices notices) {
        return () -> {
            TableRow row = rows.next();
            if (row != null) {
                see(row);
            } else if (doubtful != null && (dittoMarks ? !headerQuoted : !proven) && !quotesDoubled) {
                throw new RefusedFileException(
                        "the quotes on " + doubtful + " can be read in two ways: give --quotes standard"
                                + " if they enclose one cell of one row, or --quotes none if they are plain text, such as ditto marks");
            } else {
                announceJoinedLines(notices);
            }
            return row;
        };
    }

    private void announceJoinedLines(Notices notices) {
        if (doubtful != null || suspect != null) {
            notices.accept("taking the quotes on " + (doubtful != null ? doubtful : suspect)
                    + " to enclose one cell of one row; if they are plain text, give --quotes none");
        }
    }

    private void see(TableRow row) {
        if (mostWidth == 0 && row.extent() > 0) {
            leastWidth = row.extent();
            mostWidth = row.cells().size();
            // A header that would swallow lines, or has a single quoted word in it, proves nothing.
            headerQuoted = row.quoted().cardinality() >= leastWidth
                    && !LINE_END.matcher(String.join("", row.cells())).find();
            proven = headerQuoted;
        }
        if (row.quoted().isEmpty()) {
            return;
        }
        firstQuoted = firstQuoted == 0 ? row.line() : firstQuoted;
        boolean splits = false;
        for (int i = row.quoted().nextSetBit(0); i >= 0; i = row.quoted().nextSetBit(i + 1)) {
            String cell = row.cells().get(i);
            quotesDoubled |= cell.indexOf('"') >= 0;
            splits |= cell.indexOf('\n') >= 0 || cell.indexOf('\r') >= 0 || (!proven && cell.indexOf(delimiter) >= 0);
        }
        if (splits) {
            compareWithoutQuotes(row);
        }
    }

    private void compareWithoutQuotes(TableRow row) {
        PlainLines plain = withoutQuotes(row);
        boolean loneQuotes = row.quoted().stream().mapToObj(row::cell).anyMatch(this::isBetweenLoneQuotes);
        if (plain.lines == 1) {
            proven |= plain.tooWide;
            if (plain.fit() && row.cells().size() < leastWidth && (tabs || loneQuotes)) {
                doubt("line " + row.line(), loneQuotes);
            }
            return;
        }
        String where = "lines " + row.line() + (plain.lines == 2 ? " and " : " to ") + (row.line() + plain.lines - 1);
        // In a CSV file whose rows begin with a number, lines that do not are the rest of a cell, such as an address.
        boolean continuesCell = !tabs
                && !loneQuotes
                && !plain.numbered
                && DIGITS.matcher(row.cell(0)).matches();
        boolean holdsTab = tabs && row.cells().stream().anyMatch(cell -> cell.contains("\t"));
        // A row that is short with quoting fits the header no better than short lines do without.
        boolean shortEitherWay = holdsTab && !plain.tooWide && row.cells().size() < leastWidth;
        if ((plain.fit() && !continuesCell) || shortEitherWay) {
            doubt(where, loneQuotes);
        } else if (plain.wideEnough > 1 || holdsTab) {
            suspect = requireNonNullElse(suspect, where);
        } else {
            // Most TSV has no quoting, so its lines are never joined without a word.
            suspect = tabs && !proven ? requireNonNullElse(suspect, where) : suspect;
            proven = true;
        }
    }

    private void doubt(String where, boolean loneQuotes) {
        if (doubtful == null || (loneQuotes && !dittoMarks)) {
            doubtful = where;
            dittoMarks = loneQuotes;
        }
    }

    private PlainLines withoutQuotes(TableRow row) {
        var plain = new PlainLines();
        IntStream.range(0, row.cells().size())
                .mapToObj(i -> row.quoted().get(i) ? '"' + row.cell(i) + '"' : row.cell(i))
                .collect(joining(String.valueOf(delimiter)))
                .lines()
                .forEach(line -> plain.add(line, row));
        return plain;
    }

    /** What the lines of one row would be if its quotes were text. */
    private final class PlainLines {
        int lines;
        int filled;
        int wideEnough;
        /** Lines that are wide enough, and have a first cell if the row has. */
        int whole;

        boolean tooWide;
        boolean numbered = true;

        void add(String line, TableRow row) {
            lines++;
            if (line.isBlank()) {
                return;
            }
            long width = 1 + line.chars().filter(c -> c == delimiter).count();
            filled++;
            if (width >= leastWidth) {
                wideEnough++;
                whole += line.charAt(0) != delimiter || row.cell(0).isEmpty() ? 1 : 0;
            }
            tooWide |= width > Math.max(mostWidth, row.cells().size());
            numbered &= Character.isDigit(line.charAt(0));
        }

        /** Tells whether they would pass for rows. In TSV some of them may be short. */
        boolean fit() {
            return !tooWide && (whole == filled || (tabs && whole > 1));
        }
    }

    private boolean isBetweenLoneQuotes(String cell) {
        return cell.endsWith(String.valueOf(delimiter))
                && (cell.charAt(0) == delimiter || cell.charAt(0) == '\n' || cell.charAt(0) == '\r');
    }
}
