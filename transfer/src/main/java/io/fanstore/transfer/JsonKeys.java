package io.fanstore.transfer;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.fanstore.api.Document;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds the key of each JSON record. The first record settles how the key's fields are spelt. If it lacks one, some more
 * records are looked at, so that the refusal can say what would serve.
 */
final class JsonKeys {
    private static final int LONGEST_PATH = 1024;

    private final Keys keys;
    private final Notices notices;
    private final List<KeyName> names;

    /** The latest record's top-level fields that could be its key; null for what is not text or a number. */
    private final Map<String, @Nullable String> fields = new LinkedHashMap<>();

    private final KeyAdvice advice = new KeyAdvice();
    private @Nullable String missing;
    private boolean settled;

    JsonKeys(Keys keys, Notices notices) {
        this.keys = keys;
        this.notices = notices;
        this.names = new ArrayList<>(keys.names());
    }

    /** Hears of a top-level field of the record that is being read. */
    void see(String field, @Nullable String value) {
        boolean complete =
                settled && names.size() == 1 && fields.containsKey(names.get(0).given());
        if (!complete && !keys.generated()) {
            fields.put(field, value);
        }
    }

    /** Returns the key of the record whose fields were just seen, or null if the file is going to be refused. */
    @Nullable
    String keyOf(Document document, long line) throws IOException {
        try {
            if (missing == null) {
                var parts = new ArrayList<String>(names.size());
                for (int i = 0; i < names.size() && missing == null; i++) {
                    parts.add(part(i, document, line));
                }
                if (missing == null) {
                    settled = true;
                    return keys.join(parts, notices);
                }
            }
            advice.see(byPath(document));
            if (advice.hasSeenEnough()) {
                requireFound();
            }
            return null;
        } finally {
            fields.clear();
        }
    }

    /** Refuses the file if its first record had no key. */
    void requireFound() {
        if (missing != null) {
            throw new RefusedFileException(missing + ": " + advice.suggest(""));
        }
    }

    private String part(int index, Document document, long line) throws IOException {
        KeyName name = names.get(index);
        String value = settled ? fields.get(name.given()) : null;
        if (value != null && !value.isEmpty()) {
            return value;
        }
        Map<String, @Nullable String> values = fields;
        if (name.among(values.keySet()).isEmpty()
                && String.valueOf(name.given()).contains(".")) {
            values = byPath(document);
        }
        if (!settled && name.among(values.keySet()).isEmpty()) {
            if (fields.keySet().equals(Set.of("key", "document"))) {
                throw new RefusedFileException(
                        "line " + line + " is from an export, which has its keys: leave out --key");
            }
            missing = "line %d has no field %s; the fields are %s".formatted(line, name, Phrases.list(fields.keySet()));
            return "";
        }
        String field = name.choose(values.keySet(), "field", line, notices);
        if (!settled) {
            names.set(index, new KeyName(field));
        }
        value = values.get(field) != null ? values.get(field) : byPath(document).get(field);
        if (value == null || value.isEmpty()) {
            throw new RefusedFileException(
                    "line " + line + " has no value for " + field + (value == null ? " that is text or a number" : ""));
        }
        return value;
    }

    /** Returns the values outside arrays by their dotted paths. An object with one field stands for that field's value. */
    private static Map<String, @Nullable String> byPath(Document document) throws IOException {
        var values = new LinkedHashMap<String, @Nullable String>();
        try (JsonParser parser = JsonSyntax.FACTORY.createParser(document.toJson())) {
            parser.nextToken();
            collect(parser, "", values);
        }
        return values;
    }

    private static @Nullable String collect(JsonParser parser, String prefix, Map<String, @Nullable String> values)
            throws IOException {
        int count = 0;
        String value = null;
        while (parser.nextToken() == JsonToken.FIELD_NAME) {
            String path = prefix + parser.currentName();
            JsonToken token = parser.nextToken();
            values.putIfAbsent(path, null);
            if (token == JsonToken.START_OBJECT && path.length() < LONGEST_PATH) {
                value = collect(parser, path + ".", values);
            } else {
                value = JsonSyntax.isKey(token) ? parser.getText() : null;
                parser.skipChildren();
            }
            values.put(path, value);
            count++;
        }
        return count == 1 ? value : null;
    }
}
