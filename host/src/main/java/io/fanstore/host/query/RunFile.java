package io.fanstore.host.query;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.StorageException;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The scratch file of a {@link Sorter}. It is gone once it is closed, is collected as garbage, or the process ends.
 *
 * <p>Each place is its value and its key, each with a length of two bytes before it.
 */
final class RunFile implements AutoCloseable {
    private final Path folder;
    private final FileChannel channel;

    RunFile(Path folder) {
        this.folder = folder;
        try {
            this.channel = FileChannel.open(
                    Files.createTempFile(Files.createDirectories(folder), "sort-", ".tmp"),
                    StandardOpenOption.READ,
                    StandardOpenOption.WRITE,
                    StandardOpenOption.DELETE_ON_CLOSE);
        } catch (IOException e) {
            throw failed(e);
        }
    }

    /** Writes a run, and returns what reads it back. */
    Source<Place> append(List<Place> run) {
        try {
            long start = channel.position();
            var out = new DataOutputStream(new BufferedOutputStream(Channels.newOutputStream(channel)));
            for (Place place : run) {
                write(place.value, out);
                write(place.key.getBytes(UTF_8), out);
            }
            out.flush();
            return new Run(start, run.size());
        } catch (IOException e) {
            throw failed(e);
        }
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            // Nothing in it is needed any more.
        }
    }

    private static void write(byte[] bytes, DataOutputStream out) throws IOException {
        out.writeShort(bytes.length);
        out.write(bytes);
    }

    private StorageException failed(IOException e) {
        return Thread.currentThread().isInterrupted()
                ? new StorageException("cancelled", e)
                : new StorageException(
                        "a large sort needs room in %s: free some, or give a limit (%s)".formatted(folder, e), e);
    }

    private final class Run implements Source<Place> {
        private final ByteBuffer buffer = ByteBuffer.allocate(8192).limit(0);
        private long offset;
        private int left;

        Run(long offset, int size) {
            this.offset = offset;
            this.left = size;
        }

        @Override
        public @Nullable Place next() {
            if (left == 0) {
                return null;
            }
            left--;
            try {
                return new Place(read(), new String(read(), UTF_8));
            } catch (IOException e) {
                throw failed(e);
            }
        }

        private byte[] read() throws IOException {
            fill(Short.BYTES);
            var bytes = new byte[buffer.getShort()];
            fill(bytes.length);
            buffer.get(bytes);
            return bytes;
        }

        private void fill(int needed) throws IOException {
            while (buffer.remaining() < needed) {
                int read = channel.read(buffer.compact(), offset);
                if (read < 0) {
                    throw new IOException("the scratch file was cut short");
                }
                offset += read;
                buffer.flip();
            }
        }
    }
}
