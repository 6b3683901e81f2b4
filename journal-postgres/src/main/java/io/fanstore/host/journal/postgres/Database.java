package io.fanstore.host.journal.postgres;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.fanstore.api.OutcomeUnknownException;
import io.fanstore.api.StorageException;
import java.net.SocketTimeoutException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs statements in the journal's schema, each in one round trip and as a transaction of its own. Every statement must be
 * safe to run twice, because it is tried again through a lost connection or a failover, until the timeout.
 *
 * <p>Once the server has been away for that long, each statement gets a single try, so callers are told at once.
 */
final class Database implements AutoCloseable {
    /** What a statement does, which decides its time limit and what its failure means. */
    enum Use {
        READ,
        /** The poller's read. It is always tried, and only once. */
        POLL,
        WRITE,
        /** This and the next take longer the more there is to do. They are ended only when the server is seen to fail. */
        LARGE_READ,
        LARGE_WRITE
    }

    interface Reader<T> {
        T read(ResultSet rows) throws SQLException;
    }

    /** A time in which no statement has reached the server. It began at {@code since}, on {@link System#nanoTime}. */
    private record Outage(long since, Failure latest) {}

    private static final class TryFailed extends Exception {
        final transient Failure failure;

        TryFailed(Failure failure) {
            this.failure = failure;
        }
    }

    /** Comes before the cause in the message of an {@link OutcomeUnknownException}. */
    static final String UNKNOWN_BECAUSE = "the outcome is unknown, because ";

    private static final Duration BETWEEN_TRIES = Duration.ofMillis(50);

    /** Well above the time for which the server waits for a lock, so that it can say that the statement has not run. */
    private static final Duration SHORTEST_TRY = Duration.ofMillis(1500);

    private final Location first;
    private final Connections connections;

    /** Keeps many readers from using up the server's connections. Writes and the poller never wait behind them. */
    private final Semaphore readers = new Semaphore(8);

    private volatile String prefix = "";
    private volatile @Nullable Outage outage;

    /** The supplier is asked at each login, so a new password or server needs no restart. The schema stays as it first was. */
    Database(Supplier<Location> location) {
        this.first = location.get();
        this.connections = new Connections(location);
    }

    /** Returns the schema, at the address that was last used. */
    Location location() {
        return connections.latestLogin().map(first::atAddressOf).orElse(first);
    }

    /** Has each statement from now on fail unless the schema holds this store, in this state. */
    void expect(String store, String state) {
        if (!(store + state).matches("[0-9a-z]+")) {
            throw new StorageException(location() + " has an id or a state that Fanstore did not write");
        }
        prefix = "SELECT {s}.enter('" + store + "', '" + state + "'); ";
    }

    /** Returns why the server could not be reached at the latest try, unless it could. */
    Optional<String> outage() {
        return Optional.ofNullable(outage).map(now -> now.latest().explain(location()));
    }

    /** Returns the text that a function gives which checks the store itself, so that {@link #expect} would only cost time. */
    String callDirectly(Use use, String query, @Nullable Object... parameters) {
        return retried(use, query, rows -> rows.next() ? rows.getString(1) : "", parameters);
    }

    void write(String statement, @Nullable Object... parameters) {
        run(Use.WRITE, statement, rows -> rows, parameters);
    }

    <T> List<T> list(Use use, String query, Reader<T> eachRow, @Nullable Object... parameters) {
        return run(
                use,
                query,
                rows -> {
                    var values = new ArrayList<T>();
                    while (rows.next()) {
                        values.add(eachRow.read(rows));
                    }
                    return values;
                },
                parameters);
    }

    <T> Optional<T> first(Use use, String query, Reader<T> row, @Nullable Object... parameters) {
        return list(use, query, row, parameters).stream().findFirst();
    }

    /**
     * Runs a statement, or several as one transaction, and reads the last rows that they give.
     *
     * @throws OutcomeUnknownException if a write may have been committed
     */
    <T> T run(Use use, String statement, Reader<T> reader, @Nullable Object... parameters) {
        return retried(use, prefix + statement, reader, parameters);
    }

    @Override
    public void close() {
        connections.close();
    }

    private <T> T retried(Use use, String statement, Reader<T> reader, @Nullable Object[] parameters) {
        boolean isWrite = use == Use.WRITE || use == Use.LARGE_WRITE;
        boolean isLarge = use == Use.LARGE_READ || use == Use.LARGE_WRITE;
        long timeout = first.timeout().toNanos();
        long start = System.nanoTime();
        boolean mayHaveCommitted = false;
        boolean interrupted = false;
        try {
            while (true) {
                long left = timeout - (System.nanoTime() - start);
                // Half of the time, so that a connection which has gone silent leaves time for another.
                Duration limit = Duration.ofNanos(Math.max(SHORTEST_TRY.toNanos(), Math.min(left, timeout / 2)));
                Failure failure;
                try {
                    return tryOnce(use, isLarge ? Optional.empty() : Optional.of(limit), statement, reader, parameters);
                } catch (TryFailed e) {
                    failure = e.failure;
                }
                if (failure.kind() == Failure.Kind.BLOCKED
                        ? isLargeWriteRunning()
                        : isLarge && !mayHaveCommitted && failure.mayHaveCommitted()) {
                    // The time that a large statement has spent at work, or another has waited for one, does not count.
                    start = System.nanoTime();
                }
                mayHaveCommitted |= failure.mayHaveCommitted();
                interrupted |= Thread.interrupted();
                boolean mustKnow = isWrite && mayHaveCommitted;
                boolean isTimeUp = System.nanoTime() - start >= timeout;
                if (isTimeUp && failure.kind() == Failure.Kind.BLOCKED) {
                    // Commits do not end, as when a synchronous standby is missing. A large one has no other limit.
                    connections.serverFailed();
                }
                if (use == Use.POLL
                        || failure.kind() == Failure.Kind.REFUSED
                        || connections.isClosed()
                        || isTimeUp
                        || (!mustKnow && (interrupted || isLongOutage()))) {
                    throw mustKnow
                            ? new OutcomeUnknownException(
                                    UNKNOWN_BECAUSE + failure.explain(location()), failure.cause())
                            : new StorageException(failure.explain(location()), failure.cause());
                }
                LockSupport.parkNanos(BETWEEN_TRIES.toNanos());
            }
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private <T> T tryOnce(
            Use use, Optional<Duration> limit, String statement, Reader<T> reader, @Nullable Object[] parameters)
            throws TryFailed {
        if (connections.isClosed()) {
            throw new TryFailed(new Failure(Failure.Kind.REFUSED, new SQLException("the store is closed")));
        }
        Outage known = outage;
        if (use != Use.POLL && known != null && known.latest().wasSlow() && isLongOutage()) {
            // Even one try would take seconds. The poller finds out when the server is back.
            throw new TryFailed(
                    new Failure(Failure.Kind.UNREACHABLE, new SQLException("", new SocketTimeoutException())));
        }
        if (use == Use.READ && !takeTurnToRead()) {
            throw new TryFailed(
                    new Failure(Failure.Kind.UNREACHABLE, new SQLException("", new SocketTimeoutException())));
        }
        try {
            T result = execute(limit, first.qualify(statement), reader, parameters);
            outage = null;
            return result;
        } catch (TryFailed e) {
            if (e.failure.isOutage()) {
                noteOutage(e.failure);
                connections.serverFailed();
            }
            throw e;
        } finally {
            if (use == Use.READ) {
                readers.release();
            }
        }
    }

    private <T> T execute(Optional<Duration> limit, String sql, Reader<T> reader, @Nullable Object[] parameters)
            throws TryFailed {
        Connection connection;
        try {
            connection = connections.take(limit);
        } catch (SQLException e) {
            throw new TryFailed(Failure.ofLogin(e));
        }
        T result;
        try (PreparedStatement statement = connection.prepareStatement(sql)) {
            for (int i = 0; i < parameters.length; i++) {
                statement.setObject(i + 1, parameters[i]);
            }
            result = reader.read(lastRows(statement));
        } catch (SQLException e) {
            throw new TryFailed(Failure.ofStatement(e, connections.discard(connection)));
        } catch (RuntimeException | Error e) {
            connections.discard(connection);
            throw e;
        }
        connections.giveBack(connection);
        return result;
    }

    private static ResultSet lastRows(PreparedStatement statement) throws SQLException {
        ResultSet last = null;
        for (boolean isRows = statement.execute();
                isRows || statement.getUpdateCount() >= 0;
                isRows = statement.getMoreResults(Statement.KEEP_CURRENT_RESULT)) {
            last = isRows ? statement.getResultSet() : last;
        }
        return requireNonNull(last);
    }

    private boolean takeTurnToRead() {
        boolean interrupted = Thread.interrupted();
        try {
            return readers.tryAcquire(first.timeout().toNanos() / 2, NANOSECONDS);
        } catch (InterruptedException e) {
            interrupted = true;
            return false;
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private synchronized void noteOutage(Failure failure) {
        Outage known = outage;
        outage = new Outage(known == null ? System.nanoTime() : known.since(), failure);
    }

    /** Before the store has been found, there is no failover to wait out. */
    private boolean isLongOutage() {
        Outage known = outage;
        return known != null
                && (prefix.isEmpty()
                        || System.nanoTime() - known.since() >= first.timeout().toNanos());
    }

    private boolean isLargeWriteRunning() {
        try {
            return first(Use.POLL, "SELECT {s}.is_large_write_running()", row -> row.getBoolean(1))
                    .orElseThrow();
        } catch (StorageException notKnown) {
            return false;
        }
    }
}
