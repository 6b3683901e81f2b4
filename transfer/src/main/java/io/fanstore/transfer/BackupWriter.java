package io.fanstore.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import java.util.Map;
import java.util.zip.GZIPOutputStream;

/**
 * Writes a backup, which is gzipped JSON Lines.
 *
 * <pre>
 * {"fanstore":"backup","format":1,"position":"…","time":"…"}
 * {"collection":"people","key":"ada","document":{…}}      one for each record, in the order of their ids
 * {"records":1,"sha256":"…"}                              the checksum is of all the lines before this one
 * </pre>
 *
 * <p>Without {@link #finish} neither the last line nor the end of the gzip stream is written, so that a backup which
 * failed cannot pass for complete.
 */
public final class BackupWriter implements AutoCloseable {
    static final int FORMAT = 1;
    static final String BEFORE_DOCUMENT = ",\"document\":";

    private static final int BUFFER = 64 << 10;

    private final MessageDigest checksum = newChecksum();
    private final OutputStream target;
    private final Gzip gzip;
    private final OutputStream out;
    private long records;

    /** Begins the backup of a store as it was at a position and a time. The stream is never closed. */
    public BackupWriter(OutputStream target, Position position, Instant time) throws IOException {
        this.target = target;
        this.gzip = new Gzip(target);
        this.out = new BufferedOutputStream(gzip, BUFFER);
        write("{\"fanstore\":\"backup\",\"format\":" + FORMAT + ",\"position\":\"" + position + "\",\"time\":\""
                + time.truncatedTo(ChronoUnit.SECONDS) + "\"}\n");
    }

    static MessageDigest newChecksum() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException everyJavaHasIt) {
            throw new IllegalStateException(everyJavaHasIt);
        }
    }

    /** Records must come in the order of their ids. */
    public void add(RecordId id, Document document) throws IOException {
        // As a document, so that the key gets the same escapes, and no line separator in it can break the line.
        String key = Document.of(Map.of("key", id.key())).toJson();
        write("{\"collection\":\"" + id.collection() + "\"," + key.substring(1, key.length() - 1) + BEFORE_DOCUMENT);
        write(document.toUtf8());
        write("}\n");
        records++;
    }

    public long records() {
        return records;
    }

    /** Writes the last line, and flushes the stream. */
    public void finish() throws IOException {
        write("{\"records\":" + records + ",\"sha256\":\"" + HexFormat.of().formatHex(checksum.digest()) + "\"}\n");
        out.flush();
        gzip.finish();
        target.flush();
    }

    @Override
    public void close() {
        gzip.release();
    }

    private void write(String text) throws IOException {
        write(text.getBytes(UTF_8));
    }

    private void write(byte[] bytes) throws IOException {
        checksum.update(bytes);
        out.write(bytes);
    }

    private static final class Gzip extends GZIPOutputStream {
        Gzip(OutputStream target) throws IOException {
            super(target, BUFFER);
        }

        /** Frees the compressor. {@link #close} would also end the stream as if it were complete. */
        void release() {
            def.end();
        }
    }
}
