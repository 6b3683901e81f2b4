package io.fanstore.transfer;

import java.util.List;

/**
 * One row of a table.
 *
 * @param line where it begins; a quoted cell may run on over several
 * @param cells as they are written, less their quotes
 */
record TableRow(long line, List<String> cells) {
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
