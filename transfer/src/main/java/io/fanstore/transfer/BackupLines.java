package io.fanstore.transfer;

import io.fanstore.api.Document;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.Arrays;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/** The lines of a backup as bytes, whether it is still gzipped or has been unpacked, as some browsers do to a download. */
final class BackupLines implements Closeable {
    /** The largest document, with room for its collection and its key. */
    private static final int MAX_LINE = Document.MAX_BYTES + (16 << 10);

    private static final byte[] GZIP = {0x1f, (byte) 0x8b};

    private final byte[] buffer = new byte[64 << 10];
    private final InputStream in;
    private int start;
    private int end;
    private long number;

    BackupLines(InputStream bytes) throws IOException {
        var source = new PushbackInputStream(bytes, GZIP.length) {
            /** Otherwise the gzip reader would ignore a second stream that follows the first in a pipe. */
            @Override
            public int available() {
                return 1;
            }

            /** The stream is the caller's to close. */
            @Override
            public void close() {}
        };
        byte[] first = source.readNBytes(GZIP.length);
        source.unread(first);
        try {
            in = Arrays.equals(first, GZIP) ? new GZIPInputStream(source, buffer.length) : source;
        } catch (EOFException | ZipException e) {
            throw explained(e);
        }
    }

    /** Returns the number of the latest line. */
    long number() {
        return number;
    }

    /** Returns the next line with its line feed, if it has one. Only the end gives no bytes. */
    byte[] next() throws IOException {
        var line = new ByteArrayOutputStream();
        boolean ended = false;
        while (!ended && (start < end || fill())) {
            int stop = start;
            while (stop < end && !ended) {
                ended = buffer[stop++] == '\n';
            }
            line.write(buffer, start, stop - start);
            start = stop;
            if (line.size() > MAX_LINE) {
                throw new RefusedFileException(
                        number == 0
                                ? BackupReader.NOT_A_BACKUP
                                : "it has been altered: line " + (number + 1) + " is longer than any record");
            }
        }
        number += line.size() > 0 ? 1 : 0;
        return line.toByteArray();
    }

    @Override
    public void close() throws IOException {
        in.close();
    }

    private boolean fill() throws IOException {
        try {
            start = 0;
            end = Math.max(0, in.read(buffer));
            return end > 0;
        } catch (EOFException | ZipException e) {
            throw explained(e);
        }
    }

    private RefusedFileException explained(IOException e) {
        return new RefusedFileException(
                e instanceof EOFException
                        ? "it is cut off after line " + number
                        : "it is damaged, and cannot be unpacked (" + e.getMessage() + ")");
    }
}
