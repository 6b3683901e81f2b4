package io.fanstore.transfer;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import io.fanstore.api.Document;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/**
 * The shape of the beginning of a JSON file, which is enough to tell where its records are: the first few levels of
 * objects, and the first element of each array.
 */
final class Outline {
    /** A little more than the largest record, so that one which is alone on the first line is seen to its end. */
    private static final long PREVIEW_CHARS = Document.MAX_BYTES + (1 << 16);

    private static final int LEVELS = 5;
    private static final int MAX_VALUES = 20_000;

    /** One value. An array's first element is its only child, under an empty name. */
    record Value(JsonToken token, Map<String, Value> children) {
        boolean isObject() {
            return token == JsonToken.START_OBJECT;
        }

        boolean isArray() {
            return token == JsonToken.START_ARRAY;
        }

        /** Returns the first element of an array, or the value of an object's first field, if that is an object. */
        Optional<Value> firstObject() {
            return children.values().stream().findFirst().filter(Value::isObject);
        }

        boolean holdsOnlyObjects() {
            return children.values().stream().allMatch(Value::isObject);
        }

        /** Tells whether this is an array that begins with an array. */
        boolean holdsRows() {
            return isArray() && children.values().stream().anyMatch(Value::isArray);
        }

        /** Tells whether this has every field of a key. Nothing has those of a generated key. */
        boolean has(Keys keys) {
            return !keys.generated() && keys.names().stream().allMatch(name -> has(name, ""));
        }

        private boolean has(KeyName key, String prefix) {
            boolean dotted = String.valueOf(key.given()).contains(".");
            return children.entrySet().stream().anyMatch(field -> {
                Value value = field.getValue();
                String path = prefix + field.getKey();
                return (value.couldBeKey() && key.matches(path))
                        || (dotted && value.isObject() && value.has(key, path + "."));
            });
        }

        /** MongoDB wraps a value in an object whose one field begins with a dollar sign. */
        private boolean couldBeKey() {
            return token.isScalarValue()
                    || (children.size() == 1
                            && children.keySet().iterator().next().startsWith("$"));
        }
    }

    private final Map<String, Value> top = new HashMap<>();
    private int values;
    private boolean followed;

    private Outline() {}

    /** Looks at a file without using it up. */
    static Outline of(Text text) throws IOException {
        var outline = new Outline();
        Text.Preview preview = text.preview(PREVIEW_CHARS);
        try (JsonParser parser = JsonSyntax.FACTORY.createParser(preview)) {
            try {
                outline.scan(parser);
            } catch (JsonProcessingException e) {
                // The import itself reports any fault, when it gets there.
                if (!outline.followed && !preview.exhausted()) {
                    throw JsonSyntax.explain(e, parser, 0);
                }
            }
        }
        return outline;
    }

    /** Returns the file's first value. */
    Value root() {
        return top.getOrDefault("", new Value(JsonToken.VALUE_NULL, Map.of()));
    }

    /** Tells whether anything comes after the first value. */
    boolean isFollowed() {
        return followed;
    }

    private void scan(JsonParser parser) throws IOException {
        if (parser.nextToken() != null) {
            add(parser, top, "", 0);
        }
        if (!root().isArray()) {
            followed = true;
            followed = parser.nextToken() != null;
        }
    }

    /** Adds a value before its content, so that what was seen stays when the preview ends. */
    private void add(JsonParser parser, Map<String, Value> parent, String name, int level) throws IOException {
        // When there are too many values, deeper ones are left out first, so that the top-level fields are all seen.
        if (level > LEVELS || values >= MAX_VALUES * (LEVELS + 1 - level)) {
            parser.skipChildren();
            return;
        }
        var value = new Value(parser.currentToken(), new LinkedHashMap<>());
        parent.put(name, value);
        values++;
        if (value.isObject()) {
            while (parser.nextToken() == JsonToken.FIELD_NAME) {
                String field = parser.currentName();
                parser.nextToken();
                add(parser, value.children(), field, level + 1);
            }
        } else if (value.isArray() && parser.nextToken() != JsonToken.END_ARRAY) {
            add(parser, value.children(), "", level + 1);
            while (level > 0 && parser.nextToken() != JsonToken.END_ARRAY) {
                parser.skipChildren();
            }
        }
    }
}
