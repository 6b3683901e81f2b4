package io.fanstore.host.shell.commands;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import io.fanstore.api.Document;
import java.io.IOException;
import java.io.StringWriter;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The {@code --json} form of a listing. */
final class JsonOutput {

    /** What a document keeps escaped and Jackson does not. It could steer a terminal or break a line. */
    private static final Pattern UNSAFE = Pattern.compile("[\\x7f-\\x9f\\u2028\\u2029\\ufffe\\uffff]");

    private JsonOutput() {}

    /** Makes an object from alternating names and values, in that order. */
    static Document object(@Nullable Object... namesAndValues) {
        var fields = new LinkedHashMap<String, @Nullable Object>();
        for (int i = 0; i < namesAndValues.length; i += 2) {
            fields.put((String) namesAndValues[i], namesAndValues[i + 1]);
        }
        return Document.of(fields);
    }

    /** Lays a document out for the eye. Numbers are copied as text, so that none is rounded or respelled. */
    static String indented(Document document) throws IOException {
        JsonFactory json = JsonFactory.builder()
                .disable(JsonWriteFeature.WRITE_HEX_UPPER_CASE)
                .streamReadConstraints(StreamReadConstraints.builder()
                        .maxNameLength(Document.MAX_BYTES)
                        .maxNumberLength(Document.MAX_BYTES)
                        .build())
                .build();
        var layout = new DefaultPrettyPrinter(Separators.createDefaultInstance()
                .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
                .withObjectEmptySeparator("")
                .withArrayEmptySeparator(""));
        var lines = new DefaultIndenter("  ", "\n");
        var text = new StringWriter();
        try (JsonParser in = json.createParser(document.toJson());
                JsonGenerator out = json.createGenerator(text)) {
            out.setPrettyPrinter(layout.withObjectIndenter(lines).withArrayIndenter(lines));
            for (JsonToken token = in.nextToken(); token != null; token = in.nextToken()) {
                if (token.isNumeric()) {
                    out.writeNumber(in.getText());
                } else {
                    out.copyCurrentEvent(in);
                }
            }
        }
        return UNSAFE.matcher(text.toString())
                .replaceAll(found ->
                        "\\\\u" + HexFormat.of().toHexDigits(found.group().charAt(0)));
    }

    static String array(Stream<Document> objects) {
        return objects.map(Document::toJson).collect(joining(",", "[", "]"));
    }
}
