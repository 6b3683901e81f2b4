package io.fanstore.launcher;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.fanstore.console.Console;
import java.io.IOException;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/** Accepts clients on the home's socket, and runs a {@link Conversation} for each. */
final class Server implements AutoCloseable {

    private static final long JOIN_MILLIS = 1000;

    private final HomeFolder home;
    private final Host.Kind kind;
    private final Supplier<Optional<Console>> console;
    private final Runnable stop;
    private final ServerSocketChannel socket;
    private final Thread acceptor = daemon("socket", this::accept);
    private final Map<Conversation, Thread> conversations = new ConcurrentHashMap<>();
    private int busy;
    private boolean draining;

    Server(HomeFolder home, Host.Kind kind, Supplier<Optional<Console>> console, Runnable stop) throws IOException {
        this.home = home;
        this.kind = kind;
        this.console = console;
        this.stop = stop;
        this.socket = Wire.listen(home.socket());
    }

    static Thread daemon(String name, Runnable work) {
        var thread = new Thread(work, "fanstore-" + name);
        thread.setDaemon(true);
        return thread;
    }

    void start() {
        acceptor.start();
    }

    Host.Kind kind() {
        return kind;
    }

    Optional<Console> console() {
        return console.get();
    }

    void stopHost() {
        stop.run();
    }

    /** Tells whether a request may begin. One that does must {@link #end}. */
    synchronized boolean begin() {
        busy += draining ? 0 : 1;
        return !draining;
    }

    synchronized void end() {
        busy--;
        notifyAll();
    }

    /** Refuses new requests, and waits for those under way. Returns whether there were any. */
    synchronized boolean drain(Duration timeout) {
        boolean wasBusy = busy > 0;
        try {
            if (!draining) {
                draining = true;
                socket.close();
                Files.deleteIfExists(home.socket());
            }
            long deadline = System.nanoTime() + timeout.toNanos();
            while (busy > 0 && deadline - System.nanoTime() > 0) {
                NANOSECONDS.timedWait(this, deadline - System.nanoTime());
            }
        } catch (IOException e) {
            // The next host replaces a socket that is left behind.
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return wasBusy;
    }

    /** Closes every connection. That tells a client that asked for the stop that it is complete. */
    @Override
    public void close() {
        drain(Duration.ZERO);
        try {
            acceptor.join(JOIN_MILLIS);
            conversations.keySet().forEach(Conversation::hangUp);
            for (Thread thread : conversations.values()) {
                if (!thread.equals(Thread.currentThread())) {
                    thread.join(JOIN_MILLIS);
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void accept() {
        while (socket.isOpen()) {
            try {
                var conversation = new Conversation(new Wire(socket.accept()), this);
                Thread thread = daemon("caller", () -> {
                    conversation.run();
                    conversations.remove(conversation);
                });
                conversations.put(conversation, thread);
                thread.start();
            } catch (IOException closedOrOutOfFiles) {
                LockSupport.parkNanos(socket.isOpen() ? MILLISECONDS.toNanos(100) : 0);
            }
        }
    }
}
