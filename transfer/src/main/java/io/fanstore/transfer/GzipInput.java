package io.fanstore.transfer;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Unpacks a gzip file of one or several members, within the {@link UnpackingLimit}. A damaged one is refused.
 *
 * <p>The JDK's reader will not do: it takes a damaged later member, or a pause in a pipe, for the end of the file.
 */
final class GzipInput extends BlockInput {
    private final Packed packed;
    private @Nullable InputStream members;
    private long unpacked;

    /** Thrown again at every later read, since a caller that only takes a sample ignores it. */
    private @Nullable RefusedFileException refusal;

    GzipInput(InputStream source) {
        this.packed = new Packed(source);
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
        if (refusal != null) {
            throw refusal;
        }
        try {
            return unpack(buffer, offset, length);
        } catch (RefusedFileException e) {
            refusal = e;
            throw e;
        }
    }

    private int unpack(byte[] buffer, int offset, int length) throws IOException {
        try {
            if (members == null) {
                members = GzipCompressorInputStream.builder()
                        .setInputStream(packed)
                        .setDecompressConcatenated(true)
                        .get();
            }
            int count = members.read(buffer, offset, length);
            unpacked += Math.max(0, count);
            UnpackingLimit.check(packed.count, unpacked, "unpack it first");
            return count;
        } catch (IOException e) {
            if (packed.failed) {
                throw e;
            }
            throw new RefusedFileException(
                    e instanceof EOFException
                            ? "the gzip file is cut off: fetch it again"
                            : "the gzip file is damaged or cut off (" + e.getMessage() + "): fetch it again");
        }
    }

    /** Counts the packed bytes, and notes a failure to read them, which is no fault of the file. */
    private static final class Packed extends BlockInput {
        private final InputStream source;
        long count;
        boolean failed;

        Packed(InputStream source) {
            this.source = source;
        }

        @Override
        public int read(byte[] buffer, int offset, int length) throws IOException {
            try {
                int read = source.read(buffer, offset, length);
                count += Math.max(0, read);
                return read;
            } catch (IOException e) {
                failed = true;
                throw e;
            }
        }
    }
}
