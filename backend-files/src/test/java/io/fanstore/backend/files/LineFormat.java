package io.fanstore.backend.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.Document;
import io.fanstore.api.backend.Entry;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The simplest format: each line is a key, a separator and JSON. */
record LineFormat(char separator) implements SpliceableFormat {

    LineFormat() {
        this('\t');
    }

    @Override
    public void read(InputStream in, Consumer<Entry> records) throws IOException {
        List<String> lines = new String(in.readAllBytes(), UTF_8).lines().toList();
        for (int i = 0; i < lines.size(); i++) {
            String line = lines.get(i);
            int at = line.indexOf(separator);
            if (at < 0) {
                throw new MalformedPartException(i + 1, "there is no separator");
            }
            records.accept(new Entry(line.substring(0, at), Document.parse(line.substring(at + 1))));
        }
    }

    @Override
    public void write(List<Entry> records, OutputStream out) throws IOException {
        for (Entry record : records) {
            out.write((record.key() + separator + record.document().toJson() + "\n").getBytes(UTF_8));
        }
    }

    @Override
    public List<Span> outline(byte[] part) {
        var spans = new ArrayList<Span>();
        int start = 0;
        for (String line : new String(part, UTF_8).lines().toList()) {
            int end = start + line.getBytes(UTF_8).length + 1;
            spans.add(new Span(line.substring(0, line.indexOf(separator)), start, end));
            start = end;
        }
        return spans;
    }
}
