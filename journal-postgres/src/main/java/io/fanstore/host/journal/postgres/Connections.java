package io.fanstore.host.journal.postgres;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.fanstore.sql.PostgresLogin;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.LongPredicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The open connections to the server. One that is in use for too long is cut, which even ends a blocked send. */
final class Connections implements AutoCloseable {
    private static final int MOST_IDLE = 12;
    private static final long NO_DEADLINE = Long.MIN_VALUE;

    private final Supplier<Location> location;
    private final BlockingDeque<Connection> idle = new LinkedBlockingDeque<>(MOST_IDLE);
    private final Map<Connection, Long> deadlines = new ConcurrentHashMap<>();
    private final ScheduledExecutorService watchdog = Executors.newSingleThreadScheduledExecutor(task -> {
        var thread = new Thread(task, "fanstore-journal-watchdog");
        thread.setDaemon(true);
        return thread;
    });

    private volatile @Nullable Location latestLogin;

    @SuppressWarnings("FutureReturnValueIgnored") // The task throws nothing, and ends with the executor.
    Connections(Supplier<Location> location) {
        this.location = location;
        watchdog.scheduleWithFixedDelay(
                () -> cutWhere(deadline -> deadline != NO_DEADLINE && System.nanoTime() - deadline > 0),
                250,
                250,
                MILLISECONDS);
    }

    /** Returns a connection, which is cut if it has not been given back within the limit. */
    Connection take(Optional<Duration> limit) throws SQLException {
        Connection connection = idle.pollFirst();
        if (connection == null) {
            Location now = location.get();
            latestLogin = now;
            // Short enough that a first server which does not answer leaves time for a second.
            connection = PostgresLogin.connect(now.address(), now.timeout().dividedBy(3));
            try {
                PostgresLogin.adaptToPooler(connection);
                connection.setNetworkTimeout(Runnable::run, 0);
            } catch (SQLException e) {
                disconnect(connection);
                throw e;
            }
        }
        deadlines.put(
                connection,
                limit.map(time -> System.nanoTime() + time.toNanos()).orElse(NO_DEADLINE));
        return connection;
    }

    /** Takes back a connection that is fit for further use. */
    void giveBack(Connection connection) {
        if (deadlines.remove(connection) == null || !idle.offerFirst(connection)) {
            disconnect(connection);
        }
        if (watchdog.isShutdown()) {
            closeIdle();
        }
    }

    /** Drops a connection that has failed, and tells whether that was because it was cut here. */
    boolean discard(Connection connection) {
        disconnect(connection);
        return deadlines.remove(connection) == null;
    }

    /** Drops the connections that would not notice by themselves that the server has gone. */
    void serverFailed() {
        closeIdle();
        cutWhere(deadline -> deadline == NO_DEADLINE);
    }

    /** Returns where the latest login was tried, if one has been. */
    Optional<Location> latestLogin() {
        return Optional.ofNullable(latestLogin);
    }

    boolean isClosed() {
        return watchdog.isShutdown();
    }

    @Override
    public void close() {
        watchdog.shutdownNow();
        closeIdle();
        cutWhere(deadline -> true);
        PostgresLogin.clearDriverCache();
    }

    private void cutWhere(LongPredicate isDue) {
        deadlines.forEach((connection, deadline) -> {
            if (isDue.test(deadline) && deadlines.remove(connection, deadline)) {
                try {
                    connection.abort(Runnable::run);
                } catch (SQLException alreadyBroken) {
                    // Its user gets a failure either way.
                }
            }
        });
    }

    private void closeIdle() {
        for (Connection connection = idle.poll(); connection != null; connection = idle.poll()) {
            disconnect(connection);
        }
    }

    private static void disconnect(Connection connection) {
        try {
            connection.close();
        } catch (SQLException alreadyBroken) {
            // The server ends the session by itself.
        }
    }
}
