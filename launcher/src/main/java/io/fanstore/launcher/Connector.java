package io.fanstore.launcher;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds the host of a home, or becomes it.
 *
 * <p>Of several processes that start at once, one gets the home's lock and serves the others. A process that finds that
 * host already stopping waits for the lock, and then starts a host of its own.
 */
final class Connector implements Closeable {

    private static final long RETRY_MILLIS = 20;
    private static final long TIMEOUT_SECONDS = 120;

    private final HomeFolder home;
    private final Stdio stdio;
    private volatile @Nullable Client client;
    private volatile boolean cancelled;
    private @Nullable OwnHost own;

    Connector(HomeFolder home, Stdio stdio) {
        this.home = home;
        this.stdio = stdio;
    }

    HomeFolder home() {
        return home;
    }

    /** Makes a request of the running host, or of one of the given kind that is started for it. */
    Client.Answer ask(Host.Kind kind, Frame request) throws IOException, InterruptedException {
        for (long since = System.nanoTime(); ; pause(since)) {
            if (client == null) {
                client = Client.connect(home, stdio);
            }
            if (client == null && !cancelled && startHost(kind)) {
                client = Client.connect(home, stdio);
            }
            if (cancelled) {
                throw new IOException("cancelled");
            }
            Client connected = client;
            Client.Answer answer = connected == null ? null : connected.ask(request);
            if (answer != null) {
                return answer;
            }
            hangUp();
        }
    }

    /** Runs a host until it is told to stop. */
    void serve() throws IOException, InterruptedException {
        for (long since = System.nanoTime(); !startHost(Host.Kind.SERVICE); pause(since)) {
            try (Client other = Client.connect(home, stdio)) {
                if (other != null && other.hostKind() != Host.Kind.COMMAND) {
                    throw new IOException("a host is already running on " + home.root() + ", in process "
                            + other.hostProcess() + ": stop it, or choose another home with --home");
                }
            }
        }
        Host host = requireNonNull(own).host();
        host.faultAtStart().ifPresent(stdio::say);
        stdio.println("Fanstore is ready on " + home.root());
        host.awaitClosed();
    }

    /** Stops the running host, and returns the exit status once it has. */
    int stop() throws IOException, InterruptedException {
        for (long since = System.nanoTime(); Files.exists(home.lock()); pause(since)) {
            try (Client running = Client.connect(home, stdio);
                    HomeLock free = running == null ? HomeLock.tryAcquire(home) : null) {
                Client.Answer answer = running == null ? null : running.ask(Frame.of(Frame.STOP, List.of()));
                if (answer != null) {
                    return answer.status();
                }
                if (free != null) {
                    break;
                }
            }
        }
        throw new IOException("no host is running on " + home.root());
    }

    /** Cancels the request under way, if there is one. Any thread may call this. */
    void hangUp() {
        Client connected = client;
        client = null;
        if (connected != null) {
            connected.close();
        }
    }

    @Override
    public void close() throws IOException {
        hangUp();
        if (own != null) {
            stdio.closeOut();
            own.finish();
        }
    }

    private void cancelAll() {
        cancelled = true;
        hangUp();
    }

    private boolean startHost(Host.Kind kind) throws IOException, InterruptedException {
        HomeLock lock = HomeLock.tryAcquire(home);
        if (lock != null) {
            boolean wasUnused = home.hasNoTraceOfStore();
            own = OwnHost.start(home, lock, kind, this::cancelAll);
            // A home that is set to use a shared journal gets none of its own, and its store is not new.
            if (wasUnused
                    && Files.exists(home.journal())
                    && own.host().faultAtStart().isEmpty()) {
                stdio.say("created a new, empty store in " + home.root());
            }
        }
        return lock != null;
    }

    private void pause(long since) throws IOException, InterruptedException {
        if (System.nanoTime() - since > SECONDS.toNanos(TIMEOUT_SECONDS)) {
            throw new IOException("a host holds " + home.root() + " and takes no commands: see " + home.log());
        }
        Thread.sleep(RETRY_MILLIS);
    }
}
