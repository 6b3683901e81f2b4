package io.fanstore.benchmarks;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;

/**
 * A small HTTP/1.1 client on one socket, for one thread at a time. It shares the processors with the host that it
 * measures, so it does no more than send a request, read the whole answer and check its status.
 */
final class KeptConnection implements Closeable {

    private static final String END_OF_HEAD = "\r\n\r\n";
    private static final String LENGTH = "\r\nContent-Length: ";

    private final SocketChannel socket;
    private final String headers;
    private final ByteBuffer answer = ByteBuffer.allocate(4096);

    KeptConnection(URI server, String token) throws IOException {
        socket = SocketChannel.open(new InetSocketAddress(server.getHost(), server.getPort()));
        headers = "Host: " + server.getAuthority() + "\r\nAuthorization: Bearer " + token;
    }

    /** Throws unless the record was created. */
    void create(String path, String json) throws IOException {
        String head = "PUT " + path + " HTTP/1.1\r\n" + headers + "\r\nContent-Type: application/json" + LENGTH
                + json.getBytes(UTF_8).length;
        exchange(head + END_OF_HEAD + json, "HTTP/1.1 201 ");
    }

    /** Throws unless the record was found. */
    void get(String path) throws IOException {
        exchange("GET " + path + " HTTP/1.1\r\n" + headers + END_OF_HEAD, "HTTP/1.1 200 ");
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }

    private void exchange(String request, String expectedStatus) throws IOException {
        socket.write(ByteBuffer.wrap(request.getBytes(UTF_8)));
        answer.clear();
        String received;
        do {
            if (socket.read(answer) <= 0) {
                throw new EOFException("the host hung up, or its answer is too long");
            }
            received = new String(answer.array(), 0, answer.position(), ISO_8859_1);
        } while (!isWhole(received));
        if (!received.startsWith(expectedStatus)) {
            throw new IOException("the host answered " + received);
        }
    }

    private static boolean isWhole(String received) throws IOException {
        int head = received.indexOf(END_OF_HEAD);
        if (head < 0) {
            return false;
        }
        int header = received.indexOf(LENGTH);
        if (header < 0) {
            throw new IOException("the host gave no length in " + received);
        }
        int digits = header + LENGTH.length();
        int length = Integer.parseInt(received, digits, received.indexOf('\r', digits), 10);
        return received.length() == head + END_OF_HEAD.length() + length;
    }
}
