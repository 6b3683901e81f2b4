package io.fanstore.backend.files;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;

/**
 * Tells whether a file is still as it was written.
 *
 * @param size its length
 * @param crc its CRC-32C
 */
record Checksum(long size, long crc) {

    /** Stands for a checksum that was never recorded. It matches no file. */
    static final Checksum UNKNOWN = new Checksum(-1, 0);

    static Checksum of(byte[] bytes) {
        var crc = new CRC32C();
        crc.update(bytes);
        return new Checksum(bytes.length, crc.getValue());
    }

    static Checksum of(Path file) throws IOException {
        try (var in = new CheckedInputStream(Files.newInputStream(file), new CRC32C())) {
            long size = in.transferTo(OutputStream.nullOutputStream());
            return new Checksum(size, in.getChecksum().getValue());
        }
    }
}
