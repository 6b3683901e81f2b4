package io.fanstore.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;

/** Passes connections on to a port on loopback, and on demand goes silent, as a network does when a cable is pulled. */
public final class Relay implements AutoCloseable {

    private final ServerSocket listener = new ServerSocket(0, 100, InetAddress.getLoopbackAddress());
    private final List<Socket> sockets = new CopyOnWriteArrayList<>();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final AtomicReference<String> cutAfter = new AtomicReference<>();
    private final AtomicReference<String> delayed = new AtomicReference<>();
    private final CompletableFuture<Void> delayEnded = new CompletableFuture<>();
    private final Set<Socket> doomed = ConcurrentHashMap.newKeySet();
    private final AtomicInteger cuts = new AtomicInteger();
    private volatile long bytesLeft = Long.MAX_VALUE;

    private volatile int target;

    public Relay(int target) throws IOException {
        this.target = target;
        threads.execute(() -> {
            try {
                while (true) {
                    Socket client = listener.accept();
                    connect(client);
                }
            } catch (IOException closed) {
                // The test is over.
            }
        });
    }

    /** Cuts every connection, and passes new ones on to another port. */
    public void switchTo(int port) throws IOException {
        target = port;
        for (Socket socket : sockets) {
            socket.close();
        }
    }

    /** Returns the URL of the database {@code store}, if the other end is PostgreSQL. */
    public String url() {
        return "jdbc:postgresql://127.0.0.1:" + port() + "/store";
    }

    private void connect(Socket client) throws IOException {
        try {
            var server = new Socket(InetAddress.getLoopbackAddress(), target);
            client.setTcpNoDelay(true);
            server.setTcpNoDelay(true);
            sockets.removeIf(Socket::isClosed);
            sockets.addAll(List.of(client, server));
            threads.execute(() -> pass(client, server));
            threads.execute(() -> pass(server, client));
        } catch (SocketException refused) {
            client.close();
        }
    }

    public int port() {
        return listener.getLocalPort();
    }

    /** Stops passing on a direction of a connection, once that has carried so many bytes in all. */
    public void silenceAfter(long bytes) {
        bytesLeft = bytes;
    }

    /**
     * Cuts the next connection on which a client sends some text: the server gets the message, and the connection is closed
     * when the server's answer comes, in place of passing that on.
     */
    public void cutBeforeAnswerTo(String text) {
        cutAfter.set(text);
    }

    /**
     * Holds back the next message in which a client sends some text, and closes the client's end of that connection. The
     * server gets the message only at {@link #deliverLate}.
     */
    public void delay(String text) {
        delayed.set(text);
    }

    /** Passes on the message that was held back, and returns once the server has answered it. */
    public void deliverLate() {
        int before = cuts();
        delayEnded.complete(null);
        await().until(() -> cuts() > before);
    }

    /** Returns how many answers have been withheld in that way. */
    public int cuts() {
        return cuts.get();
    }

    private void pass(Socket from, Socket to) {
        var buffer = new byte[8192];
        try {
            long total = 0;
            for (int n; (n = from.getInputStream().read(buffer)) > 0 && (total += n) <= bytesLeft; ) {
                if (doomed.remove(from)) {
                    cuts.incrementAndGet();
                    break;
                }
                if (from.getLocalPort() == port() && takeIfSent(cutAfter, buffer, n)) {
                    doomed.add(to);
                } else if (from.getLocalPort() == port() && takeIfSent(delayed, buffer, n)) {
                    from.close();
                    delayEnded.join();
                    doomed.add(to);
                    to.getOutputStream().write(buffer, 0, n);
                    return;
                }
                to.getOutputStream().write(buffer, 0, n);
            }
            if (total <= bytesLeft) {
                to.close();
            }
        } catch (IOException closed) {
            closeQuietly(to);
        }
    }

    private static boolean takeIfSent(AtomicReference<String> wanted, byte[] message, int length) {
        String text = wanted.get();
        return text != null
                && new String(message, 0, length, ISO_8859_1).contains(text)
                && wanted.getAndSet(null) != null;
    }

    private static void closeQuietly(Socket socket) {
        try {
            socket.close();
        } catch (IOException alreadyBroken) {
            // Its other end notices either way.
        }
    }

    @Override
    public void close() throws IOException {
        listener.close();
        for (Socket socket : sockets) {
            socket.close();
        }
        delayEnded.complete(null);
        threads.shutdown();
    }
}
