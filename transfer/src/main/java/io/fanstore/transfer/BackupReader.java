package io.fanstore.transfer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.InvalidRecordException;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads what {@link BackupWriter} wrote, and refuses anything else. */
public final class BackupReader {
    /** Takes the records in the order of their ids. They can be trusted only once the whole file has been read. */
    public interface Sink {
        void accept(Change.Put record) throws IOException;
    }

    static final String NOT_A_BACKUP =
            "it is not a Fanstore backup, or its first line has been altered: for a file of records, use import";

    private static final byte[] RECORD_START = "{\"collection\":".getBytes(UTF_8);
    private static final byte[] BEFORE_DOCUMENT = BackupWriter.BEFORE_DOCUMENT.getBytes(UTF_8);

    private final MessageDigest checksum = BackupWriter.newChecksum();
    private final BackupLines lines;

    private BackupReader(BackupLines lines) {
        this.lines = lines;
    }

    /**
     * Gives a sink every record, and returns the position that the store had.
     *
     * @throws RefusedFileException if the file is no backup, or is cut off, altered or of a newer format
     */
    public static Position read(InputStream bytes, Sink sink) throws IOException {
        try (var lines = new BackupLines(bytes)) {
            return new BackupReader(lines).readAll(sink);
        }
    }

    private Position readAll(Sink sink) throws IOException {
        byte[] line = lines.next();
        Position position = firstLine(line);
        checksum.update(line);
        RecordId previous = null;
        long records = 0;
        for (line = lines.next(); hasAt(line, 0, RECORD_START); line = lines.next()) {
            checksum.update(line);
            Change.Put record = record(line);
            if (previous != null && record.id().compareTo(previous) <= 0) {
                throw altered(line, "is out of order, or repeats a key");
            }
            sink.accept(record);
            previous = record.id();
            records++;
        }
        checkLastLine(line, records);
        for (line = lines.next(); line.length > 0; line = lines.next()) {
            if (!new String(line, UTF_8).isBlank()) {
                throw new RefusedFileException(
                        "it has been altered: line " + lines.number() + " follows its last line");
            }
        }
        return position;
    }

    private Position firstLine(byte[] line) {
        if (line.length == 0) {
            throw new RefusedFileException("it is empty");
        }
        Map<String, @Nullable Object> fields = fieldsOrNone(line);
        if (!"backup".equals(fields.get("fanstore"))) {
            // Dropping the zero bytes lets the words be found in UTF-16 too.
            String start = new String(line, 0, Math.min(line.length, 200), ISO_8859_1).replace("\0", "");
            if (!start.contains("\"fanstore\":\"backup\"")) {
                throw new RefusedFileException(NOT_A_BACKUP);
            }
            checkLineEnds(line);
            throw start.startsWith("{") && line[1] != 0
                    ? altered(line, "is not the first line of a backup")
                    : new RefusedFileException(
                            "it has been altered: it was saved as text, with a byte-order mark or in another encoding");
        }
        if (fields.get("format") instanceof Long format && format > BackupWriter.FORMAT) {
            throw new RefusedFileException("it is in format " + format + ", and this release reads format "
                    + BackupWriter.FORMAT + ": use a newer release of Fanstore");
        }
        checkLineEnds(line);
        if (!Long.valueOf(BackupWriter.FORMAT).equals(fields.get("format"))) {
            throw altered(line, "names no format");
        }
        try {
            return Position.parse(String.valueOf(fields.get("position")));
        } catch (IllegalArgumentException e) {
            throw altered(line, "has no position");
        }
    }

    private static void checkLineEnds(byte[] line) {
        if (new String(line, ISO_8859_1).contains("}\r")) {
            throw new RefusedFileException("it has been altered: its line ends were changed, as by saving it as text");
        }
    }

    /** The document is parsed by itself, because the whole line may be larger or deeper than a document may be. */
    private Change.Put record(byte[] line) {
        int split = 0;
        while (split < line.length && !hasAt(line, split, BEFORE_DOCUMENT)) {
            split++;
        }
        int start = split + BEFORE_DOCUMENT.length;
        int end = line.length - 2;
        if (start >= end || line[end] != '}' || !isEnded(line)) {
            throw altered(line, "is not a record");
        }
        try {
            Map<String, @Nullable Object> id =
                    Document.parse(new String(line, 0, split, UTF_8) + "}").toMap();
            if (id.get("collection") instanceof String collection && id.get("key") instanceof String key) {
                return new Change.Put(
                        new RecordId(collection, key), Document.parse(new String(line, start, end - start, UTF_8)));
            }
            throw altered(line, "is not a record");
        } catch (InvalidRecordException e) {
            throw altered(line, "is not a record (" + e.getMessage() + ")");
        }
    }

    private void checkLastLine(byte[] line, long records) {
        if (line.length == 0) {
            throw new RefusedFileException("it is cut off after line " + lines.number());
        }
        Map<String, @Nullable Object> fields = fieldsOrNone(line);
        if (!(fields.get("records") instanceof Long promised && fields.get("sha256") instanceof String sum)) {
            throw altered(line, "is neither a record nor the last line of a backup");
        }
        if (promised != records) {
            throw new RefusedFileException(
                    "it has been altered: its last line counts " + promised + " records, and it has " + records);
        }
        if (!sum.equals(HexFormat.of().formatHex(checksum.digest()))) {
            throw new RefusedFileException(
                    "it has been altered: its content does not match the checksum in its last line");
        }
    }

    /** A faulty line that has no end is where the file was cut off. */
    private RefusedFileException altered(byte[] line, String fault) {
        return new RefusedFileException(
                isEnded(line)
                        ? "it has been altered: line " + lines.number() + " " + fault
                        : "it is cut off in line " + lines.number());
    }

    private static Map<String, @Nullable Object> fieldsOrNone(byte[] line) {
        try {
            return Document.parse(new String(line, UTF_8)).toMap();
        } catch (InvalidRecordException notAnObject) {
            return Map.of();
        }
    }

    private static boolean isEnded(byte[] line) {
        return line[line.length - 1] == '\n';
    }

    private static boolean hasAt(byte[] line, int at, byte[] text) {
        return at + text.length <= line.length && Arrays.equals(line, at, at + text.length, text, 0, text.length);
    }
}
