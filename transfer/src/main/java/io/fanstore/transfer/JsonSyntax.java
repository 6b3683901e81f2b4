package io.fanstore.transfer;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import io.fanstore.api.Document;
import io.fanstore.api.DocumentBuilder;
import java.io.IOException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The JSON parser, bounded to what a document may be, and its complaints in users' words. */
final class JsonSyntax {
    /** Leaves room for what wraps the deepest document. Names are users' data, and are not pooled. */
    static final JsonFactory FACTORY = JsonFactory.builder()
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(2 * Document.MAX_DEPTH)
                    .maxStringLength(Document.MAX_BYTES)
                    .maxNameLength(Document.MAX_BYTES)
                    .maxNumberLength(Document.MAX_BYTES)
                    .build())
            .build();

    private static final Pattern PARSER_ADVICE =
            Pattern.compile("(?s)(: enable `| \\((for \\w+ starting|not recognized|consider enabling)).*");

    private JsonSyntax() {}

    /** Returns the line of the token that a parser is on. */
    static long line(JsonParser parser) {
        return parser.currentTokenLocation().getLineNr();
    }

    /** Hears of each field of an object, with its value if that is text or a number. */
    interface FieldListener {
        void see(String name, @Nullable String value);
    }

    static boolean isKey(JsonToken token) {
        return token == JsonToken.VALUE_STRING || token.isNumeric();
    }

    /** Copies the value that a parser is on, and tells a listener of its top-level fields. */
    static void copyValue(JsonParser parser, DocumentBuilder document, FieldListener listener) throws IOException {
        int depth = 0;
        String field = null;
        for (JsonToken token = parser.currentToken(); ; token = parser.nextToken()) {
            String text = token == JsonToken.FIELD_NAME || isKey(token) ? parser.getText() : "";
            if (field != null) {
                listener.see(field, isKey(token) ? text : null);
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
                return;
            }
        }
    }

    /**
     * Explains a fault.
     *
     * @param recordLine the line that the present record should have ended on, or 0 if it may span several
     */
    static RefusedFileException explain(JsonProcessingException fault, JsonParser parser, long recordLine) {
        String complaint = fault.getOriginalMessage();
        JsonLocation at = requireNonNullElse(fault.getLocation(), parser.currentLocation());
        if (fault instanceof StreamConstraintsException) {
            return new RefusedFileException("line " + at.getLineNr() + ": a document is at most "
                    + (complaint.contains("nesting")
                            ? "100 levels deep, and this one is deeper"
                            : "16 MiB, and this one is larger"));
        }
        boolean cutOff = fault instanceof JsonEOFException
                || complaint.startsWith("Unexpected end-of-input")
                || complaint.matches("(?s)Illegal unquoted character .*code 1[03]\\).*")
                || (recordLine > 0 && at.getLineNr() > recordLine);
        if (cutOff) {
            return new RefusedFileException(
                    "line " + (recordLine > 0 ? recordLine : line(parser)) + " ends in the middle of a value");
        }
        return new RefusedFileException("line %d is not valid JSON at column %d: %s"
                .formatted(at.getLineNr(), at.getColumnNr(), cause(complaint, parser)));
    }

    /** Names what people put into JSON that they type or paste. Anything else is left in the parser's words. */
    private static String cause(String complaint, JsonParser parser) {
        if (complaint.startsWith("Unexpected character ('`'")) {
            return "take out the ``` lines of Markdown around it";
        }
        if (complaint.startsWith("Unexpected character ('/'") || complaint.startsWith("Unexpected character ('#'")) {
            return "JSON has no comments, so take this one out";
        }
        boolean endsArray = complaint.startsWith("Unexpected character (']'")
                && parser.getParsingContext().inArray();
        boolean endsObject = complaint.startsWith("Unexpected character ('}'") && complaint.endsWith("field name");
        if (endsArray || endsObject) {
            return "take out the comma before this " + (endsArray ? "]" : "}");
        }
        return PARSER_ADVICE.matcher(complaint).replaceFirst("");
    }
}
