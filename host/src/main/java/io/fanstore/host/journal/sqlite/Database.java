package io.fanstore.host.journal.sqlite;

import io.fanstore.api.StorageException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The journal's file, open: one connection that writes, and a pool that reads. */
final class Database implements AutoCloseable {

    interface Work<T> {
        T in(Sql sql) throws SQLException;
    }

    interface Update {
        void in(Sql sql) throws SQLException;
    }

    private final OpenedFile file;
    private final Sql writer;
    private final WriteAheadLog log;
    private final ReentrantLock writeLock = new ReentrantLock(true);
    private final Readers readers;
    private final List<Runnable> onceCommitted = new ArrayList<>();
    private boolean written;
    private volatile @Nullable String damage;
    private volatile boolean closed;

    private Database(Path file, Sql writer) {
        this.file = OpenedFile.of(file);
        this.writer = writer;
        this.readers = new Readers(file);
        this.log = new WriteAheadLog(file, writer, BackgroundCheckpoint::onNewThread);
    }

    /** Opens a journal, or creates it. */
    static Database open(Path file) {
        try {
            WriteAheadLog.checkBelongsWith(file);
            var writer = new Sql(file);
            try {
                Schema.prepare(writer, file);
                return new Database(file, writer);
            } catch (SQLException | RuntimeException e) {
                writer.close();
                throw e;
            }
        } catch (SQLException e) {
            throw Failures.explainedAtOpening(file, e);
        }
    }

    /** Opens a file without reading any of it, for a {@link DamagedFile}. */
    static Database openUnchecked(Path file) {
        try {
            return new Database(file, new Sql(file));
        } catch (SQLException e) {
            throw Failures.explained(file, e);
        }
    }

    Path file() {
        return file.path();
    }

    <T> T read(Work<T> work) {
        return read(false, work);
    }

    /** As {@link #read}, and quicker for work that is only a query or two. */
    <T> T lookUp(Work<T> work) {
        return read(true, work);
    }

    private <T> T read(boolean isShort, Work<T> work) {
        checkOpen();
        try {
            // A deleted file cannot be opened again, but the writer still has it open.
            return readers.read(isShort, () -> !closed && displacement().isEmpty(), work)
                    .orElseGet(() -> exclusively(work));
        } catch (SQLException e) {
            throw noted(Failures.explained(file(), e));
        }
    }

    /** Does work in one transaction, and returns once that is on disk. */
    <T> T write(Work<T> work) {
        return exclusively(sql -> {
            readers.writeBegins();
            try {
                if (!written && displacement().isEmpty() && log.restart()) {
                    // A new number in the file itself tells it from any backup that was taken before this run.
                    transaction(unused -> sql);
                    log.restart();
                }
                written = true;
                log.beforeTransaction();
                return transaction(work);
            } finally {
                readers.writeEnded();
            }
        });
    }

    void update(Update update) {
        write(sql -> {
            update.in(sql);
            return sql;
        });
    }

    /** Has something done after the present transaction, if that commits, and before any other begins. */
    void onceCommitted(Runnable action) {
        onceCommitted.add(action);
    }

    /** Keeps other writers out for work that reaches beyond one transaction. */
    <T> T exclusively(Work<T> work) {
        writeLock.lock();
        try {
            checkOpen();
            return work.in(writer);
        } catch (SQLException e) {
            throw noted(Failures.explained(file(), e));
        } finally {
            writeLock.unlock();
        }
    }

    /** Returns what is wrong with the files, if they have been displaced or damage has been met in them. */
    Optional<String> fault() {
        return displacement().or(() -> Optional.ofNullable(damage));
    }

    /** Reads all of the file, with a new connection so that no cache hides what is on the disk. */
    boolean isDamaged() {
        checkOpen();
        if (displacement().isPresent()) {
            return true;
        }
        try (Database fresh = openUnchecked(file())) {
            boolean sound = new DamagedFile(fresh).isSound();
            damage = sound ? null : Failures.malformed(file()).getMessage();
            return !sound;
        }
    }

    /**
     * Lends out the file for a long read that holds up no writer. If it has been deleted or has lost its first page, only
     * this database's own connection can still read it.
     */
    void lendForSalvage(Consumer<Database> salvage) {
        if (displacement().isEmpty()) {
            try (Database fresh = openUnchecked(file())) {
                if (new DamagedFile(fresh).hasSchema()) {
                    salvage.accept(fresh);
                    return;
                }
            }
        }
        salvage.accept(this);
    }

    @Override
    public void close() {
        writeLock.lock();
        try {
            closed = true;
            readers.close();
            try (log) {
                writer.close();
            }
        } catch (SQLException e) {
            throw Failures.explained(file(), e);
        } finally {
            writeLock.unlock();
        }
    }

    private <T> T transaction(Work<T> work) throws SQLException {
        writer.update("BEGIN IMMEDIATE");
        T result;
        try {
            result = work.in(writer);
            log.beforeCommit();
            checkInPlace();
            commit();
        } catch (SQLException | RuntimeException | Error e) {
            onceCommitted.clear();
            try {
                writer.update("ROLLBACK");
            } catch (SQLException rolledBackAlready) {
                e.addSuppressed(rolledBackAlready);
            }
            saveDeletedLog();
            throw e;
        }
        List<Runnable> actions = List.copyOf(onceCommitted);
        onceCommitted.clear();
        actions.forEach(Runnable::run);
        log.afterCommit();
        return result;
    }

    private void commit() {
        try {
            writer.update("COMMIT");
        } catch (SQLException e) {
            throw Failures.explainedAtCommit(file(), e);
        }
    }

    private void checkInPlace() {
        Optional<String> displaced = displacement();
        if (displaced.isPresent()) {
            throw new StorageException(displaced.get());
        }
    }

    /** If only the log was deleted, its commits can still be moved into the database, where a crash cannot lose them. */
    private void saveDeletedLog() {
        if (file.isInPlace() && !log.file().isInPlace()) {
            log.restart();
        }
    }

    /** SQLite would go on writing to a file that has been deleted. */
    private Optional<String> displacement() {
        OpenedFile gone = !file.isInPlace() ? file : !log.file().isInPlace() ? log.file() : null;
        return Optional.ofNullable(gone)
                .map(
                        lost -> "the journal " + lost.path()
                                + " was deleted or replaced while in use: leave the host running, and save what it held with restore NAME --yes");
    }

    private StorageException noted(StorageException failure) {
        if (failure instanceof Failures.DamagedException) {
            damage = failure.getMessage();
        }
        return failure;
    }

    private void checkOpen() {
        if (closed) {
            throw new StorageException("the store is closed");
        }
    }
}
