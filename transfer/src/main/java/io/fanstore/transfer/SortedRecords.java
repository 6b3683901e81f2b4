package io.fanstore.transfer;

import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Consumer;

/**
 * Holds any number of records, and gives them back in key order with one for each key. They are sorted a few megabytes at
 * a time, and these runs are merged from a scratch file.
 *
 * <p>In that file a record is its key, its line, the length of its document and the document.
 */
public final class SortedRecords implements Closeable {
    private static final int RUN_BYTES = 16 << 20;
    private static final int OVERHEAD = 128;
    private static final String ADVICE =
            ": give --on-duplicate first or last to keep one, a further --key, or --generate-keys";

    /** Is given records in key order. */
    public interface Visitor {
        void visit(String key, Document document, long line) throws IOException;
    }

    private record Pending(String key, Document document, long line) {}

    private record Run(long start, int records) {}

    private final ScratchFile file;
    private final OnDuplicate onDuplicate;
    private final int runBytes;
    private final List<Pending> pending = new ArrayList<>();
    private final List<Run> runs = new ArrayList<>();
    private long pendingBytes;

    public SortedRecords(Path scratch, OnDuplicate onDuplicate) {
        this(scratch, onDuplicate, RUN_BYTES);
    }

    SortedRecords(Path scratch, OnDuplicate onDuplicate, int runBytes) {
        this.file = new ScratchFile(scratch);
        this.onDuplicate = onDuplicate;
        this.runBytes = runBytes;
    }

    /** Records must come in the file's order. */
    public void add(String key, Document document, long line) throws IOException {
        pending.add(new Pending(key, document, line));
        pendingBytes += OVERHEAD + 2L * key.length() + document.size();
        if (pendingBytes >= runBytes) {
            writeRun();
        }
    }

    /**
     * Looks for repeated keys, announces what becomes of them, and returns the number of different keys.
     *
     * @throws RefusedFileException if one is repeated, and that is not allowed
     */
    public long check(Consumer<String> notices) throws IOException {
        PriorityQueue<Cursor> cursors = open();
        long keys = 0;
        long repeats = 0;
        String key = null;
        long firstLine = 0;
        String example = "";
        long exampleLine = Long.MAX_VALUE;
        while (!cursors.isEmpty()) {
            Cursor cursor = cursors.remove();
            if (!cursor.key.equals(key)) {
                keys++;
                key = cursor.key;
                firstLine = cursor.line;
            } else {
                repeats++;
                if (cursor.line < exampleLine) {
                    exampleLine = cursor.line;
                    example = describe(cursor.key, firstLine, cursor.line);
                }
            }
            cursor.advance(cursors);
        }
        if (repeats > 0 && onDuplicate == OnDuplicate.REFUSE) {
            throw new RefusedFileException(example + ADVICE);
        }
        if (repeats > 0) {
            notices.accept("keeping the %s record of each repeated key, and leaving out %s; %s"
                    .formatted(onDuplicate, Phrases.count(repeats, "record"), example));
        }
        return keys;
    }

    /** Gives a visitor one record for each key. Call {@link #check} first. */
    public void forEach(Visitor visitor) throws IOException {
        PriorityQueue<Cursor> cursors = open();
        String key = null;
        Document document = null;
        long line = 0;
        while (!cursors.isEmpty()) {
            Cursor cursor = cursors.remove();
            boolean isNew = !cursor.key.equals(key);
            if (isNew && key != null && document != null) {
                visitor.visit(key, document, line);
            }
            if (isNew || onDuplicate == OnDuplicate.LAST) {
                key = cursor.key;
                document = cursor.document();
                line = cursor.line;
            }
            cursor.advance(cursors);
        }
        if (key != null && document != null) {
            visitor.visit(key, document, line);
        }
    }

    /** Returns the reason for refusing a file that has a key twice. */
    public static String refusal(String key, long firstLine, long secondLine) {
        return describe(key, firstLine, secondLine) + ADVICE;
    }

    private static String describe(String key, long first, long second) {
        return "key " + key + " is "
                + (first == second ? "twice on line " + first : "on lines " + first + " and " + second);
    }

    @Override
    public void close() throws IOException {
        file.close();
    }

    private void writeRun() throws IOException {
        // The sort is stable, so records with one key stay in the file's order.
        pending.sort(Comparator.comparing(Pending::key, RecordId.KEY_ORDER));
        runs.add(new Run(file.size(), pending.size()));
        var bytes = new ByteArrayOutputStream();
        var out = new DataOutputStream(bytes);
        for (Pending record : pending) {
            out.writeUTF(record.key());
            out.writeLong(record.line());
            byte[] json = record.document().toUtf8();
            out.writeInt(json.length);
            out.write(json);
            if (bytes.size() >= 1 << 16) {
                file.append(bytes.toByteArray(), 0, bytes.size());
                bytes.reset();
            }
        }
        file.append(bytes.toByteArray(), 0, bytes.size());
        pending.clear();
        pendingBytes = 0;
    }

    private PriorityQueue<Cursor> open() throws IOException {
        if (!pending.isEmpty()) {
            writeRun();
        }
        var cursors = new PriorityQueue<>(Comparator.comparing((Cursor cursor) -> cursor.key, RecordId.KEY_ORDER)
                .thenComparingLong(cursor -> cursor.start));
        for (Run run : runs) {
            new Cursor(run).advance(cursors);
        }
        return cursors;
    }

    /** A place in a run. It reads a document only when asked, so that many runs of large ones need little memory. */
    private final class Cursor {
        final long start;
        String key = "";
        long line;
        private final DataInputStream in;
        private int recordsLeft;
        private int unread;

        Cursor(Run run) {
            start = run.start();
            recordsLeft = run.records();
            in = new DataInputStream(new BufferedInputStream(new BlockInput() {
                private long position = run.start();

                @Override
                public int read(byte[] buffer, int offset, int length) throws IOException {
                    int count = file.read(position, buffer, offset, length);
                    position += Math.max(0, count);
                    return count;
                }
            }));
        }

        /** Moves to the next record, and joins the queue if there is one. */
        void advance(PriorityQueue<Cursor> queue) throws IOException {
            if (recordsLeft-- > 0) {
                in.skipNBytes(unread);
                key = in.readUTF();
                line = in.readLong();
                unread = in.readInt();
                queue.add(this);
            }
        }

        Document document() throws IOException {
            byte[] json = new byte[unread];
            in.readFully(json);
            unread = 0;
            return Document.fromTrustedUtf8(json);
        }
    }
}
