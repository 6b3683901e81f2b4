package io.fanstore.backend.jdbc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.fanstore.api.backend.RecordRefusedException;
import io.fanstore.sql.PostgresAddress;
import io.fanstore.sql.PostgresLogin;
import io.fanstore.sql.Sql;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The back end's one session with a PostgreSQL server. It holds an advisory lock for the table, which keeps out a second
 * writer. After a failure the session is dropped, and the next call opens another.
 *
 * <p>A pooler such as PgBouncer gives each transaction another session. Behind one, the lock is taken for each transaction.
 */
final class PostgresSession {

    /** The first version that has the setting jit. */
    private static final int LEAST_VERSION = 11;

    private static final String LOCK_HOLDERS = " FROM pg_locks JOIN pg_stat_activity USING (pid)"
            + " WHERE locktype = 'advisory' AND granted AND datname = current_database()"
            + " AND objsubid = 1 AND ((classid::bigint << 32) | objid::bigint) = ?";

    private static final String LOCK_NOT_AVAILABLE = "55P03";

    /** The session ended before the commit was sent, so the transaction had no effect and may be run again. */
    private static final class SessionLostException extends IOException {
        SessionLostException(IOException failure) {
            super(failure.getMessage(), failure.getCause());
        }
    }

    private final PostgresAddress address;
    private final TableName table;
    private final Duration timeout;

    /** Ends a call that takes too long. The driver's own time limit covers reading, but a write can block too. */
    private final ScheduledThreadPoolExecutor watchdog = new ScheduledThreadPoolExecutor(1, task -> {
        var thread = new Thread(task, "fanstore-jdbc-watchdog");
        thread.setDaemon(true);
        return thread;
    });

    /** The connection between calls. A call takes it out, so that {@link #close} does not close it under the call. */
    private final AtomicReference<@Nullable Connection> idle = new AtomicReference<>();

    private String schema = "";
    private boolean isPooled;

    /** The server's process for the last session that had the lock. */
    private String serverProcess = "";

    PostgresSession(PostgresAddress address, TableName table, Duration timeout) {
        this.address = address;
        this.table = table;
        this.timeout = timeout;
        watchdog.setRemoveOnCancelPolicy(true);
    }

    /** Returns the schema in which the table is locked. It is known once a transaction has begun. */
    String schema() {
        return schema;
    }

    /** Commits all that the work does, or none of it. */
    <T> T transaction(Database.Work<T> work) throws IOException {
        Connection reused = idle.getAndSet(null);
        if (reused != null) {
            try {
                return transaction(reused, sql -> begun(sql, work));
            } catch (SessionLostException e) {
                // A restart, an administrator or a limit on idle time ended the session. A new one gets one try.
            }
        }
        Connection fresh;
        try {
            fresh = PostgresLogin.connect(address, timeout);
        } catch (SQLException e) {
            throw explained(e);
        }
        return transaction(fresh, sql -> {
            prepare(sql);
            return begun(sql, work);
        });
    }

    private <T> T transaction(Connection connection, Database.Work<T> work) throws IOException {
        var expired = new AtomicBoolean();
        Future<?> deadline = null;
        boolean committing = false;
        boolean reusable = false;
        try {
            deadline = watchdog.schedule(
                    () -> {
                        expired.set(true);
                        connection.abort(Runnable::run);
                        return null;
                    },
                    timeout.toMillis(),
                    MILLISECONDS);
            T result = work.in(new Sql(connection));
            committing = true;
            connection.commit();
            reusable = true;
            return result;
        } catch (RejectedExecutionException e) {
            throw new IOException("the connection to " + this + " is closed", e);
        } catch (RecordRefusedException e) {
            reusable = rollBack(connection);
            throw e;
        } catch (SQLException e) {
            SQLException reason = Sql.reason(e);
            if (expired.get() || reason.getCause() instanceof SocketTimeoutException) {
                throw timedOut(reason);
            }
            reusable = Postgres.isRecordsFault(e) && rollBack(connection);
            boolean lost = String.valueOf(reason.getSQLState()).matches("08...|57P..");
            throw lost && !committing ? new SessionLostException(explained(e)) : explained(e);
        } finally {
            if (deadline != null && deadline.cancel(false) && reusable) {
                idle.set(connection);
            } else {
                disconnect(connection);
            }
            if (watchdog.isShutdown()) {
                close();
            }
        }
    }

    private void prepare(Sql sql) throws SQLException, IOException {
        int version = sql.connection().getMetaData().getDatabaseMajorVersion();
        if (version < LEAST_VERSION) {
            throw new IOException(
                    "%s is PostgreSQL %d, and this back end needs %d or later".formatted(this, version, LEAST_VERSION));
        }
        String encoding = sql.text("SHOW server_encoding").orElse("");
        if (!encoding.equals("UTF8")) {
            throw new IOException("%s is in %s, which cannot hold all text: use a database created with ENCODING 'UTF8'"
                    .formatted(this, encoding));
        }
        schema = table.schema().isEmpty() ? sql.text("SELECT current_schema()").orElse("") : table.schema();
        if (schema.isEmpty()) {
            throw new IOException(this + " has no schema on the search path that this role may use:"
                    + " create one, or set table to SCHEMA.TABLE");
        }
        isPooled = PostgresLogin.adaptToPooler(sql.connection());
        if (!isPooled) {
            lock(sql);
            // The server must notice a host that has vanished, or its lock would keep out the next session for hours.
            sql.run("SET tcp_keepalives_idle = 30; SET tcp_keepalives_interval = 10; SET tcp_keepalives_count = 3");
        }
        sql.connection().setAutoCommit(false);
    }

    private <T> T begun(Sql sql, Database.Work<T> work) throws SQLException, IOException {
        // A table that is being filled has no statistics yet, and the planner would then sort it whole for each page.
        // The server gives up on a locked table before the watchdog does, because the server's error says why.
        sql.run("""
                SET TRANSACTION ISOLATION LEVEL REPEATABLE READ;
                SET LOCAL enable_sort = off; SET LOCAL enable_seqscan = off; SET LOCAL jit = off;
                SET LOCAL lock_timeout = %d; SET LOCAL statement_timeout = %d;
                SET LOCAL idle_in_transaction_session_timeout = %2$d""".formatted(timeout.toMillis() / 2, timeout.toMillis() * 2));
        if (isPooled
                && sql.text("SELECT 1 WHERE pg_try_advisory_xact_lock(?)", lockKey())
                        .isEmpty()) {
            throw new IOException(table + " in " + this + " " + whyLocked(sql, lockKey()));
        }
        return work.in(sql);
    }

    /** Ends the session that has the lock, if the latest term in a table of terms is below ours. That one may be paused. */
    void evictEarlierHolder(TableName terms, String store, long term) throws IOException {
        try (Connection connection = PostgresLogin.connect(address, timeout)) {
            new Sql(connection)
                    .run(
                            "SELECT pg_terminate_backend(pid)" + LOCK_HOLDERS + " AND EXISTS (SELECT FROM "
                                    + terms.sql(schema) + " WHERE store = ? AND term < ?)",
                            lockKey(),
                            store,
                            term);
        } catch (SQLException e) {
            throw explained(e);
        }
    }

    private long lockKey() {
        return UUID.nameUUIDFromBytes(("fanstore " + schema + "." + table.table()).getBytes(UTF_8))
                .getMostSignificantBits();
    }

    private void lock(Sql sql) throws SQLException, IOException {
        long key = lockKey();
        try {
            // A session that has just been closed takes a moment to end.
            sql.run("SET lock_timeout = 500");
            serverProcess = sql.text("SELECT pg_backend_pid(), pg_advisory_lock(?)", key)
                    .orElse("");
        } catch (SQLException e) {
            if (LOCK_NOT_AVAILABLE.equals(e.getSQLState())) {
                throw new IOException(table + " in " + this + " " + whyLocked(sql, key), e);
            }
            throw e;
        }
    }

    /** The holder of the lock may be a session that was given up, and that the server has not yet ended. */
    private String whyLocked(Sql sql, long key) throws SQLException {
        record Holder(String process, boolean waitsForStandby) {}
        List<Holder> holders = sql.list(
                "SELECT pid, wait_event = 'SyncRep'" + LOCK_HOLDERS,
                row -> new Holder(row.getString(1), row.getBoolean(2)),
                key);
        for (Holder holder : holders) {
            if (holder.waitsForStandby()) {
                return "has a commit that waits for a synchronous standby:"
                        + " start the standby, or change the server's synchronous_standby_names";
            }
            if (holder.process().equals(serverProcess)) {
                return "is locked by an earlier session of this back end: wait until the server ends it,"
                        + " or run SELECT pg_terminate_backend(" + serverProcess + ")";
            }
        }
        return "is in use by another back end: give this one a table of its own";
    }

    /** Does not wait for a call that is under way. That call keeps its time limit, and closes the connection itself. */
    void close() {
        watchdog.shutdown();
        disconnect(idle.getAndSet(null));
        PostgresLogin.clearDriverCache();
    }

    @Override
    public String toString() {
        return address.url();
    }

    private static boolean rollBack(Connection connection) {
        try {
            connection.rollback();
            return true;
        } catch (SQLException broken) {
            return false;
        }
    }

    private static void disconnect(@Nullable Connection connection) {
        try {
            if (connection != null) {
                connection.close();
            }
        } catch (SQLException alreadyBroken) {
            // The server rolls back whatever the session had not committed.
        }
    }

    private IOException explained(SQLException failure) {
        SQLException e = Sql.reason(failure);
        if (e.getCause() instanceof SocketTimeoutException) {
            return timedOut(e);
        }
        String reason = e.getCause() instanceof UnknownHostException unknown
                ? "there is no host named " + unknown.getMessage()
                : String.valueOf(e.getMessage()).lines().findFirst().orElse("");
        return new IOException(this + ": " + reason, e);
    }

    private IOException timedOut(SQLException cause) {
        return new IOException(
                "%s did not answer within %d s: check the server, or raise the setting timeout"
                        .formatted(this, timeout.toSeconds()),
                cause);
    }
}
