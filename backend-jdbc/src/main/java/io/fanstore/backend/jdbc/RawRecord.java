package io.fanstore.backend.jdbc;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.Document;
import io.fanstore.api.InvalidRecordException;
import io.fanstore.api.RecordId;
import io.fanstore.api.backend.Entry;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A row of the table of records. People edit tables, so it is only bytes until {@link #entry} has checked it. */
final class RawRecord {

    final byte[] collection;
    final byte[] key;

    /** Null if it is too large to be read. */
    final byte @Nullable [] document;

    RawRecord(byte[] collection, byte[] key, byte @Nullable [] document) {
        this.collection = collection;
        this.key = key;
        this.document = document;
    }

    /** Returns the record, or throws {@link InvalidRecordException} with the rule that the row breaks. */
    Entry entry() {
        RecordId.checkCollection(new String(collection, UTF_8));
        if (document == null) {
            throw new InvalidRecordException("a document is at most 16 MiB, and this one is larger");
        }
        return new Entry(decode(key, "key"), Document.parse(decode(document, "document")));
    }

    /** Returns the key from which a scan continues after this row, or null if this row's key is not valid text. */
    @Nullable
    String keyAfter() {
        String text = new String(key, UTF_8);
        return text.indexOf('\0') < 0 && Arrays.equals(text.getBytes(UTF_8), key) ? text + '\0' : null;
    }

    @Override
    public String toString() {
        return (new String(collection, UTF_8) + "/" + new String(key, UTF_8)).replaceAll("\\p{Cc}", "?");
    }

    private static String decode(byte[] bytes, String what) {
        String text = new String(bytes, UTF_8);
        if (text.indexOf('\uFFFD') >= 0 && !Arrays.equals(text.getBytes(UTF_8), bytes)) {
            throw new InvalidRecordException("the " + what + " is not UTF-8");
        }
        return text;
    }
}
