package io.fanstore.transfer;

import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user said about a file. Whatever is null is worked out from the file.
 *
 * @param keys where each record's key comes from
 * @param format the file's form
 * @param encoding that of a file without a byte-order mark
 * @param records where in a JSON object the records are: field names joined by dots, or a dot for the object itself
 * @param table how a table is laid out
 */
public record ImportOptions(
        Keys keys,
        @Nullable FileFormat format,
        @Nullable Charset encoding,
        @Nullable String records,
        TableOptions table) {

    /** Leaves everything but the key to the file. */
    public static ImportOptions withKey(@Nullable String key) {
        return new ImportOptions(
                Keys.from(key == null ? List.of() : List.of(key)), null, null, null, TableOptions.NONE);
    }
}
