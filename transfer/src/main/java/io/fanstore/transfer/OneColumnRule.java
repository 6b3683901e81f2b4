package io.fanstore.transfer;

/**
 * Tells a title above a table from the name of a single column whose values hold a delimiter. Both begin with a row of
 * one cell above rows of several. Taking such a name for a title would make a header of a row of data, and lose that.
 */
final class OneColumnRule {

    private OneColumnRule() {}

    /**
     * Tells whether the file is one column, or refuses it if that cannot be told.
     *
     * @param header what the likeliest delimiter makes of the file
     * @param isUsual whether that delimiter is the one that the file's name suggests, which a value would have in quotes
     * @param fitsOneColumn whether the first rows are each one cell with the usual delimiter
     */
    static boolean isOneColumn(Header header, char delimiter, boolean isUsual, boolean fitsOneColumn) {
        if (header.hasKey() || !header.followsLoneCells()) {
            return false;
        }
        Header.Look look = header.look();
        if (look == Header.Look.NAMES || (isUsual && look == Header.Look.EITHER && readsAsTitle(header))) {
            return false;
        }
        if (fitsOneColumn && (look == Header.Look.DATA || hasRowWiderThan(header))) {
            return true;
        }
        if (look == Header.Look.DATA) {
            // A table may have a title and no header. TableImport refuses that with the options for it.
            return false;
        }
        long line = header.row().line();
        throw new RefusedFileException(("line %d may be the header, under a title, or a value in a file of one column:"
                        + " give --header-line %d if it is the header, or --delimiter %s if each line is one cell")
                .formatted(line, line, delimiter == '\t' ? "," : "tab"));
    }

    /** A title has several words, and a value such as {@code Smith, John} has a space after its comma. */
    private static boolean readsAsTitle(Header header) {
        return TableRow.trim(header.above().get(0).cell(0)).contains(" ")
                && !header.row().cell(1).startsWith(" ");
    }

    /** A table may well have short rows, but hardly a long one. */
    private static boolean hasRowWiderThan(Header header) {
        return header.below().stream()
                .anyMatch(row -> row.cells().size() > header.row().cells().size());
    }
}
