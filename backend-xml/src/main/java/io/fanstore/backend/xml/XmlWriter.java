package io.fanstore.backend.xml;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.DocumentVisitor;
import io.fanstore.api.backend.Entry;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/**
 * Writes records as elements. It does so without an XML library, because {@link XmlFormat#outline} relies on the exact
 * bytes, in parts that any earlier release wrote.
 */
final class XmlWriter implements DocumentVisitor {

    static final String ESCAPED_KEY = " escaped-key=\"true\"";

    /** Indentation could make a large, deep document a hundred times larger, so those go on one line. */
    private static final int INDENT_LIMIT = 64 << 10;

    private static final int FLUSH_AT = 16 << 10;

    /** Which of the first characters stand for themselves, in an element and in an attribute. */
    private static final boolean[] PLAIN = plainCharacters();

    private final OutputStream out;
    private final StringBuilder xml = new StringBuilder();
    private @Nullable String name;
    private boolean indent;
    private int depth;

    /** A start tag still lacks its bracket, in case the element turns out to be empty. */
    private boolean inStartTag;

    XmlWriter(OutputStream out) {
        this.out = out;
    }

    void write(Entry entry) {
        name = entry.key();
        indent = entry.document().size() <= INDENT_LIMIT;
        entry.document().accept(this);
        flush();
    }

    /** Undoes what {@link #characters} does to a key. */
    static String unescapeMarkup(String text) {
        return text.indexOf('&') < 0
                ? text
                : text.replace("&lt;", "<")
                        .replace("&gt;", ">")
                        .replace("&quot;", "\"")
                        .replace("&amp;", "&");
    }

    @Override
    public void startObject() {
        startContainer("map");
    }

    @Override
    public void name(String name) {
        this.name = name;
    }

    @Override
    public void endObject() {
        endContainer("map");
    }

    @Override
    public void startArray() {
        startContainer("array");
    }

    @Override
    public void endArray() {
        endContainer("array");
    }

    @Override
    public void text(String value) {
        startTag("string");
        if (isPlain(value)) {
            xml.append('>').append(value);
        } else {
            boolean escaped = JsonEscapes.areNeededFor(value);
            xml.append(escaped ? " escaped=\"true\">" : ">");
            characters(value, escaped, false);
        }
        xml.append("</string>");
    }

    @Override
    public void number(String digits) {
        startTag("number");
        xml.append('>').append(digits).append("</number>");
    }

    @Override
    public void bool(boolean value) {
        startTag("boolean");
        xml.append('>').append(value).append("</boolean>");
    }

    @Override
    public void nullValue() {
        startTag("null");
        xml.append("/>");
    }

    private void startContainer(String element) {
        startTag(element);
        inStartTag = true;
        depth++;
    }

    private void endContainer(String element) {
        depth--;
        if (inStartTag) {
            xml.append("/>");
            inStartTag = false;
        } else {
            newLine();
            xml.append("</").append(element).append('>');
        }
    }

    private void startTag(String element) {
        if (inStartTag) {
            xml.append('>');
            inStartTag = false;
        }
        newLine();
        xml.append('<').append(element);
        if (name != null && isPlain(name)) {
            xml.append(" key=\"").append(name).append('"');
        } else if (name != null) {
            boolean escaped = JsonEscapes.areNeededFor(name);
            xml.append(" key=\"");
            characters(name, escaped, true);
            xml.append('"').append(escaped ? ESCAPED_KEY : "");
        }
        name = null;
    }

    private void newLine() {
        if (xml.length() > FLUSH_AT) {
            flush();
        }
        if (indent || depth == 0) {
            xml.append('\n');
            for (int level = 0; level <= depth; level++) {
                xml.append("  ");
            }
        }
    }

    /** Tells whether a text is short and needs no escape, as most do, so that it can be copied in one piece. */
    private static boolean isPlain(String text) {
        if (text.length() > FLUSH_AT) {
            return false;
        }
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c < PLAIN.length ? !PLAIN[c] : JsonEscapes.isForbiddenInXml(c)) {
                return false;
            }
        }
        return true;
    }

    private static boolean[] plainCharacters() {
        var plain = new boolean[256];
        for (int c = 0; c < plain.length; c++) {
            plain[c] = !Character.isISOControl(c) && "&<>\"".indexOf(c) < 0;
        }
        return plain;
    }

    /** Parsers normalise line ends everywhere, and tabs in attributes, unless they are character references. */
    private void characters(String text, boolean escaped, boolean inAttribute) {
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (xml.length() > FLUSH_AT && !Character.isLowSurrogate(c)) {
                flush();
            }
            if (escaped && (c == '\\' || JsonEscapes.isForbiddenInXml(c))) {
                xml.append(JsonEscapes.escape(c));
            } else if (c == '&') {
                xml.append("&amp;");
            } else if (c == '<') {
                xml.append("&lt;");
            } else if (c == '>') {
                xml.append("&gt;");
            } else if (c == '"' && inAttribute) {
                xml.append("&quot;");
            } else if (Character.isISOControl(c)) {
                xml.append("&#").append((int) c).append(';');
            } else {
                xml.append(c);
            }
        }
    }

    private void flush() {
        try {
            out.write(xml.toString().getBytes(UTF_8));
            xml.setLength(0);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
