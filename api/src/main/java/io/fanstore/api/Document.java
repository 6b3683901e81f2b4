package io.fanstore.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.Reader;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The content of a record: an immutable JSON object.
 *
 * <p>Field order and the digits of numbers are kept. White space and the choice of escapes are not, so two documents
 * are equal when their fields, in order, are. A document is at most {@link #MAX_BYTES} long and {@link #MAX_DEPTH}
 * deep, and has no duplicate names and no lone surrogates. Whatever makes one throws {@link InvalidRecordException}
 * otherwise.
 */
public final class Document {

    /** The most bytes that {@link #toUtf8} may have: 16 MiB. */
    public static final int MAX_BYTES = 16 << 20;

    /** The most levels of objects and arrays, the document itself being the first. */
    public static final int MAX_DEPTH = 100;

    private final byte[] json;
    private final boolean checked;

    Document(byte[] json, boolean checked) {
        this.json = json;
        this.checked = checked;
    }

    /** Makes a document from JSON text. */
    public static Document parse(String json) {
        var builder = new DocumentBuilder();
        JsonReader.read(json, builder);
        return builder.build();
    }

    /** Makes a document from JSON text, read to its end or until it is past a limit. The reader is left open. */
    public static Document parse(Reader json) throws IOException {
        var builder = new DocumentBuilder();
        JsonReader.read(json, builder);
        return builder.build();
    }

    /**
     * Makes a document from a map, in the map's order. Values are text, finite numbers, booleans, null, documents, maps
     * with text for keys, and collections of these.
     */
    public static Document of(Map<String, ? extends @Nullable Object> fields) {
        var builder = new DocumentBuilder();
        JavaValues.walk(fields, builder);
        return builder.build();
    }

    /**
     * Takes back what {@link #toUtf8} gave, without parsing it. This is for stores that guard their own bytes; text that
     * anything else may have touched goes through {@link #parse(String)}.
     */
    public static Document fromTrustedUtf8(byte[] json) {
        return new Document(json.clone(), false);
    }

    /** Returns compact JSON on one line, with control characters and line separators escaped. */
    public String toJson() {
        return new String(json, UTF_8);
    }

    /** Returns {@link #toJson} in UTF-8. */
    public byte[] toUtf8() {
        return json.clone();
    }

    /** Returns the length of {@link #toUtf8}. */
    public int size() {
        return json.length;
    }

    /**
     * Returns the fields in a new map, which the caller may change and give to {@link #of}.
     *
     * <p>Values are {@link String}, {@link Boolean}, null, {@link Map}, {@link List}, {@link Long} for whole numbers
     * that fit, and {@link BigDecimal} for other numbers. One that is too long or too large even for that is a plain
     * {@link Number}. Every number prints the digits that it was written with.
     */
    public Map<String, @Nullable Object> toMap() {
        var values = new JavaValues();
        accept(values);
        return values.root();
    }

    /**
     * Returns this document with a merge patch (RFC 7396) applied: null removes a field, an object is merged into the
     * field, and any other value replaces it. Fields keep their places, and new ones come last.
     *
     * @since 1.1
     */
    public Document patched(Document patch) {
        return of(MergePatch.apply(toMap(), patch.toMap()));
    }

    /** Tells a visitor the whole content, in order, without building it in memory. */
    public void accept(DocumentVisitor visitor) {
        JsonReader.read(toJson(), visitor);
    }

    /** Keeps misuse of {@link #fromTrustedUtf8} out of the store. */
    Document checked() {
        return checked ? this : parse(toJson());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Document that && Arrays.equals(json, that.json);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(json);
    }

    @Override
    public String toString() {
        return toJson();
    }
}
