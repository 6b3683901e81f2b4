package io.fanstore.host.journal.sqlite;

import io.fanstore.api.StorageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.sql.SQLException;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.ReentrantLock;

/** The journal's file, open: one connection that writes, and a pool that reads. */
final class Database implements AutoCloseable {

    interface Work<T> {
        T in(Sql sql) throws SQLException;
    }

    interface Update {
        void in(Sql sql) throws SQLException;
    }

    private static final int MAX_READERS = Math.max(8, 2 * Runtime.getRuntime().availableProcessors());

    private final Path file;
    private final Optional<Object> identity;
    private final Sql writer;
    private final ReentrantLock writeLock = new ReentrantLock(true);
    private final Deque<Sql> idleReaders = new ConcurrentLinkedDeque<>();
    private final Semaphore readers = new Semaphore(MAX_READERS);
    private volatile boolean closed;

    private Database(Path file, Sql writer) {
        this.file = file;
        this.identity = identityOf(file);
        this.writer = writer;
    }

    /** Opens a journal, or creates it. */
    static Database open(Path file) {
        Database database = openUnchecked(file);
        try {
            database.exclusively(sql -> {
                boolean isNew = Schema.check(sql, file);
                sql.script(Schema.WRITER_SETTINGS);
                if (isNew) {
                    database.update(Schema::create);
                }
                return database;
            });
            return database;
        } catch (RuntimeException e) {
            database.close();
            throw e;
        }
    }

    /** Opens a file without reading any of it. */
    static Database openUnchecked(Path file) {
        try {
            return new Database(file, new Sql(file));
        } catch (SQLException e) {
            throw Failures.explained(file, e);
        }
    }

    static Path logOf(Path file) {
        return file.resolveSibling(file.getFileName() + "-wal");
    }

    Path file() {
        return file;
    }

    <T> T read(Work<T> work) {
        readers.acquireUninterruptibly();
        try {
            checkOpen();
            Sql sql = idleReaders.poll();
            if (sql == null && isInPlace()) {
                sql = new Sql(file);
            }
            if (sql != null) {
                try {
                    return work.in(sql);
                } finally {
                    idleReaders.push(sql);
                }
            }
        } catch (SQLException e) {
            throw Failures.explained(file, e);
        } finally {
            readers.release();
        }
        // A deleted file cannot be opened again, but the writer still has it open.
        return exclusively(work);
    }

    /** Does work in one transaction, and returns once that is on disk. */
    <T> T write(Work<T> work) {
        return exclusively(sql -> {
            sql.update("BEGIN IMMEDIATE");
            try {
                T result = work.in(sql);
                checkInPlace();
                sql.update("COMMIT");
                return result;
            } catch (SQLException | RuntimeException | Error e) {
                try {
                    sql.update("ROLLBACK");
                } catch (SQLException rolledBackAlready) {
                    e.addSuppressed(rolledBackAlready);
                }
                throw e;
            }
        });
    }

    void update(Update update) {
        write(sql -> {
            update.in(sql);
            return sql;
        });
    }

    /** Keeps other writers out for work that reaches beyond one transaction. */
    <T> T exclusively(Work<T> work) {
        writeLock.lock();
        try {
            checkOpen();
            return work.in(writer);
        } catch (SQLException e) {
            throw Failures.explained(file, e);
        } finally {
            writeLock.unlock();
        }
    }

    @Override
    public void close() {
        writeLock.lock();
        try {
            closed = true;
            readers.acquireUninterruptibly(MAX_READERS);
            readers.release(MAX_READERS);
            for (Sql reader = idleReaders.poll(); reader != null; reader = idleReaders.poll()) {
                reader.close();
            }
            writer.close();
        } catch (SQLException e) {
            throw Failures.explained(file, e);
        } finally {
            writeLock.unlock();
        }
    }

    boolean isInPlace() {
        return identity.equals(identityOf(file));
    }

    /** SQLite would go on writing to a file that has been deleted. */
    private void checkInPlace() {
        if (!isInPlace()) {
            throw new StorageException(
                    "the journal " + file + " was deleted or replaced while in use: restart the host");
        }
    }

    private static Optional<Object> identityOf(Path file) {
        try {
            return Optional.ofNullable(
                    Files.readAttributes(file, BasicFileAttributes.class).fileKey());
        } catch (IOException gone) {
            return Optional.empty();
        }
    }

    private void checkOpen() {
        if (closed) {
            throw new StorageException("the store is closed");
        }
    }
}
