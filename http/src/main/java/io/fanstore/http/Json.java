package io.fanstore.http;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import io.fanstore.api.Document;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** JSON that wraps documents, and so may be larger and deeper than a document itself may be. */
final class Json {
    static final JsonFactory FACTORY = JsonFactory.builder()
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .enable(JsonWriteFeature.COMBINE_UNICODE_SURROGATES_IN_UTF8)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(2 * Document.MAX_DEPTH)
                    .maxNameLength(Document.MAX_BYTES)
                    .maxNumberLength(Document.MAX_BYTES)
                    .build())
            .build();

    private static final int LARGE = 1 << 15;

    private final List<byte[]> parts = new ArrayList<>();
    private final ByteArrayOutputStream pending = new ByteArrayOutputStream();

    private Json() {}

    /** Makes an object of alternating names and values, in that order, leaving out the values that are null. */
    static Map<String, Object> object(@Nullable Object... namesAndValues) {
        var members = new LinkedHashMap<String, Object>();
        for (int i = 0; i < namesAndValues.length; i += 2) {
            Object value = namesAndValues[i + 1];
            if (value != null) {
                members.put(String.valueOf(namesAndValues[i]), value);
            }
        }
        return members;
    }

    /**
     * Writes maps, collections, documents, whole numbers and booleans as such, and anything else as text. Returns the
     * bytes in parts, of which each large document is one.
     */
    static List<byte[]> write(Object value) {
        var output = new Json();
        try (JsonGenerator json = FACTORY.createGenerator(output.pending)) {
            output.write(value, json);
            json.writeRaw('\n');
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        output.endPart();
        return output.parts;
    }

    private void endPart() {
        parts.add(pending.toByteArray());
        pending.reset();
    }

    private void write(Object value, JsonGenerator json) throws IOException {
        if (value instanceof Map<?, ?> members) {
            json.writeStartObject();
            for (Map.Entry<?, ?> member : members.entrySet()) {
                json.writeFieldName(member.getKey().toString());
                write(member.getValue(), json);
            }
            json.writeEndObject();
        } else if (value instanceof Collection<?> elements) {
            json.writeStartArray();
            for (Object element : elements) {
                write(element, json);
            }
            json.writeEndArray();
        } else if (value instanceof Document document && document.size() >= LARGE) {
            // The empty value makes the generator write the colon or comma that comes before the document.
            json.writeRawValue("");
            json.flush();
            endPart();
            parts.add(document.toUtf8());
        } else if (value instanceof Document
                || value instanceof Long
                || value instanceof Integer
                || value instanceof Boolean) {
            json.writeRawValue(value.toString());
        } else {
            json.writeString(value.toString());
        }
    }
}
