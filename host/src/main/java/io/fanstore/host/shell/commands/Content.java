package io.fanstore.host.shell.commands;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.Document;
import io.fanstore.api.DocumentBuilder;
import io.fanstore.api.InvalidRecordException;
import io.fanstore.console.Caller;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PushbackReader;
import java.nio.charset.CharacterCodingException;
import java.util.List;

/** The words with which a command is given a document. */
final class Content {
    static final String DESCRIPTION = "A JSON object, or - to read one, or fields: name=text and name:=JSON.";

    private Content() {}

    static Document read(List<String> content, Caller caller) throws IOException {
        String first = content.get(0);
        if (content.size() == 1 && first.equals("-")) {
            try (Caller.Input input = caller.open(first)) {
                var text = new PushbackReader(new InputStreamReader(input.stream(), UTF_8.newDecoder()));
                int start = text.read();
                if (start >= 0 && start != '\uFEFF') {
                    text.unread(start);
                }
                return Document.parse(text);
            } catch (CharacterCodingException e) {
                throw new InvalidRecordException("a document is UTF-8, and standard input is not");
            }
        }
        boolean isJson = !first.contains("=") || first.stripLeading().matches("(?s)[{\\[].*");
        if (isJson && content.size() == 1) {
            return Document.parse(first);
        }
        var fields = new DocumentBuilder();
        fields.startObject();
        content.forEach(field -> add(field, fields));
        fields.endObject();
        return fields.build();
    }

    private static void add(String field, DocumentBuilder fields) {
        int equals = field.indexOf('=');
        if (equals < 0) {
            throw new UsageException(
                    field
                            + " is neither name=text nor name:=JSON; put quotes around a value that has spaces, or around a whole JSON object");
        }
        String value = field.substring(equals + 1);
        if (!field.startsWith(":=", equals - 1)) {
            fields.name(field.substring(0, equals));
            fields.text(value);
            return;
        }
        fields.name(field.substring(0, equals - 1));
        fields.json(value);
    }
}
