package io.fanstore.backend.yaml;

import static java.util.Objects.requireNonNull;

import io.fanstore.api.DocumentBuilder;
import io.fanstore.api.InvalidRecordException;
import io.fanstore.api.RecordId;
import io.fanstore.api.backend.Entry;
import io.fanstore.backend.files.MalformedPartException;
import java.io.IOException;
import java.util.Iterator;
import java.util.Optional;
import java.util.function.Consumer;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.DocumentEndEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/**
 * Reads one part from the parser's events. The library's constructors are never used, so no tag can make an object and
 * no alias can multiply one.
 */
final class YamlReader {

    private static final String STANDARD_TAG = "tag:yaml.org,2002:";
    private static final int EXCERPT = 60;

    private static final LoadSettings SETTINGS = LoadSettings.builder()
            .setCodePointLimit(Integer.MAX_VALUE)
            .setBufferSize(16 << 10)
            .build();

    private final YamlText text;
    private final Iterator<Event> events;
    private long line = 1;

    YamlReader(YamlText text) {
        this.text = text;
        this.events = new Parse(SETTINGS).parseReader(text).iterator();
    }

    void read(Consumer<Entry> records) throws IOException {
        try {
            readPart(records);
        } catch (InvalidRecordException e) {
            throw malformed(String.valueOf(e.getMessage()));
        } catch (MarkedYamlEngineException e) {
            moveTo(e.getProblemMark());
            throw malformed("this is not valid YAML: " + e.getProblem());
        } catch (YamlEngineException | IllegalArgumentException e) {
            // The parser throws the second kind of exception for an escape that is not a Unicode code point.
            throw e.getCause() instanceof IOException cause
                    ? cause
                    : malformed("this is not valid YAML: " + e.getMessage());
        }
    }

    private void readPart(Consumer<Entry> records) throws MalformedPartException {
        next();
        if (!is(next(), Event.ID.DocumentStart) || !is(next(), Event.ID.MappingStart)) {
            throw malformed("a part is a mapping from keys to documents, and this is not");
        }
        for (Event event = next(); !is(event, Event.ID.MappingEnd); event = next()) {
            String key = RecordId.checkKey(name(event));
            var document = new DocumentBuilder();
            value(next(), document);
            records.accept(new Entry(key, document.build()));
        }
        if (!(next() instanceof DocumentEndEvent end && end.isExplicit())) {
            throw malformed("a part ends with a line of three dots: this one was cut off, or needs that line put back");
        }
        if (!is(next(), Event.ID.StreamEnd)) {
            throw malformed("nothing may follow the line of three dots that ends a part");
        }
    }

    /** The builder refuses a document that is too deep, which bounds this recursion. */
    private void value(Event start, DocumentBuilder out) throws MalformedPartException {
        if (start instanceof ScalarEvent scalar) {
            scalar(scalar, out);
        } else if (is(start, Event.ID.MappingStart)) {
            out.startObject();
            for (Event event = next(); !is(event, Event.ID.MappingEnd); event = next()) {
                out.name(name(event));
                value(next(), out);
            }
            out.endObject();
        } else {
            out.startArray();
            for (Event event = next(); !is(event, Event.ID.SequenceEnd); event = next()) {
                value(event, out);
            }
            out.endArray();
        }
    }

    /** Keys and names are text whatever they look like, since JSON has no other kind. */
    private String name(Event event) throws MalformedPartException {
        if (!(event instanceof ScalarEvent scalar)) {
            throw malformed("a key or a field's name is text, and this is a mapping or a sequence");
        }
        checkTag(scalar.getTag(), "str");
        if (scalar.isPlain() && scalar.getValue().equals("<<")) {
            throw malformed("merging with << is not supported: write the fields out, or put the name in quotes");
        }
        return scalar.getValue();
    }

    private void scalar(ScalarEvent scalar, DocumentBuilder out) throws MalformedPartException {
        String value = scalar.getValue();
        String tag = scalar.getTag().orElse(null);
        switch (tag != null ? shortForm(tag) : scalar.isPlain() ? resolve(value) : "!!str") {
            case "!!str", "!" -> out.text(value);
            case "!!int", "!!float" -> out.number(value);
            case "!!bool" -> out.bool(Boolean.parseBoolean(checked(value, "!!bool")));
            case "!!null" -> {
                checked(value, "!!null");
                out.nullValue();
            }
            default -> throw unsupported(requireNonNull(tag));
        }
    }

    /** Returns the tag that an unquoted scalar implies, if parsers agree on it. */
    private String resolve(String plain) throws MalformedPartException {
        return switch (plain) {
            case "", "~", "null", "Null", "NULL" -> "!!null";
            case "true", "True", "TRUE", "false", "False", "FALSE" -> "!!bool";
            default -> {
                if (Scalars.isPortableNumber(plain)) {
                    yield "!!float";
                }
                if (Scalars.isAmbiguous(plain)) {
                    throw malformed(excerpt(plain) + " has more than one reading: put it in quotes if it is text,"
                            + " or write it like true, 1000, 0.5 or 1.0e+3");
                }
                yield "!!str";
            }
        };
    }

    private String checked(String value, String tag) throws MalformedPartException {
        if (!resolve(value).equals(tag)) {
            throw malformed(excerpt(value) + " cannot have the tag " + tag);
        }
        return value;
    }

    private Event next() throws MalformedPartException {
        Event event = events.next();
        text.valueEnded();
        moveTo(event.getStartMark());
        if (is(event, Event.ID.Alias)) {
            throw malformed("aliases are not supported: write the value out, or put text that begins with * in quotes");
        }
        if (event instanceof CollectionStartEvent collection) {
            checkTag(collection.getTag(), is(event, Event.ID.MappingStart) ? "map" : "seq");
        }
        return event;
    }

    private void checkTag(Optional<String> tag, String allowed) throws MalformedPartException {
        if (tag.isPresent() && !tag.get().equals("!") && !tag.get().equals(STANDARD_TAG + allowed)) {
            throw unsupported(tag.get());
        }
    }

    private void moveTo(Optional<Mark> mark) {
        mark.ifPresent(at -> line = at.getLine() + 1L);
    }

    private MalformedPartException unsupported(String tag) {
        return malformed("the tag " + excerpt(shortForm(tag)) + " is not supported here: a document holds only JSON");
    }

    private MalformedPartException malformed(String problem) {
        return new MalformedPartException(line, problem.replaceAll("\\p{Cc}", "?"));
    }

    private static boolean is(Event event, Event.ID kind) {
        return event.getEventId() == kind;
    }

    private static String shortForm(String tag) {
        return tag.replace(STANDARD_TAG, "!!");
    }

    private static String excerpt(String value) {
        return value.length() > EXCERPT ? value.substring(0, EXCERPT) + "..." : value;
    }
}
