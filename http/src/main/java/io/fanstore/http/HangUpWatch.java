package io.fanstore.http;

import io.fanstore.api.StorageException;
import java.io.IOException;
import java.net.SocketOption;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.NetworkChannel;
import java.time.Duration;
import java.util.Map;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.BufferUtil;
import org.eclipse.jetty.util.thread.Scheduler;
import org.jspecify.annotations.Nullable;

/**
 * Interrupts a waiting request once its client has gone. Jetty does not read a connection while its request is being
 * handled, and so would notice only when the answer is sent. This class reads the connection every few seconds instead.
 */
final class HangUpWatch {
    private static final Duration INTERVAL = Duration.ofSeconds(4);

    /** Makes the system notice, within 19 seconds, a client whose machine or network went down without a word. */
    private static final Map<String, Integer> KEEP_ALIVE =
            Map.of("TCP_KEEPIDLE", 10, "TCP_KEEPINTERVAL", 3, "TCP_KEEPCOUNT", 3);

    private static final int MAX_READS = 16;

    private enum State {
        WAITING,
        HUNG_UP,
        ENDED
    }

    private final Thread waiter = Thread.currentThread();
    private final Request request;
    private final Response response;
    private State state = State.WAITING;
    private Scheduler.@Nullable Task nextCheck;

    private HangUpWatch(Request request, Response response) {
        this.request = request;
        this.response = response;
    }

    /** Runs a wait on this thread. No interrupt from the watch outlasts the call. */
    static void during(Runnable wait, Request request, Response response) {
        var watch = new HangUpWatch(request, response);
        watch.scheduleCheck();
        try {
            wait.run();
        } catch (StorageException e) {
            throw watch.hasHungUp()
                    ? new StorageException("the wait was ended, because the client closed its side of the connection")
                    : e;
        } finally {
            watch.end();
        }
    }

    private synchronized void scheduleCheck() {
        nextCheck = request.getComponents().getScheduler().schedule(this::check, INTERVAL);
    }

    private synchronized void check() {
        if (state != State.WAITING) {
            return;
        }
        if (isConnected(request.getConnectionMetaData().getConnection().getEndPoint())) {
            scheduleCheck();
        } else {
            state = State.HUNG_UP;
            waiter.interrupt();
        }
    }

    private synchronized boolean hasHungUp() {
        return state == State.HUNG_UP;
    }

    private synchronized void end() {
        if (state == State.HUNG_UP) {
            Thread.interrupted();
        }
        state = State.ENDED;
        if (nextCheck != null) {
            nextCheck.cancel();
        }
    }

    private boolean isConnected(EndPoint connection) {
        try {
            // With TLS, the end point that decrypts wraps the one that has the socket.
            EndPoint network = connection instanceof EndPoint.Wrapper tls ? tls.unwrap() : connection;
            keepAlive((NetworkChannel) network.getTransport());
            ByteBuffer dropped = BufferUtil.allocate(8192);
            int count = connection.fill(dropped);
            for (int reads = 1; count > 0 && reads < MAX_READS; reads++) {
                // These bytes were a pipelined request. A client sends that again if the connection closes.
                response.getHeaders().put("Connection", "close");
                BufferUtil.clear(dropped);
                count = connection.fill(dropped);
            }
            return count >= 0;
        } catch (IOException e) {
            return false;
        }
    }

    /** The options are found by name, because not every system has them. */
    @SuppressWarnings("unchecked") // Each of the three takes an Integer.
    private static void keepAlive(NetworkChannel socket) throws IOException {
        if (socket.getOption(StandardSocketOptions.SO_KEEPALIVE)) {
            return;
        }
        for (SocketOption<?> option : socket.supportedOptions()) {
            Integer value = KEEP_ALIVE.get(option.name());
            if (value != null) {
                socket.setOption((SocketOption<Integer>) option, value);
            }
        }
        socket.setOption(StandardSocketOptions.SO_KEEPALIVE, true);
    }
}
