package io.fanstore.transfer;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/** A file that is appended to, and read from any place. It is made when first needed, and goes when it is closed. */
final class ScratchFile implements Closeable {
    private final Path folder;
    private @Nullable FileChannel channel;
    private long size;

    ScratchFile(Path folder) {
        this.folder = folder;
    }

    long size() {
        return size;
    }

    void append(byte[] bytes, int offset, int length) throws IOException {
        ByteBuffer rest = ByteBuffer.wrap(bytes, offset, length);
        while (rest.hasRemaining()) {
            size += channel().write(rest, size);
        }
    }

    /** Reads at least one byte from a position below the size. */
    int read(long position, byte[] bytes, int offset, int length) throws IOException {
        // The JDK copies through a native buffer of the size that is asked for, and keeps that buffer.
        return channel().read(ByteBuffer.wrap(bytes, offset, Math.min(length, 1 << 16)), position);
    }

    private FileChannel channel() throws IOException {
        if (channel == null) {
            channel = FileChannel.open(
                    Files.createTempFile(Files.createDirectories(folder), "import-", ".tmp"),
                    StandardOpenOption.READ,
                    StandardOpenOption.WRITE,
                    StandardOpenOption.DELETE_ON_CLOSE);
        }
        return channel;
    }

    @Override
    public void close() throws IOException {
        if (channel != null) {
            channel.close();
        }
    }
}
