package io.fanstore.host.journal;

import io.fanstore.api.Change;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * All of a journal's records as of one commit, copied to scratch files while writes go on.
 *
 * <p>It holds no transaction open. A long one would keep SQLite from shortening its log and PostgreSQL from vacuuming,
 * and both slow writers down. Instead it reads in passes, a page at a time. The first pass reads every row. Each further
 * pass reads the rows that have changed since the one before it began, and so is shorter. The last pass is one whose pages
 * all came with the same head, as a pass of one page always does. The latest pass that has a record then has it as it
 * was at that head.
 *
 * <p>Once it is taken, it no longer uses the journal, so it may be read as slowly as need be.
 */
public final class Snapshot implements Closeable {
    private static final int PAGE = 10_000;
    private static final int MOST_PASSES = 100;

    /** Each has its changes in the order of their ids. */
    private final List<ChangeFile> passes = new ArrayList<>();

    private Position head;
    private long rowsRead;

    private Snapshot(Position head) {
        this.head = head;
    }

    /**
     * Takes a snapshot of a commit that is no older than this call. The caller should keep the tombstones of the changes
     * that are made meanwhile from being dropped.
     *
     * @param scratch a folder with room for the records, compressed
     * @param progress is told now and then how many rows have been read
     * @throws StorageException if the journal fails, or has changed in a way that cannot be followed
     */
    public static Snapshot take(Journal journal, Path scratch, LongConsumer progress) throws IOException {
        var snapshot = new Snapshot(journal.head());
        try {
            snapshot.fill(journal, scratch, progress);
            return snapshot;
        } catch (IOException | RuntimeException | Error e) {
            snapshot.close();
            throw e;
        }
    }

    /** Returns the position of the commit. */
    public Position head() {
        return head;
    }

    /** Returns the next record in the order of ids, or null at the end. */
    public Change.@Nullable Put next() throws IOException {
        for (RecordId id = lowestId(); id != null; id = lowestId()) {
            Change latest = null;
            for (ChangeFile pass : passes) {
                if (id.equals(pass.peek())) {
                    latest = pass.take();
                }
            }
            if (latest instanceof Change.Put put) {
                return put;
            }
        }
        return null;
    }

    @Override
    public void close() {
        passes.forEach(ChangeFile::close);
    }

    private void fill(Journal journal, Path scratch, LongConsumer progress) throws IOException {
        long after = 0;
        while (passes.size() < MOST_PASSES) {
            var pass = new ChangeFile(scratch);
            passes.add(pass);
            Position began = readPass(journal, after, pass, progress);
            if (began.equals(head)) {
                return;
            }
            after = began.sequence();
        }
        throw new StorageException("the store is being written faster than it can be read: try again under less load");
    }

    /** Copies the rows that changed after a sequence number, and returns the head that came with the first page. */
    private Position readPass(Journal journal, long after, ChangeFile pass, LongConsumer progress) throws IOException {
        Position began = null;
        RecordId lastId = null;
        while (true) {
            if (Thread.currentThread().isInterrupted()) {
                throw new InterruptedIOException("cancelled");
            }
            Journal.Page page = journal.changesById(after, lastId, PAGE);
            if (!page.head().equals(head) && !journal.hasInHistory(head)) {
                throw new StorageException("the journal was replaced or went back in time meanwhile: try again");
            }
            if (passes.size() > 1 && page.horizon() > after) {
                throw new StorageException(
                        "too much was written meanwhile to tell which records were deleted: try again");
            }
            head = page.head();
            began = began == null ? head : began;
            for (Row row : page.rows()) {
                pass.add(row.change());
                lastId = row.id();
            }
            rowsRead += page.rows().size();
            progress.accept(rowsRead);
            if (page.last()) {
                pass.rewind();
                return began;
            }
        }
    }

    private @Nullable RecordId lowestId() {
        RecordId lowest = null;
        for (ChangeFile pass : passes) {
            RecordId id = pass.peek();
            if (id != null && (lowest == null || id.compareTo(lowest) < 0)) {
                lowest = id;
            }
        }
        return lowest;
    }
}
