package io.fanstore.transfer;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import io.fanstore.api.Document;
import io.fanstore.api.DocumentBuilder;
import io.fanstore.api.InvalidRecordException;
import io.fanstore.api.RecordId;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads the records of a JSON or JSON Lines file, building each document as its tokens pass. */
final class JsonImport {
    private final JsonParser parser;
    private final JsonLayout layout;
    private final RecordSink sink;

    /** The top-level fields of the latest document that could be its key; null for what is not text or a number. */
    private final Map<String, @Nullable String> fields = new LinkedHashMap<>();

    /** The first record settles which field holds the keys. */
    private @Nullable String keyField;

    private long line;
    private boolean recordPerLine;
    private boolean inRecord;

    private JsonImport(JsonParser parser, JsonLayout layout, RecordSink sink) {
        this.parser = parser;
        this.layout = layout;
        this.sink = sink;
    }

    static void read(Lookahead text, JsonLayout layout, RecordSink sink) throws IOException {
        try (JsonParser parser = JsonSyntax.FACTORY.createParser(text.all())) {
            new JsonImport(parser, layout, sink).readAll();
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
                record(layout.key().given() == null ? name : null);
            }
        } else {
            throw new RefusedFileException(
                    "line " + JsonSyntax.line(parser) + " has neither an array nor an object of records");
        }
    }

    private void record(@Nullable String key) throws IOException {
        line = JsonSyntax.line(parser);
        inRecord = true;
        if (layout.exported()) {
            exportedRecord();
        } else {
            Document document = document();
            sink.accept(RecordId.checkKey(key == null ? keyOfDocument() : key), document, line);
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
            if (key == null && name.equals("key") && isKey(token)) {
                key = parser.getText();
            } else if (document == null && name.equals("document")) {
                document = document();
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

    private Document document() throws IOException {
        var document = new DocumentBuilder();
        fields.clear();
        int depth = 0;
        String field = null;
        for (JsonToken token = parser.currentToken(); ; token = parser.nextToken()) {
            String text = token == JsonToken.FIELD_NAME || isKey(token) ? parser.getText() : "";
            if (field != null && (field.equals(keyField) || !fields.containsKey(keyField))) {
                fields.put(field, isKey(token) ? text : null);
            }
            field = depth == 1 && token == JsonToken.FIELD_NAME ? text : null;
            switch (token) {
                case START_OBJECT -> document.startObject();
                case END_OBJECT -> document.endObject();
                case START_ARRAY -> document.startArray();
                case END_ARRAY -> document.endArray();
                case FIELD_NAME -> document.name(text);
                case VALUE_STRING -> document.text(text);
                case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> document.number(text);
                case VALUE_NULL -> document.nullValue();
                default -> document.bool(parser.getBooleanValue());
            }
            depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
            if (depth == 0) {
                return document.build();
            }
        }
    }

    private String keyOfDocument() {
        String field = keyField;
        if (field == null) {
            if (fields.keySet().equals(Set.of("key", "document"))
                    && layout.key().among(fields.keySet()).isEmpty()) {
                throw new RefusedFileException(
                        "line " + line + " is from an export, which has its keys: leave out --key");
            }
            field = layout.key().choose(fields.keySet(), "field", line, sink::notice);
            keyField = field;
        } else if (!fields.containsKey(field)) {
            field = new KeyName(field).choose(fields.keySet(), "field", line, sink::notice);
        }
        String key = fields.get(field);
        if (key == null || key.isEmpty()) {
            throw new RefusedFileException(
                    "line " + line + " has no value for " + field + (key == null ? " that is text or a number" : ""));
        }
        return key;
    }

    private static boolean isKey(JsonToken token) {
        return token == JsonToken.VALUE_STRING || token.isNumeric();
    }
}
