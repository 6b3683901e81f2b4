package io.fanstore.api;

import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Makes one document piece by piece, as a format needs it for reading.
 *
 * <p>The call that breaks a rule of {@link Document} throws {@link InvalidRecordException}, so input that is past a
 * limit is never held whole.
 */
public final class DocumentBuilder implements DocumentVisitor {

    static final Pattern NUMBER = Pattern.compile("-?(0|[1-9][0-9]*+)(\\.[0-9]++)?([eE][-+]?[0-9]++)?");

    private final JsonText json = new JsonText();
    private final ArrayDeque<Container> open = new ArrayDeque<>();

    /** An object or array that has yet to end. */
    private static final class Container {
        /** Null for an array. */
        final @Nullable Set<String> names;

        boolean empty = true;
        boolean awaitsValue;

        Container(@Nullable Set<String> names) {
            this.names = names;
        }
    }

    /** Starts with nothing: the first call is {@link #startObject}. */
    public DocumentBuilder() {}

    /** Returns the document, once its outermost object has ended. */
    public Document build() {
        require(!json.isEmpty(), "a document is a JSON object, and this is empty");
        require(open.isEmpty(), "the document ends before its objects and arrays do");
        return new Document(json.toBytes(), true);
    }

    @Override
    public void startObject() {
        if (!json.isEmpty()) {
            beforeValue("an object");
        }
        start('{', new HashSet<>());
    }

    @Override
    public void name(String name) {
        Container object = open.peek();
        if (object == null || object.names == null || object.awaitsValue) {
            throw new InvalidRecordException("the name " + JsonText.excerpt(name) + " is where no field can begin");
        }
        if (!object.names.add(name)) {
            throw new InvalidRecordException(
                    "an object may not have duplicate names, and " + JsonText.excerpt(name) + " is there twice");
        }
        separate(object);
        json.quoted(name);
        json.append(':');
        object.awaitsValue = true;
    }

    @Override
    public void endObject() {
        Container object = open.poll();
        require(object != null && object.names != null && !object.awaitsValue, "no object can end here");
        json.append('}');
    }

    @Override
    public void startArray() {
        beforeValue("an array");
        start('[', null);
    }

    @Override
    public void endArray() {
        Container array = open.poll();
        require(array != null && array.names == null, "no array can end here");
        json.append(']');
    }

    @Override
    public void text(String value) {
        beforeValue("a string");
        json.quoted(value);
    }

    @Override
    public void number(String digits) {
        if (!NUMBER.matcher(digits).matches()) {
            throw new InvalidRecordException(JsonText.excerpt(digits) + " is not a JSON number");
        }
        beforeValue("a number");
        json.ascii(digits);
    }

    @Override
    public void bool(boolean value) {
        beforeValue("a boolean");
        json.ascii(Boolean.toString(value));
    }

    @Override
    public void nullValue() {
        beforeValue("null");
        json.ascii("null");
    }

    /** Adds one value of any kind, given as JSON text. */
    public void json(String value) {
        if (JsonReader.read(value, this, JsonText.excerpt(value) + " is not valid JSON") != 1) {
            throw new InvalidRecordException(JsonText.excerpt(value) + " is not one JSON value");
        }
    }

    private void start(char bracket, @Nullable Set<String> names) {
        require(open.size() < Document.MAX_DEPTH, "a document is at most 100 levels deep, and this one is deeper");
        open.push(new Container(names));
        json.append(bracket);
    }

    private void beforeValue(String kind) {
        Container container = open.peek();
        if (container == null) {
            throw new InvalidRecordException(
                    json.isEmpty()
                            ? "a document is a JSON object, and this is " + kind
                            : "a document is one JSON object, and this one is followed by " + kind);
        }
        if (container.names == null) {
            separate(container);
        } else {
            require(container.awaitsValue, "a value in an object has no name");
            container.awaitsValue = false;
        }
    }

    private void separate(Container container) {
        if (!container.empty) {
            json.append(',');
        }
        container.empty = false;
    }

    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new InvalidRecordException(otherwise);
        }
    }
}
