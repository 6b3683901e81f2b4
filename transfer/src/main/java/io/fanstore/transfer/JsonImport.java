package io.fanstore.transfer;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import io.fanstore.api.Document;
import io.fanstore.api.DocumentBuilder;
import io.fanstore.api.InvalidRecordException;
import io.fanstore.api.RecordId;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the records of a JSON or JSON Lines file, building each document as its tokens pass. */
final class JsonImport {
    private final JsonParser parser;
    private final JsonLayout layout;
    private final RecordSink sink;
    private final JsonKeys keys;

    private long line;
    private boolean recordPerLine;
    private boolean inRecord;

    private JsonImport(JsonParser parser, JsonLayout layout, JsonKeys keys, RecordSink sink) {
        this.keys = keys;
        this.parser = parser;
        this.layout = layout;
        this.sink = sink;
    }

    static void read(Text text, JsonLayout layout, JsonKeys keys, RecordSink sink) throws IOException {
        try (JsonParser parser = JsonSyntax.FACTORY.createParser(text.open(Pass.LAST))) {
            new JsonImport(parser, layout, keys, sink).readAll();
            keys.requireFound();
        }
    }

    private void readAll() throws IOException {
        List<String> path = layout.path();
        try {
            while (parser.nextToken() != null) {
                if (path == null) {
                    record(null);
                    recordPerLine = JsonSyntax.line(parser) == line;
                } else {
                    descend(path, 0);
                }
            }
        } catch (JsonProcessingException e) {
            throw JsonSyntax.explain(e, parser, recordPerLine && inRecord ? line : 0);
        } catch (InvalidRecordException e) {
            throw new RefusedFileException(line, e);
        }
    }

    private void descend(List<String> path, int level) throws IOException {
        if (level == path.size()) {
            records();
            return;
        }
        long start = JsonSyntax.line(parser);
        boolean found = false;
        boolean isObject = parser.currentToken() == JsonToken.START_OBJECT;
        while (isObject && parser.nextToken() == JsonToken.FIELD_NAME) {
            String name = parser.currentName();
            parser.nextToken();
            if (name.equals(path.get(level))) {
                found = true;
                descend(path, level + 1);
            } else if (level == 0 && isUnforeseenArray(name) && parser.nextToken() != JsonToken.END_ARRAY) {
                if (parser.currentToken() == JsonToken.START_OBJECT) {
                    throw JsonLayout.ambiguous(List.of(String.join(".", path), name));
                }
                do {
                    parser.skipChildren();
                } while (parser.nextToken() != JsonToken.END_ARRAY);
            } else {
                parser.skipChildren();
            }
        }
        if (!found) {
            throw new RefusedFileException("the value on line " + start + " has no field " + path.get(level));
        }
    }

    /** Checks the fields that follow the records, since the guess at where the records are saw only the file's beginning. */
    private boolean isUnforeseenArray(String name) {
        return parser.currentToken() == JsonToken.START_ARRAY
                && layout.passedOver().filter(seen -> !seen.contains(name)).isPresent();
    }

    private void records() throws IOException {
        if (parser.currentToken() == JsonToken.START_ARRAY) {
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                record(null);
            }
        } else if (parser.currentToken() == JsonToken.START_OBJECT) {
            while (parser.nextToken() == JsonToken.FIELD_NAME) {
                String name = parser.currentName();
                parser.nextToken();
                record(layout.keys().isDefault() ? name : null);
            }
        } else {
            throw new RefusedFileException(
                    "line " + JsonSyntax.line(parser) + " has neither an array nor an object of records");
        }
    }

    private void record(@Nullable String key) throws IOException {
        line = JsonSyntax.line(parser);
        inRecord = true;
        if (layout.shape() == JsonLayout.Shape.EXPORTED) {
            exportedRecord();
        } else {
            Document document = document(key == null ? keys::see : (name, value) -> {});
            String found = key == null ? keys.keyOf(document, line) : RecordId.checkKey(key);
            if (found != null) {
                sink.accept(found, document, line);
            }
        }
        inRecord = false;
    }

    private void exportedRecord() throws IOException {
        String key = null;
        Document document = null;
        boolean regular = parser.currentToken() == JsonToken.START_OBJECT;
        while (regular && parser.nextToken() == JsonToken.FIELD_NAME) {
            String name = parser.currentName();
            JsonToken token = parser.nextToken();
            if (key == null && name.equals("key") && JsonSyntax.isKey(token)) {
                key = parser.getText();
            } else if (document == null && name.equals("document")) {
                document = document((field, value) -> {});
            } else {
                regular = false;
            }
        }
        if (!regular || key == null || document == null) {
            throw new RefusedFileException("line " + line + " is not a key and a document, as in an export: mend it,"
                    + " or give --key to store each object whole");
        }
        sink.accept(RecordId.checkKey(key), document, line);
    }

    private Document document(JsonSyntax.FieldListener listener) throws IOException {
        var document = new DocumentBuilder();
        JsonSyntax.copyValue(parser, document, listener);
        return document.build();
    }
}
