package io.fanstore.host.query;

import io.fanstore.api.Document;
import io.fanstore.api.StorageException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.Predicate;

/**
 * Finds the values of one field in the bytes of documents, without building anything of the rest.
 *
 * <p>A dot in the path steps into an object, or is a part of a name: {@code a.b} is found in both {@code {"a":{"b":1}}} and
 * {@code {"a.b":1}}. Arrays are looked into wherever they are met, so a field may have any number of values.
 *
 * <p>A document has no white space and one way to escape each character, so names are compared as they are stored.
 */
final class Field {
    /** Is shown one value, as a stretch of the document, and returns true to end the search. */
    private interface Visitor {
        boolean visit(int start, int end);
    }

    private final String name;
    private final byte[] path;
    private final boolean dotted;

    Field(String name) {
        this.name = name;
        this.dotted = name.contains(".");
        byte[] document = Document.of(Map.of("", name)).toUtf8();
        this.path = Arrays.copyOfRange(document, "{\"\":\"".length(), document.length - "\"}".length());
    }

    String name() {
        return name;
    }

    /** Tells whether any of the field's {@link Values} passes a test. Arrays and objects are tested only if asked for. */
    boolean anyValue(byte[] document, boolean containersToo, Predicate<byte[]> test) {
        try {
            return inObject(
                    document,
                    0,
                    0,
                    (start, end) -> (containersToo || (document[start] != '{' && document[start] != '['))
                            && test.test(Values.of(document, start, end)));
        } catch (IndexOutOfBoundsException | NumberFormatException e) {
            throw new StorageException("a document in the journal is damaged: run verify to find it", e);
        }
    }

    /** Returns the field's values other than arrays and objects, shortened, lowest first and each once. */
    List<byte[]> sortValues(byte[] document) {
        var values = new TreeSet<byte[]>(Arrays::compareUnsigned);
        anyValue(document, false, value -> {
            values.add(Values.shortened(value));
            return false;
        });
        return values.isEmpty() ? List.of(new byte[] {Values.MISSING}) : List.copyOf(values);
    }

    /** Returns the offset just past the value, or the quoted name, that begins at an offset. */
    static int endOfValue(byte[] json, int start) {
        int at = start;
        if (json[at] == '"') {
            for (at++; json[at] != '"'; at++) {
                if (json[at] == '\\') {
                    at++;
                }
            }
            return at + 1;
        }
        if (json[at] != '{' && json[at] != '[') {
            do {
                at++;
            } while (json[at] != ',' && json[at] != '}' && json[at] != ']');
            return at;
        }
        int depth = 0;
        do {
            byte next = json[at];
            depth += next == '{' || next == '[' ? 1 : next == '}' || next == ']' ? -1 : 0;
            at = next == '"' ? endOfValue(json, at) : at + 1;
        } while (depth > 0);
        return at;
    }

    /** Searches the object at an offset for what is left of the path after {@code matched} bytes. */
    private boolean inObject(byte[] json, int start, int matched, Visitor visitor) {
        for (int at = start + 1; json[at] != '}'; ) {
            int value = endOfValue(json, at) + 1;
            int nameEnd = value - "\":".length();
            int next = matched + nameEnd - (at + 1);
            if ((next == path.length || (next < path.length && path[next] == '.'))
                    && Arrays.equals(json, at + 1, nameEnd, path, matched, next)) {
                boolean found = inValue(json, value, next, visitor);
                // Names are unique, so only a path with dots can be met again in this object.
                if (found || !dotted) {
                    return found;
                }
            }
            int end = endOfValue(json, value);
            at = json[end] == ',' ? end + 1 : end;
        }
        return false;
    }

    private boolean inValue(byte[] json, int start, int matched, Visitor visitor) {
        if (matched == path.length && visitor.visit(start, endOfValue(json, start))) {
            return true;
        }
        if (json[start] != '[') {
            return matched < path.length && json[start] == '{' && inObject(json, start, matched + 1, visitor);
        }
        for (int at = start + 1; json[at] != ']'; ) {
            if (inValue(json, at, matched, visitor)) {
                return true;
            }
            int end = endOfValue(json, at);
            at = json[end] == ',' ? end + 1 : end;
        }
        return false;
    }
}
