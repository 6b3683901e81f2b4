package io.fanstore.backend.xml;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.backend.Entry;
import io.fanstore.backend.files.SpliceableFormat;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * The representation of JSON in XPath and XQuery Functions 3.1, section 17.5: a map from key to document, which any
 * XSLT 3 processor reads with {@code xml-to-json}.
 */
public final class XmlFormat implements SpliceableFormat {

    static final String NAMESPACE = "http://www.w3.org/2005/xpath-functions";

    private static final String HEAD = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<map xmlns=\"" + NAMESPACE + "\">";
    private static final String TAIL = "\n</map>\n";

    /** Marks the start of a record. No other line has this indentation, and a value cannot contain these characters. */
    private static final String RECORD = "\n  <map key=\"";

    @Override
    public void read(InputStream in, Consumer<Entry> records) throws IOException {
        XmlReader.read(in, records);
    }

    @Override
    public void write(List<Entry> records, OutputStream out) throws IOException {
        out.write(HEAD.getBytes(UTF_8));
        var writer = new XmlWriter(out);
        try {
            records.forEach(writer::write);
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
        out.write(TAIL.getBytes(UTF_8));
    }

    @Override
    public List<Span> outline(byte[] part) {
        // Latin-1 gives a character for each byte, and String's search is far faster than a loop.
        var text = new String(part, StandardCharsets.ISO_8859_1);
        var spans = new ArrayList<Span>();
        for (int start = HEAD.length(), next; start >= 0; start = next) {
            int keyStart = start + RECORD.length();
            int keyEnd = text.indexOf('"', keyStart);
            next = text.indexOf(RECORD, keyEnd);
            String key = XmlWriter.unescapeMarkup(new String(part, keyStart, keyEnd - keyStart, UTF_8));
            boolean escaped = text.startsWith(XmlWriter.ESCAPED_KEY, keyEnd + 1);
            spans.add(new Span(
                    escaped ? JsonEscapes.unescape(key) : key, start, next >= 0 ? next : part.length - TAIL.length()));
        }
        return spans;
    }
}
