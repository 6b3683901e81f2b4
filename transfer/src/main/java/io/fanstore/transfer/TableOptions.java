package io.fanstore.transfer;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the user said about a table. Whatever is null is worked out from the file.
 *
 * @param delimiter what separates cells
 * @param quotes how cells are quoted
 * @param comment begins each line that is to be left out
 * @param headerLine the line of the header, from 1
 * @param noHeader whether the first row is already data
 * @param skippedLines lines to leave out, from 1
 * @param sheet the name of a workbook's sheet
 * @param typed whether columns of numbers, and of true and false, get those types
 */
public record TableOptions(
        @Nullable Character delimiter,
        @Nullable Quotes quotes,
        @Nullable Character comment,
        @Nullable Integer headerLine,
        boolean noHeader,
        Set<Long> skippedLines,
        @Nullable String sheet,
        boolean typed) {

    /** Leaves everything to the file. */
    public static final TableOptions NONE = new TableOptions(null, null, null, null, false, Set.of(), null, false);

    /** Tells whether anything was said that makes sense only for rows and columns. */
    public boolean describesLayout() {
        return describesText()
                || headerLine != null
                || noHeader
                || !skippedLines.isEmpty()
                || comment != null
                || sheet != null;
    }

    /** Tells whether anything was said about splitting text into cells. */
    boolean describesText() {
        return delimiter != null || quotes != null;
    }

    /** Tells whether a line is left out, given its number and its first character, or -1 if it has none. */
    boolean leavesOut(long line, int first) {
        return (comment != null && first == comment) || (!skippedLines.isEmpty() && skippedLines.contains(line));
    }

    /** Refuses a line to skip that the file does not have: the line that was meant would be stored. */
    void requireSkippedLinesUpTo(long lastLine) {
        for (long line : skippedLines) {
            if (line > lastLine) {
                throw new RefusedFileException("the file has no line " + line + " to skip");
            }
        }
    }
}
