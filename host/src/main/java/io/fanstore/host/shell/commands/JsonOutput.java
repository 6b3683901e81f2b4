package io.fanstore.host.shell.commands;

import static java.util.stream.Collectors.joining;

import io.fanstore.api.Document;
import java.util.LinkedHashMap;
import java.util.stream.Stream;

/** The {@code --json} form of a listing. */
final class JsonOutput {

    private JsonOutput() {}

    /** Makes an object from alternating names and values, in that order. */
    static Document object(Object... namesAndValues) {
        var fields = new LinkedHashMap<String, Object>();
        for (int i = 0; i < namesAndValues.length; i += 2) {
            fields.put((String) namesAndValues[i], namesAndValues[i + 1]);
        }
        return Document.of(fields);
    }

    /** Lays compact JSON out for the eye. */
    static String indented(String json) {
        var text = new StringBuilder();
        int depth = 0;
        boolean inString = false;
        for (int i = 0; i < json.length(); i++) {
            char c = json.charAt(i);
            if (inString && c == '\\') {
                text.append(c).append(json.charAt(++i));
            } else if (inString || c == '"') {
                text.append(c);
                inString ^= c == '"';
            } else if (json.startsWith("{}", i) || json.startsWith("[]", i)) {
                text.append(c).append(json.charAt(++i));
            } else {
                switch (c) {
                    case '{', '[' -> text.append(c).append('\n').append("  ".repeat(++depth));
                    case '}', ']' ->
                        text.append('\n').append("  ".repeat(--depth)).append(c);
                    case ',' -> text.append(",\n").append("  ".repeat(depth));
                    case ':' -> text.append(": ");
                    default -> text.append(c);
                }
            }
        }
        return text.toString();
    }

    static String array(Stream<Document> objects) {
        return objects.map(Document::toJson).collect(joining(",", "[", "]"));
    }
}
