package io.fanstore.http;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Response;

/**
 * Sends a body of unknown length in chunks, and holds its thread while the client reads. The head goes out with the first
 * bytes, so a failure before those can still be answered with a problem.
 */
final class StreamedAnswer extends OutputStream {
    private static final int CHUNK = 1 << 16;

    private final Reply reply;
    private final Response response;
    private boolean begun;

    StreamedAnswer(Reply reply, Response response) {
        this.reply = reply;
        this.response = response;
    }

    /** Writes the whole body. The last chunk, which tells the client that it is complete, is sent only if that succeeds. */
    void send(Reply.Stream body) throws IOException {
        var chunks = new BufferedOutputStream(this, CHUNK);
        body.writeTo(chunks);
        chunks.flush();
        send(true, ByteBuffer.allocate(0));
    }

    boolean hasBegun() {
        return begun;
    }

    @Override
    public void write(int b) throws IOException {
        write(new byte[] {(byte) b}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        send(false, ByteBuffer.wrap(bytes, offset, length));
    }

    private void send(boolean last, ByteBuffer bytes) throws IOException {
        if (!begun) {
            begun = true;
            reply.putHead(response);
        }
        Content.Sink.write(response, last, bytes);
    }
}
