package io.fanstore.host.journal.sqlite;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;

/**
 * The connections that read. Any thread may call it.
 *
 * <p>Beginning and ending a transaction takes a sixth of a short read's time. So while nobody writes, a connection keeps its
 * transaction from one short read to the next. A write ends all of those, since they would miss it and keep the log from being
 * shortened.
 */
final class Readers {

    private static final int MOST = Math.max(8, 2 * Runtime.getRuntime().availableProcessors());

    /** One connection, which belongs to whoever has taken it out of {@link #idle}. */
    private static final class Reader {

        private final Sql sql;

        private long counterAtLastRead = -1;
        private volatile boolean inTransaction;

        Reader(Sql sql) {
            this.sql = sql;
        }
    }

    private final Path file;
    private final Deque<Reader> idle = new ConcurrentLinkedDeque<>();
    private final Semaphore permits = new Semaphore(MOST);

    /** Rises when a write begins and when it ends, so it is odd during one. */
    private final AtomicLong writeCounter = new AtomicLong();

    Readers(Path file) {
        this.file = file;
    }

    /**
     * Does work on a connection. It returns nothing if a new one was needed and {@code mayOpen} said no.
     *
     * @param isShort whether the work is only a query or two, so that it may share a transaction
     */
    <T> Optional<T> read(boolean isShort, BooleanSupplier mayOpen, Database.Work<T> work) throws SQLException {
        permits.acquireUninterruptibly();
        try {
            Reader reader = idle.poll();
            if (reader == null && !mayOpen.getAsBoolean()) {
                return Optional.empty();
            }
            return Optional.of(read(reader != null ? reader : new Reader(new Sql(file)), isShort, work));
        } finally {
            permits.release();
        }
    }

    void writeBegins() {
        writeCounter.incrementAndGet();
        endIdleTransactions();
    }

    void writeEnded() {
        writeCounter.incrementAndGet();
    }

    /** Waits for the reads that are under way, and closes every connection. */
    void close() throws SQLException {
        permits.acquireUninterruptibly(MOST);
        try {
            for (Reader reader = idle.poll(); reader != null; reader = idle.poll()) {
                reader.sql.close();
            }
        } finally {
            permits.release(MOST);
        }
    }

    private <T> T read(Reader reader, boolean isShort, Database.Work<T> work) throws SQLException {
        long now = writeCounter.get();
        try {
            boolean isQuiet = reader.counterAtLastRead == now && now % 2 == 0;
            reader.counterAtLastRead = now;
            if (!isShort || !isQuiet) {
                endTransaction(reader);
            } else if (!reader.inTransaction) {
                reader.sql.update("BEGIN");
                reader.inTransaction = true;
            }
            return work.in(reader.sql);
        } catch (SQLException e) {
            // A transaction that has met damage or a failing disk may go on failing.
            endTransaction(reader);
            throw e;
        } finally {
            boolean inTransaction = reader.inTransaction;
            idle.push(reader);
            // A write that began meanwhile could not reach this connection.
            if (inTransaction && writeCounter.get() != now) {
                endIdleTransactions();
            }
        }
    }

    private void endIdleTransactions() {
        for (Reader reader : List.copyOf(idle)) {
            if (reader.inTransaction && idle.remove(reader)) {
                endTransaction(reader);
                idle.push(reader);
            }
        }
    }

    private static void endTransaction(Reader reader) {
        if (reader.inTransaction) {
            reader.inTransaction = false;
            try {
                reader.sql.update("ROLLBACK");
            } catch (SQLException e) {
                // SQLite has ended it already, as it does after some failures.
            }
        }
    }
}
