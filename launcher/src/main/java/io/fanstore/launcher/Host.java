package io.fanstore.launcher;

import io.fanstore.console.Console;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;

/** A running host: the lock on its home, its log, its framework and its socket. */
public final class Host implements AutoCloseable {

    /** What a host was started for. */
    enum Kind {
        /** One command, after which it stops. */
        COMMAND,
        SHELL,
        SERVICE,
        /** An application, which alone may stop it. */
        EMBEDDED
    }

    private static final Duration GRACE = Duration.ofSeconds(3);
    private static final Duration UNLIMITED = Duration.ofDays(365);

    private final HomeLock lock;
    private final LogFile log;
    private final Felix felix;
    private final Optional<String> faultAtStart;
    private final Server server;
    private final CountDownLatch closed = new CountDownLatch(1);

    private Host(HomeFolder home, HomeLock lock, LogFile log, Felix felix, Kind kind)
            throws IOException, InterruptedException {
        this.lock = lock;
        this.log = log;
        this.felix = felix;
        this.faultAtStart = felix.service(Console.class)
                .orElseThrow(() -> new IOException("the host did not start: see " + home.log()))
                .awaitReady();
        this.server = new Server(home, kind, () -> felix.service(Console.class), this::close);
    }

    /**
     * Starts a host within an application. It leaves the standard streams and the rest of the logging alone.
     *
     * @throws IOException if another host has the home, or the home cannot be used
     */
    public static Host embed(Path home, Distribution distribution) throws IOException, InterruptedException {
        return embed(home, cache -> distribution);
    }

    /** Starts a host within an application, with bundles that must be unpacked first. */
    public static Host embed(Path home, Distribution.Source bundles) throws IOException, InterruptedException {
        var folder = new HomeFolder(home);
        HomeLock lock = HomeLock.tryAcquire(folder);
        if (lock == null) {
            throw new IOException(
                    "a host is already running on " + folder.root() + ": stop it, or choose another home");
        }
        return start(folder, lock, bundles, Kind.EMBEDDED);
    }

    /** Starts a host, which from then on owns the lock. If the start fails, the lock is released. */
    static Host start(HomeFolder home, HomeLock lock, Distribution.Source bundles, Kind kind)
            throws IOException, InterruptedException {
        LogFile log = null;
        Felix felix = null;
        try {
            log = new LogFile(home, kind != Kind.EMBEDDED);
            felix = new Felix(home, bundles.open(home.cache()), kind, log.logger());
            felix.start();
            var host = new Host(home, lock, log, felix, kind);
            host.server.start();
            felix.onStop(host::close);
            log.logger().info("started in process " + ProcessHandle.current().pid());
            host.faultAtStart.ifPresent(log.logger()::warning);
            return host;
        } catch (IOException | InterruptedException | RuntimeException | Error e) {
            try (lock;
                    LogFile opened = log;
                    Felix started = felix) {
                if (e instanceof IOException failure) {
                    throw HomeAccess.explain(home, failure);
                }
                throw e;
            }
        }
    }

    /** Returns a service of the framework, whose package the distribution must share. */
    public <S> Optional<S> service(Class<S> type) {
        return felix.service(type);
    }

    /** Returns why the store could be neither read nor written when the host started, if that was so. */
    Optional<String> faultAtStart() {
        return faultAtStart;
    }

    void awaitClosed() throws InterruptedException {
        closed.await();
    }

    /** Stops once all commands have ended and the back ends have caught up, however long that takes. */
    void finish() {
        settle(UNLIMITED);
        if (server.drain(UNLIMITED)) {
            settle(UNLIMITED);
        }
        stop(Duration.ZERO);
    }

    /** Stops in bounded time, after a moment for commands to end and for back ends to catch up. */
    @Override
    public void close() {
        stop(GRACE);
    }

    private synchronized void stop(Duration grace) {
        if (closed.getCount() == 0) {
            return;
        }
        // An interrupt would end each of the waits below at once, and leave the framework running.
        boolean interrupted = Thread.interrupted();
        try (server;
                lock;
                log;
                felix) {
            server.drain(grace);
            if (!grace.isZero()) {
                settle(grace);
            }
            log.logger().info("stopping");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            closed.countDown();
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private void settle(Duration timeout) {
        felix.service(Console.class).ifPresent(console -> console.settle(timeout));
    }
}
