package io.fanstore.http;

import io.fanstore.api.Document;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Iterator;
import java.util.Optional;
import java.util.function.Consumer;
import org.eclipse.jetty.http.HttpField;
import org.eclipse.jetty.http.HttpVersion;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.io.EofException;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.IteratingCallback;

/**
 * One request on the wire, in three steps: its body is read, its answer is sent, and any of the body that was not needed
 * is dropped. No step holds a thread while it waits for the client, except for a {@link StreamedAnswer}.
 */
final class Exchange {
    private static final int MAX_BODY = Document.MAX_BYTES;

    /** Java copies each write to a native buffer of its size, and keeps that buffer, so writes are small. */
    private static final int SLICE = 1 << 16;

    /** The idle timeout misses a client that sends a byte now and then, so a whole transfer has a limit too. */
    private static final Duration TRANSFER_TIME = Duration.ofMinutes(2);

    /** How long the rest of a body that is too large is dropped, before the connection is closed. */
    private static final Duration TOO_LARGE_TIME = Duration.ofSeconds(5);

    private final Request request;
    private final Response response;
    private final Callback done;
    private final Budget.Share memory;

    /** Set while a client that sent {@code Expect: 100-continue} has not been asked for its body. */
    private boolean bodyWithheld;

    Exchange(Request request, Response response, Callback done, Budget.Share memory) {
        this.request = request;
        this.response = response;
        this.done = done;
        this.memory = memory;
        this.bodyWithheld = header("Expect").isPresent();
        // A connection is silent while its request waits. Reads and writes that stall still time out.
        request.addIdleTimeoutListener(timeout -> false);
    }

    /** See {@link Headers#get}. */
    Optional<String> header(String name) {
        String values = null;
        for (HttpField field : request.getHeaders()) {
            if (field.is(name)) {
                values = values == null ? field.getValue() : values + ", " + field.getValue();
            }
        }
        return Optional.ofNullable(values);
    }

    /** Reads the body and hands it on. If it is refused or never arrives, answers with the problem instead. */
    void receive(Consumer<ByteBuffer> then) {
        if (request.getLength() > MAX_BODY) {
            throw tooLarge();
        }
        if (!header("Content-Encoding").orElse("identity").equalsIgnoreCase("identity")) {
            throw new Problem(415, "send the body without Content-Encoding");
        }
        if (header("Content-Range").isPresent()) {
            throw new Problem(400, "a part of a body cannot be stored: send all of it, without Content-Range");
        }
        bodyWithheld = false;
        new Receiver(then).run();
    }

    /** Runs a wait, and interrupts it if the client hangs up or its token is removed. */
    void whileConnected(Runnable wait, Caller caller) {
        RevocationWatch.during(
                () -> HangUpWatch.during(wait, request, response),
                caller,
                request.getComponents().getScheduler());
    }

    /**
     * Counts an answer's memory, and returns what to send. If there is no room, a read gets 503. The answer to a write is
     * always sent, because the client could not ask for it again.
     */
    Reply reserve(Reply reply) {
        Reply needed = request.getMethod().equals("HEAD") || reply.status() == 304 ? reply.withoutBody() : reply;
        return memory.resize(needed.size()) || !request.getMethod().equals("GET")
                ? needed
                : tooBusy().reply();
    }

    /** Sends the answer and ends the exchange. Call it once. */
    void send(Reply wanted) {
        if (wanted.stream().isPresent()) {
            stream(wanted, wanted.stream().get());
            return;
        }
        Reply reply = reserve(wanted);
        reply.putHead(response);
        new Sender(reply.body().iterator(), reply.status()).iterate();
    }

    /** A failure after the first bytes cuts the connection, so that the client cannot take what it has for the whole. */
    private void stream(Reply reply, Reply.Stream body) {
        var answer = new StreamedAnswer(reply, response);
        try {
            if (request.getConnectionMetaData().getHttpVersion() != HttpVersion.HTTP_1_1) {
                throw new Problem(505, "this route needs HTTP/1.1, which can show that a download was cut off");
            }
            answer.send(request.getMethod().equals("HEAD") ? out -> {} : body);
        } catch (IOException | RuntimeException | Error e) {
            if (answer.hasBegun()) {
                memory.close();
                done.failed(e);
            } else {
                send(Problem.of(e).reply());
            }
            return;
        }
        memory.close();
        done.succeeded();
    }

    /** Many clients read no answer until they have sent their whole body. Closing at once would give them a broken pipe. */
    private void dropRestOfBody(long deadline) {
        while (deadline - System.nanoTime() > 0) {
            Content.Chunk chunk = request.read();
            if (chunk == null) {
                request.demand(() -> dropRestOfBody(deadline));
                return;
            }
            chunk.release();
            if (chunk.isLast() || Content.Chunk.isFailure(chunk)) {
                break;
            }
        }
        done.succeeded();
    }

    private static long deadlineIn(Duration time) {
        return System.nanoTime() + time.toNanos();
    }

    private static Problem tooLarge() {
        return new Problem(413, "a body is at most 16 MiB, and this one is larger").header("Connection", "close");
    }

    private static Problem tooBusy() {
        return Problem.busy("too many large bodies are under way");
    }

    private final class Receiver implements Runnable {
        private final Consumer<ByteBuffer> then;
        private final long deadline = deadlineIn(TRANSFER_TIME);
        private ByteBuffer body = ByteBuffer.allocate(1024);

        Receiver(Consumer<ByteBuffer> then) {
            this.then = then;
        }

        @Override
        public void run() {
            try {
                for (boolean last = false; !last; ) {
                    Content.Chunk chunk = request.read();
                    if (chunk == null) {
                        request.demand(this);
                        return;
                    }
                    last = chunk.isLast();
                    append(chunk);
                }
            } catch (RuntimeException | Error e) {
                send(Problem.of(e).reply());
                return;
            }
            then.accept(body.flip());
        }

        /** The buffer grows with what arrives, so that a client cannot take memory just by announcing a length. */
        private void append(Content.Chunk chunk) {
            try {
                if (Content.Chunk.isFailure(chunk) || System.nanoTime() - deadline > 0) {
                    throw new Problem(408, "the body did not arrive whole and in time").header("Connection", "close");
                }
                int needed = body.position() + chunk.remaining();
                if (needed > MAX_BODY) {
                    throw tooLarge();
                }
                if (needed > body.capacity()) {
                    int size = Math.min(MAX_BODY, Math.max(needed, 2 * body.capacity()));
                    if (!memory.resize(size)) {
                        throw tooBusy();
                    }
                    body = ByteBuffer.allocate(size).put(body.flip());
                }
                body.put(chunk.getByteBuffer());
            } finally {
                chunk.release();
            }
        }
    }

    private final class Sender extends IteratingCallback {
        private final long deadline = deadlineIn(TRANSFER_TIME);
        private final int status;
        private final Iterator<byte[]> parts;
        private ByteBuffer part = ByteBuffer.allocate(0);
        private boolean last;

        Sender(Iterator<byte[]> parts, int status) {
            this.parts = parts;
            this.status = status;
        }

        @Override
        protected Action process() throws EofException {
            if (last) {
                return Action.SUCCEEDED;
            }
            if (System.nanoTime() - deadline > 0) {
                throw new EofException("the client reads too slowly");
            }
            if (!part.hasRemaining() && parts.hasNext()) {
                part = ByteBuffer.wrap(parts.next());
            }
            ByteBuffer slice = part.slice(part.position(), Math.min(SLICE, part.remaining()));
            part.position(part.position() + slice.remaining());
            last = !part.hasRemaining() && !parts.hasNext();
            response.write(last, slice, this);
            return Action.SCHEDULED;
        }

        @Override
        protected void onCompleteSuccess() {
            memory.close();
            if (bodyWithheld || status == 408) {
                done.succeeded();
            } else {
                dropRestOfBody(deadlineIn(status == 413 ? TOO_LARGE_TIME : TRANSFER_TIME));
            }
        }

        @Override
        protected void onCompleteFailure(Throwable cause) {
            memory.close();
            done.failed(cause);
        }
    }
}
