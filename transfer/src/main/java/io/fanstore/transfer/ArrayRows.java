package io.fanstore.transfer;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import io.fanstore.api.Document;
import io.fanstore.api.DocumentBuilder;
import io.fanstore.api.InvalidRecordException;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows of a JSON array of arrays. Values keep their types, and rows are numbered from 1 in place of lines. */
final class ArrayRows implements Rows {
    private final JsonParser parser;
    private final @Nullable List<String> path;
    private final TableOptions options;
    private long number;

    /** The path leads to the array of rows. If it is null, each top-level value is a row. */
    ArrayRows(Reader text, @Nullable List<String> path, TableOptions options) throws IOException {
        this.parser = JsonSyntax.FACTORY.createParser(text);
        this.path = path;
        this.options = options;
    }

    @Override
    public @Nullable TableRow next() throws IOException {
        try {
            if (number == 0 && path != null) {
                descend(path);
            }
            for (JsonToken token = parser.nextToken();
                    token != null && token != JsonToken.END_ARRAY;
                    token = parser.nextToken()) {
                number++;
                if (token != JsonToken.START_ARRAY) {
                    throw new RefusedFileException("row " + number + ", on line " + JsonSyntax.line(parser)
                            + ", is not an array, as the first is");
                }
                TableRow row = row();
                if (!row.isLeftOut(options)) {
                    return row;
                }
            }
            checkRest();
            return null;
        } catch (JsonProcessingException e) {
            throw JsonSyntax.explain(e, parser, 0);
        } catch (InvalidRecordException e) {
            throw new RefusedFileException(JsonSyntax.line(parser), e);
        }
    }

    private void descend(List<String> names) throws IOException {
        parser.nextToken();
        for (String name : names) {
            while (parser.nextToken() == JsonToken.FIELD_NAME
                    && !parser.currentName().equals(name)) {
                parser.nextToken();
                parser.skipChildren();
            }
            parser.nextToken();
        }
    }

    private void checkRest() throws IOException {
        while (!parser.getParsingContext().inRoot()) {
            parser.nextToken();
        }
        if (parser.nextToken() != null) {
            throw new RefusedFileException(
                    "line " + JsonSyntax.line(parser) + " has more JSON after the array of rows");
        }
        options.requireSkippedLinesUpTo(number);
    }

    private TableRow row() throws IOException {
        var cells = new ArrayList<String>();
        var json = new BitSet();
        long characters = 0;
        for (JsonToken token = parser.nextToken(); token != JsonToken.END_ARRAY; token = parser.nextToken()) {
            String cell = token.isStructStart() ? nested() : token == JsonToken.VALUE_NULL ? "" : parser.getText();
            characters += cell.length();
            if (characters > Document.MAX_BYTES || cells.size() == RowReader.MAX_CELLS) {
                throw new RefusedFileException(
                        "row " + number + " has more than the 16 MiB or the 100,000 cells that a row may have");
            }
            json.set(cells.size(), token != JsonToken.VALUE_STRING);
            cells.add(cell);
        }
        return new TableRow(number, cells, TableRow.End.LINE, new BitSet(0), json);
    }

    /** Returns an object or an array as JSON. A builder takes only documents, so it is wrapped in one for a moment. */
    private String nested() throws IOException {
        var wrapper = new DocumentBuilder();
        wrapper.startObject();
        wrapper.name("");
        JsonSyntax.copyValue(parser, wrapper, (name, value) -> {});
        wrapper.endObject();
        String json = wrapper.build().toJson();
        return json.substring("{\"\":".length(), json.length() - 1);
    }
}
