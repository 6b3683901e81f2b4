package io.fanstore.transfer;

import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/**
 * What the user said about a file. Whatever is null is worked out from the file.
 *
 * @param key the column or field that holds each record's key
 * @param format the file's form
 * @param encoding that of a file without a byte-order mark
 * @param delimiter what separates a table's cells
 * @param headerLine the line of a table's header, from 1
 * @param records where in a JSON object the records are: field names joined by dots, or a dot for the object itself
 */
public record ImportOptions(
        @Nullable String key,
        @Nullable FileFormat format,
        @Nullable Charset encoding,
        @Nullable Character delimiter,
        @Nullable Integer headerLine,
        @Nullable String records) {

    /** Leaves everything but the key to the file. */
    public static ImportOptions withKey(@Nullable String key) {
        return new ImportOptions(key, null, null, null, null, null);
    }
}
