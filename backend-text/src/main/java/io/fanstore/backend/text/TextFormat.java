package io.fanstore.backend.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.Document;
import io.fanstore.api.InvalidRecordException;
import io.fanstore.api.backend.Entry;
import io.fanstore.backend.files.MalformedPartException;
import io.fanstore.backend.files.SpliceableFormat;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** One record a line: the key, a tab, and compact JSON. A key holds no control characters, so it needs no escapes. */
public final class TextFormat implements SpliceableFormat {

    private static final String BYTE_ORDER_MARK = "\uFEFF";
    private static final byte[] MARK_BYTES = BYTE_ORDER_MARK.getBytes(UTF_8);

    @Override
    public void read(InputStream in, Consumer<Entry> records) throws IOException {
        var lines = new Lines(in);
        for (String line = lines.next(); line != null; line = lines.next()) {
            int start = lines.number() == 1 && line.startsWith(BYTE_ORDER_MARK) ? 1 : 0;
            int tab = line.indexOf('\t');
            if (tab >= 0) {
                try {
                    records.accept(new Entry(line.substring(start, tab), Document.parse(line.substring(tab + 1))));
                } catch (InvalidRecordException e) {
                    throw new MalformedPartException(lines.number(), String.valueOf(e.getMessage()));
                }
            } else if (!line.substring(start).isBlank()) {
                throw new MalformedPartException(
                        lines.number(), "a line is a key, a tab and JSON, and this has no tab");
            }
        }
    }

    @Override
    public void write(List<Entry> records, OutputStream out) throws IOException {
        // Reading drops a leading byte-order mark. If the first key begins with that character, write an extra one.
        if (records.get(0).key().startsWith(BYTE_ORDER_MARK)) {
            out.write(MARK_BYTES);
        }
        for (Entry entry : records) {
            out.write(entry.key().getBytes(UTF_8));
            out.write('\t');
            out.write(entry.document().toUtf8());
            out.write('\n');
        }
    }

    @Override
    public List<Span> outline(byte[] part) {
        // Latin-1 gives a character for each byte, and String's search is far faster than a loop.
        var text = new String(part, StandardCharsets.ISO_8859_1);
        var spans = new ArrayList<Span>();
        for (int start = 0, end; start < part.length; start = end) {
            int tab = text.indexOf('\t', start);
            end = text.indexOf('\n', tab) + 1;
            String key = new String(part, start, tab - start, UTF_8);
            if (key.startsWith(BYTE_ORDER_MARK)) {
                return List.of();
            }
            spans.add(new Span(key, start, end));
        }
        return spans;
    }
}
