package io.fanstore.backend.archive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.fanstore.api.backend.Moment;
import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStreamWriter;
import java.io.Reader;
import java.time.Instant;
import java.util.Iterator;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Goes through the kept times of neighbouring runs, oldest first. If every write waits for the archive there are millions, so
 * they are never all in memory.
 *
 * <p>A joined run has a file with a line for each time. Its checksum shows it to be what {@link #store} wrote, so the layout is
 * known.
 */
final class Times implements AutoCloseable {
    private static final String BEFORE_TIME = "{\"time\":\"";
    private static final String BEFORE_CHANGES = "\",\"changes\":";

    private final Iterator<Run> runs;
    private final Bucket bucket;
    private BufferedReader lines = new BufferedReader(Reader.nullReader());
    private @Nullable Moment readAhead;

    Times(List<Run> runs, Bucket bucket) {
        this.runs = runs.iterator();
        this.bucket = bucket;
    }

    /** Returns the last time at or before this one. The first run must not be later. */
    static Moment lastUpTo(long time, List<Run> runs, Bucket bucket) throws IOException {
        try (var times = new Times(runs, bucket)) {
            Moment last = null;
            for (Moment next = times.next(); next != null && next.time().toEpochMilli() <= time; next = times.next()) {
                last = next;
            }
            return requireNonNull(last);
        }
    }

    /** Writes the file of times for a run that is joined from these. */
    static StoredFile store(List<Run> runs, Bucket bucket, Uploads uploads) throws IOException {
        var packed = new ByteArrayOutputStream();
        try (var times = new Times(runs, bucket);
                var out = new BufferedWriter(new OutputStreamWriter(new GZIPOutputStream(packed), UTF_8))) {
            for (Moment next = times.next(); next != null; next = times.next()) {
                out.write(BEFORE_TIME + next.time() + BEFORE_CHANGES + next.changes() + "}\n");
            }
        }
        return uploads.packed(".jsonl.gz", packed.toByteArray());
    }

    /** Returns the next time, or null after the last. A round of several passes has a run for each, whose changes add up. */
    @Nullable
    Moment next() throws IOException {
        Moment sum = readAhead != null ? readAhead : read();
        for (readAhead = read();
                sum != null && readAhead != null && readAhead.time().equals(sum.time());
                readAhead = read()) {
            sum = new Moment(sum.time(), sum.changes() + readAhead.changes());
        }
        return sum;
    }

    @Override
    public void close() throws IOException {
        lines.close();
    }

    private @Nullable Moment read() throws IOException {
        String line = lines.readLine();
        while (line == null && runs.hasNext()) {
            Run run = runs.next();
            if (run.times().isEmpty()) {
                return new Moment(Instant.ofEpochMilli(run.to()), run.changes());
            }
            lines.close();
            lines = new BufferedReader(new InputStreamReader(run.times().get().open(bucket, null), UTF_8));
            line = lines.readLine();
        }
        return line == null ? null : parse(line);
    }

    private static Moment parse(String line) {
        int endOfTime = line.indexOf(BEFORE_CHANGES);
        return new Moment(
                Instant.parse(line.substring(BEFORE_TIME.length(), endOfTime)),
                Long.parseLong(line, endOfTime + BEFORE_CHANGES.length(), line.length() - 1, 10));
    }
}
