package io.fanstore.transfer;

import java.util.BitSet;
import java.util.List;

/**
 * One row of a table.
 *
 * @param line where it begins; a quoted cell may run on over several
 * @param cells as they are written, less their quotes
 * @param end what follows its last cell
 * @param quoted the cells that were in quotes
 * @param json the cells that hold a JSON value other than text; an empty one is null
 */
record TableRow(long line, List<String> cells, End end, BitSet quoted, BitSet json) {
    private static final List<String> MARKDOWN_FENCE = List.of("```");

    /** What follows a row's last cell, which tells what it means for the row to be short. */
    enum End {
        /** A line end or a closing bracket: the row is complete. */
        LINE,
        /** The end of the file, which may have been cut off. */
        FILE,
        /** Empty cells without number, as in a sheet: no row is short or long. */
        OPEN
    }

    /** Makes a row of a sheet. */
    static TableRow of(long line, List<String> cells) {
        return new TableRow(line, cells, End.OPEN, new BitSet(0), new BitSet(0));
    }

    /** Returns a cell, or empty text past the last. */
    String cell(int column) {
        return column < cells.size() ? cells.get(column) : "";
    }

    /** Tells whether the row has nothing for a table. */
    boolean isEmpty() {
        return extent() == 0 || cells.equals(MARKDOWN_FENCE);
    }

    boolean isLeftOut(TableOptions options) {
        return options.leavesOut(line, cell(0).isEmpty() ? -1 : cell(0).charAt(0));
    }

    /** Counts the cells that show something. */
    long filled() {
        return cells.stream().filter(cell -> !isBlank(cell)).count();
    }

    /** Tells whether a cell shows nothing. Old programs end a file with Ctrl-Z. */
    static boolean isBlank(String cell) {
        for (int i = 0; i < cell.length(); i++) {
            if (!isPadding(cell.charAt(i))) {
                return false;
            }
        }
        return true;
    }

    /** Takes off what cannot be seen around a name, no-break spaces and stray byte-order marks included. */
    static String trim(String cell) {
        int from = 0;
        int to = cell.length();
        while (from < to && isPadding(cell.charAt(from))) {
            from++;
        }
        while (to > from && isPadding(cell.charAt(to - 1))) {
            to--;
        }
        return cell.substring(from, to);
    }

    /** Returns the number of cells up to the last that shows something. */
    int extent() {
        int extent = cells.size();
        while (extent > 0 && isBlank(cells.get(extent - 1))) {
            extent--;
        }
        return extent;
    }

    /** Returns the cells as a header's names, without the unnamed ones at the end. */
    List<String> names() {
        return cells.stream().limit(extent()).map(TableRow::trim).toList();
    }

    private static boolean isPadding(char c) {
        return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == 0xFEFF || c == 0x200B || c == 0x1A;
    }
}
