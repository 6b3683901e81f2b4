package io.fanstore.transfer;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** One pass over the rows of a table: in delimited text, in a sheet, or in a JSON array of arrays. */
interface Rows {
    /** Starts a pass over a table. */
    interface Source {
        Rows open(Pass pass) throws IOException;
    }

    /** Returns the next row, or null at the end. */
    @Nullable
    TableRow next() throws IOException;
}
