package io.fanstore.backend.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.Document;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads the lines of a segment. Its checksum has shown it to be what {@link SegmentWriter} wrote, so the layout is known. */
final class SegmentReader {
    private static final int BEFORE_COLLECTION = "{\"collection\":\"".length();
    private static final int BEFORE_KEY = "\",\"key\":\"".length();
    private static final int BEFORE_TIME = "\",\"time\":\"".length();
    private static final int BEFORE_DOCUMENT = "\",\"document\":".length();
    private static final int MOST_TIMES = 10_000;

    private final InputStream in;
    private final long timeOfRun;
    /** A segment usually has far fewer times than lines, and parsing one is slow. */
    private final Map<String, Long> times = new HashMap<>();

    private byte[] buffer = new byte[1 << 16];
    private int start;
    private int end;

    SegmentReader(InputStream in, long timeOfRun) {
        this.in = in;
        this.timeOfRun = timeOfRun;
    }

    /** Returns the next line, or null after the last. */
    @Nullable
    Line next() throws IOException {
        int lineEnd = findLineEnd();
        if (lineEnd < 0) {
            in.close();
            return null;
        }
        int at = start + BEFORE_COLLECTION;
        int quote = closingQuote(at);
        String collection = text(at, quote);
        at = quote + BEFORE_KEY;
        quote = closingQuote(at);
        String key = text(at, quote);
        long time = timeOfRun;
        if (buffer[quote + "\",\"".length()] == 't') {
            at = quote + BEFORE_TIME;
            quote = closingQuote(at);
            if (times.size() == MOST_TIMES) {
                times.clear();
            }
            time = times.computeIfAbsent(
                    text(at, quote), iso -> Instant.parse(iso).toEpochMilli());
        }
        at = quote + BEFORE_DOCUMENT;
        Document document =
                buffer[at] == '{' ? Document.fromTrustedUtf8(Arrays.copyOfRange(buffer, at, lineEnd - 1)) : null;
        start = lineEnd + 1;
        return new Line(new Mark(collection, key, time), document);
    }

    private int closingQuote(int from) {
        int at = from;
        while (buffer[at] != '"') {
            at += buffer[at] == '\\' ? 2 : 1;
        }
        return at;
    }

    private String text(int from, int to) {
        String text = new String(buffer, from, to - from, UTF_8);
        return text.indexOf('\\') < 0 ? text : text.replaceAll("\\\\([\\\\\"])", "$1");
    }

    /** Makes sure that the buffer has a whole line from {@code start} on, and returns where it ends, or -1 if there is none. */
    private int findLineEnd() throws IOException {
        for (int length = 0; ; length++) {
            if (start + length == end && !fill()) {
                return -1;
            }
            if (buffer[start + length] == '\n') {
                return start + length;
            }
        }
    }

    private boolean fill() throws IOException {
        int kept = end - start;
        byte[] next = kept == buffer.length ? new byte[2 * kept] : buffer;
        System.arraycopy(buffer, start, next, 0, kept);
        buffer = next;
        start = 0;
        end = kept + in.readNBytes(buffer, kept, buffer.length - kept);
        return end > kept;
    }
}
