package io.fanstore.backend.archive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.util.List;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/** Packs lines, which must come in order, into one segment. */
final class SegmentWriter implements AutoCloseable {
    private final ByteArrayOutputStream packed = new ByteArrayOutputStream();
    private final OutputStream out;
    private final boolean withTimes;
    private @Nullable Mark first;
    private Mark last = Mark.START;
    private long bytes;

    /** Lines have their own time only in a run that has several times. */
    SegmentWriter(boolean withTimes) throws IOException {
        this.withTimes = withTimes;
        this.out = new BufferedOutputStream(new QuickGzip(packed), 1 << 16);
    }

    /** The default level takes three times as long, and gains about a tenth. */
    private static final class QuickGzip extends GZIPOutputStream {
        QuickGzip(OutputStream out) throws IOException {
            super(out, 1 << 16);
            def.setLevel(Deflater.BEST_SPEED);
        }
    }

    void add(Line line) throws IOException {
        last = line.mark();
        first = requireNonNullElse(first, last);
        bytes += line.size();
        // A key has no control characters, so these two are all that it needs escaped.
        String key = last.key().replace("\\", "\\\\").replace("\"", "\\\"");
        String time = withTimes ? ",\"time\":\"" + Instant.ofEpochMilli(last.time()) + '"' : "";
        out.write(("{\"collection\":\"" + last.collection() + "\",\"key\":\"" + key + '"' + time + ",\"document\":")
                .getBytes(UTF_8));
        Document document = line.document();
        out.write(document == null ? "null".getBytes(UTF_8) : document.toUtf8());
        out.write('}');
        out.write('\n');
    }

    /** Stores the segment and returns it, unless it has no lines. */
    List<Segment> finish(Uploads uploads) throws IOException {
        out.close();
        return first == null
                ? List.of()
                : List.of(new Segment(uploads.packed(".jsonl.gz", packed.toByteArray()), id(first), id(last), bytes));
    }

    @Override
    public void close() throws IOException {
        out.close();
    }

    private static RecordId id(Mark mark) {
        return new RecordId(mark.collection(), mark.key());
    }
}
