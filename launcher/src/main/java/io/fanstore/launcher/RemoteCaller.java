package io.fanstore.launcher;

import io.fanstore.console.Caller;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** A client's streams and files, as a command in the host sees them. */
final class RemoteCaller implements Caller {

    private static final int BUFFER = 64 << 10;

    private final Wire wire;
    private final List<String> greeting;
    private final OutputStream out;
    private final OutputStream err;
    private final BlockingQueue<Frame> replies = new LinkedBlockingQueue<>();

    RemoteCaller(Wire wire, List<String> greeting) {
        this.wire = wire;
        this.greeting = greeting;
        this.out = new BufferedOutputStream(new Printed(Frame.OUT), BUFFER);
        this.err = new Printed(Frame.ERR);
    }

    /** Passes on the client's reply to a request for input. */
    void deliver(Frame reply) {
        replies.add(reply);
    }

    void flush() throws IOException {
        out.flush();
    }

    @Override
    public OutputStream out() {
        return out;
    }

    @Override
    public OutputStream err() {
        return err;
    }

    @Override
    public boolean outIsTerminal() {
        return Boolean.parseBoolean(greeting.get(1));
    }

    @Override
    public boolean errIsTerminal() {
        return Boolean.parseBoolean(greeting.get(2));
    }

    @Override
    public Path directory() {
        return Path.of(greeting.get(0));
    }

    @Override
    public Input open(String file) throws IOException {
        long size =
                Long.parseLong(ask(Frame.of(Frame.OPEN, List.of(file))).texts().get(0));
        return new Input(new Download(), size);
    }

    @Override
    public Output create(String file) throws IOException {
        ask(Frame.of(Frame.CREATE, List.of(file)));
        var stream = new BufferedOutputStream(new Upload(), BUFFER);
        return new Output() {
            @Override
            public OutputStream stream() {
                return stream;
            }

            @Override
            public void publish() throws IOException {
                stream.flush();
                ask(Frame.of(Frame.PUBLISH, List.of()));
            }

            /** The client discards an unfinished file by itself, since it must also do so when the host dies. */
            @Override
            public void close() {}
        };
    }

    @Override
    public List<String> files(String typed) throws IOException {
        return ask(Frame.of(Frame.LIST, List.of(typed))).texts();
    }

    /** Throws if the client goes away, so that a command never takes a part of its input for the whole. */
    private Frame ask(Frame request) throws IOException {
        wire.send(request);
        try {
            Frame reply = replies.take();
            if (reply.type() == Frame.FAILED) {
                throw new IOException(reply.texts().get(0));
            }
            return reply;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("cancelled");
        }
    }

    private final class Printed extends OutputStream {
        private final byte type;

        Printed(byte type) {
            this.type = type;
        }

        @Override
        public void write(int b) throws IOException {
            write(new byte[] {(byte) b}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            for (int at = offset; at < offset + length; at += BUFFER) {
                wire.send(new Frame(type, Arrays.copyOfRange(bytes, at, Math.min(at + BUFFER, offset + length))));
            }
        }
    }

    /** Waits for the client to take each piece, so that a full disk ends the command at once. */
    private final class Upload extends OutputStream {
        @Override
        public void write(int b) throws IOException {
            write(new byte[] {(byte) b}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            for (int at = offset; at < offset + length; at += BUFFER) {
                ask(new Frame(Frame.WRITE, Arrays.copyOfRange(bytes, at, Math.min(at + BUFFER, offset + length))));
            }
        }
    }

    private final class Download extends InputStream {
        private ByteBuffer chunk = ByteBuffer.allocate(0);
        private boolean ended;

        @Override
        public int read() throws IOException {
            return fill() ? chunk.get() & 0xFF : -1;
        }

        @Override
        public int read(byte[] bytes, int offset, int length) throws IOException {
            if (length > 0 && !fill()) {
                return -1;
            }
            int count = Math.min(length, chunk.remaining());
            chunk.get(bytes, offset, count);
            return count;
        }

        private boolean fill() throws IOException {
            if (!chunk.hasRemaining() && !ended) {
                chunk = ByteBuffer.wrap(ask(Frame.of(Frame.READ, List.of())).body());
                ended = !chunk.hasRemaining();
            }
            return !ended;
        }
    }
}
