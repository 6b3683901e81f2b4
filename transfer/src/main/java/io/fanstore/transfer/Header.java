package io.fanstore.transfer;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * The row with which a table begins: the one that names the key, or else the first that is not a title.
 *
 * @param row the header; or, in a table that has none, its first row
 * @param hasKey whether it was found by the key's name
 * @param above the rows above it, which are skipped
 * @param below the first few rows under it
 */
record Header(TableRow row, boolean hasKey, List<TableRow> above, List<TableRow> below) {
    private static final int SAMPLE_ROWS = 100;
    private static final int SAMPLE_CHARS = 1 << 20;
    private static final Pattern NUMBER = Pattern.compile("[-+]?\\d[\\d.,]*([eE][-+]?\\d+)?");

    /** What tables write for a missing value. Sodium, Na, is a name. */
    private static final Pattern NO_VALUE = Pattern.compile("NA|(?i:#?n/a|nan|null|none)|\\\\N|[-.?]+");

    /** What the cells of a row suggest that it is. */
    enum Look {
        NAMES,
        DATA,
        EITHER
    }

    static Header find(Rows.Source table, ImportOptions options) throws IOException {
        return among(sample(table.open(Pass.SURVEY), options.table()), 1, options);
    }

    /** Returns the first rows that show something, from the header's line if that was given. */
    static List<TableRow> sample(Rows rows, TableOptions options) throws IOException {
        int from = requireNonNullElse(options.headerLine(), 1);
        var sample = new ArrayList<TableRow>();
        long size = 0;
        try {
            TableRow row;
            while (sample.size() < SAMPLE_ROWS && size < SAMPLE_CHARS && (row = rows.next()) != null) {
                if (row.line() >= from && !row.isEmpty()) {
                    sample.add(row);
                    size += row.cells().stream()
                            .mapToLong(cell -> 1 + cell.length())
                            .sum();
                }
            }
        } catch (RefusedFileException cutOff) {
            // A sample may end anywhere. If the file itself is broken, reading it in earnest will say so.
        }
        return sample;
    }

    static Header among(List<TableRow> rows, int firstLine, ImportOptions options) {
        Integer givenLine = options.table().headerLine();
        if (rows.isEmpty()) {
            return new Header(TableRow.of(requireNonNullElse(givenLine, firstLine), List.of()), false, rows, rows);
        }
        int index = options.table().noHeader()
                ? -1
                : namingKey(givenLine == null ? rows : rows.subList(0, 1), options.keys());
        boolean hasKey = index >= 0;
        if (!hasKey) {
            index = givenLine != null || options.table().noHeader() ? 0 : underTitles(rows);
        }
        return new Header(rows.get(index), hasKey, rows.subList(0, index), rows.subList(index + 1, rows.size()));
    }

    boolean skipsRows() {
        return !above.isEmpty();
    }

    /** Tells whether the rows above it are each one cell, with nothing to mark them as titles. */
    boolean followsLoneCells() {
        return skipsRows()
                && above.stream()
                        .allMatch(title ->
                                title.cells().size() == 1 && !title.cell(0).startsWith("```"))
                && !isSetApart(above.get(above.size() - 1), row);
    }

    /**
     * Tells whether the next row has words above columns of numbers, and no number there: units, or further names. Keys
     * often mix words and numbers, so their columns do not count.
     */
    boolean isAboveLabels(List<Integer> keyColumns) {
        boolean words = false;
        for (int column = 0; column < row.cells().size(); column++) {
            int at = column;
            List<String> numbers = below.stream()
                    .skip(1)
                    .map(other -> TableRow.trim(other.cell(at)))
                    .filter(Header::isValue)
                    .toList();
            if (!keyColumns.contains(column)
                    && !numbers.isEmpty()
                    && numbers.stream().allMatch(NUMBER.asMatchPredicate())) {
                String label = TableRow.trim(below.get(0).cell(column));
                if (NUMBER.matcher(label).matches()) {
                    return false;
                }
                words |= isValue(label);
            }
        }
        return words;
    }

    /** Counts the sampled rows that have as many cells as this one, if that is more than one. */
    long rowsOfItsWidth() {
        int width = row.cells().size();
        return width < 2
                ? 0
                : 1
                        + below.stream()
                                .filter(other -> other.cells().size() == width)
                                .count();
    }

    /**
     * Judges the row by the columns whose cells have digits in them. Names are unlike the cells below them, and data is
     * like them. A run of years is a header all the same, unless there are years below it too. If the columns disagree,
     * the row may be either.
     */
    Look look() {
        boolean likeNames = false;
        boolean likeData = false;
        List<String> cells = row.names();
        for (int column = 0; column < cells.size(); column++) {
            String cell = cells.get(column);
            int at = column;
            List<String> values = below.stream()
                    .map(other -> TableRow.trim(other.cell(at)))
                    .filter(value -> !value.isEmpty())
                    .toList();
            if (column > 0
                    && isYear(cell)
                    && cells.get(column - 1).equals(String.valueOf(Integer.parseInt(cell) - 1))
                    && (values.isEmpty() || !values.stream().allMatch(Header::isYear))) {
                return Look.NAMES;
            }
            if (!isValue(cell) || values.isEmpty()) {
                continue;
            }
            if (values.stream().allMatch(Header::hasDigit)) {
                String shape = shape(cell);
                likeNames |= !hasDigit(cell);
                likeData |= values.stream().anyMatch(value -> shape(value).equals(shape));
            } else {
                likeData |= values.contains(cell)
                        && below.stream().noneMatch(other -> other.names().equals(cells));
            }
        }
        if (likeNames == likeData) {
            return Look.EITHER;
        }
        return likeNames ? Look.NAMES : Look.DATA;
    }

    private static boolean isValue(String cell) {
        return !cell.isEmpty() && !NO_VALUE.matcher(cell).matches();
    }

    private static boolean isYear(String cell) {
        return cell.matches("(19|20)\\d\\d");
    }

    private static boolean hasDigit(String cell) {
        return cell.chars().anyMatch(Character::isDigit);
    }

    /** Makes the same text of any two numbers, of two dates, and of p1 and p22. */
    private static String shape(String cell) {
        return NUMBER.matcher(cell).matches()
                ? "0"
                : cell.replaceAll("\\d+", "0").replaceAll("\\p{L}+", "a");
    }

    /** Prefers the row that names every part of the key, since a title may have one of the names in it. */
    private static int namingKey(List<TableRow> rows, Keys keys) {
        List<KeyName> names = keys.names();
        int index = naming(rows, names, Math.max(1, names.size()));
        return index >= 0 ? index : naming(rows, names, 1);
    }

    /** A row directly under others of the same width is data and not the header, even if it has the key's name in it. */
    private static int naming(List<TableRow> rows, List<KeyName> names, int least) {
        int widest = 0;
        for (int i = 0; i < rows.size(); i++) {
            TableRow row = rows.get(i);
            long named = names.stream()
                    .filter(name -> row.cells().stream().anyMatch(name::matches))
                    .count();
            if (named >= least && (row.extent() > widest || isSetApart(rows.get(i - 1), row))) {
                return i;
            }
            widest = Math.max(widest, row.extent());
        }
        return -1;
    }

    /**
     * Passes over titles: rows at the top with one cell, or that are narrower than most rows and are set apart from the
     * next. A row is never passed over for being narrow alone, since it may be a header that lacks some names.
     */
    private static int underTitles(List<TableRow> rows) {
        int usual = rows.stream().mapToInt(TableRow::extent).sorted().toArray()[rows.size() * 3 / 4];
        int header = 0;
        for (int i = 0; i + 1 < rows.size(); i++) {
            TableRow row = rows.get(i);
            boolean isRemark = row.cell(0).startsWith("# ") && row.extent() != usual;
            if (row.extent() >= usual && !isRemark) {
                break;
            }
            boolean isLoneCell = header == i && row.extent() == 1;
            boolean endsBlock = isSetApart(row, rows.get(i + 1))
                    && rows.get(i + 1).extent() >= usual
                    && !row.cell(0).equals("#");
            if (isRemark || isLoneCell || endsBlock) {
                header = i + 1;
            }
        }
        return header;
    }

    private static boolean isSetApart(TableRow above, TableRow row) {
        return above.cell(0).startsWith("#")
                || (row.line() > above.line() + 1
                        && above.cells().stream().noneMatch(cell -> cell.contains("\n") || cell.contains("\r")));
    }
}
