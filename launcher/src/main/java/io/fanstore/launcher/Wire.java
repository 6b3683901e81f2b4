package io.fanstore.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Frames over a Unix domain socket. One thread may receive while others send. */
final class Wire implements Closeable {

    private static final int HEADER = 1 + Integer.BYTES;
    private static final int MAX_BODY = 32 << 20;

    /** Every system accepts a socket's path of this many bytes. */
    private static final int MAX_PATH = 100;

    private final SocketChannel channel;

    Wire(SocketChannel channel) {
        this.channel = channel;
    }

    /** Returns null if no host is listening. */
    static @Nullable Wire connect(Path socket) throws IOException {
        if (!Files.exists(socket)) {
            return null;
        }
        try (var address = new Address(socket)) {
            return new Wire(SocketChannel.open(address.get()));
        } catch (SocketException leftBehind) {
            return null;
        }
    }

    static ServerSocketChannel listen(Path socket) throws IOException {
        Files.deleteIfExists(socket);
        ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
        try (var address = new Address(socket)) {
            server.bind(address.get(), 128);
            HomeFolder.restrict(socket, "rw-------");
            return server;
        } catch (IOException e) {
            server.close();
            throw new IOException("cannot listen on " + socket + ": " + e.getMessage(), e);
        }
    }

    synchronized void send(Frame frame) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(HEADER + frame.body().length);
        bytes.put(frame.type()).putInt(frame.body().length).put(frame.body()).flip();
        while (bytes.hasRemaining()) {
            channel.write(bytes);
        }
    }

    /** Returns null once the other side has gone, whether it hung up or died. */
    @Nullable
    Frame receive() {
        try {
            ByteBuffer header = read(HEADER);
            int length = header.getInt(1);
            return length < 0 || length > MAX_BODY
                    ? null
                    : new Frame(header.get(0), read(length).array());
        } catch (IOException gone) {
            return null;
        }
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            // The connection is not used again, so the failure does no harm.
        }
    }

    private ByteBuffer read(int length) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(length);
        while (bytes.hasRemaining()) {
            if (channel.read(bytes) < 0) {
                throw new EOFException();
            }
        }
        return bytes;
    }

    /** The address of a socket, by way of a short symbolic link if its own path is too long. */
    private static final class Address implements Closeable {
        private final Path socket;
        private final @Nullable Path link;

        Address(Path socket) throws IOException {
            this.socket = socket;
            if (socket.toString().getBytes(UTF_8).length <= MAX_PATH) {
                link = null;
            } else {
                Path folder = Files.createTempDirectory("fanstore");
                link = Files.createSymbolicLink(folder.resolve("run"), requireNonNull(socket.getParent()));
            }
        }

        UnixDomainSocketAddress get() {
            return UnixDomainSocketAddress.of(link == null ? socket : link.resolve(socket.getFileName()));
        }

        @Override
        public void close() throws IOException {
            if (link != null) {
                Files.delete(link);
                Files.delete(requireNonNull(link.getParent()));
            }
        }
    }
}
