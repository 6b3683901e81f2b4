package io.fanstore.host.query;

import io.fanstore.api.Change;
import io.fanstore.api.Position;
import io.fanstore.host.follow.Reasons;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.KeyRange;
import io.fanstore.host.journal.Row;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The index of one collection, and its following of the journal. Any thread may call it.
 *
 * <pre>
 *           opened           the back-fill ends           the head is reached
 * UNOPENED -------> FILLING -------------------> BEHIND <--------------------> READY
 *
 * to UNOPENED: the file was tampered with, or the journal has another history or has dropped tombstones
 * to FAILED:   the file cannot be read or written; after a pause it is UNOPENED
 * to CLOSED:   for good
 * </pre>
 *
 * <p>A failure of the journal goes to the caller and leaves the index as it is. A failure of the file never reaches the caller:
 * the file is discarded, and queries scan until a new one is built.
 */
final class Index {
    /** Reads the file, while nothing else uses it. */
    interface Reading<T> {
        T from(IndexFile file) throws SQLException;
    }

    private enum State {
        UNOPENED,
        FILLING,
        BEHIND,
        READY,
        FAILED,
        CLOSED
    }

    private static final int PAGE = 5_000;

    /** A query catches the index up by at most this many pages. Beyond that a scan is likely to be quicker. */
    private static final int MOST_PAGES_FOR_A_QUERY = 10;

    private static final Duration LONGEST_PAUSE = Duration.ofHours(1);

    private final String collection;
    private final List<Field> fields;
    private final Path path;
    private final Journal journal;
    private final System.Logger log;

    /** Guards all that follows. It is fair, so that queries get in between the steps of the background thread. */
    private final ReentrantLock lock = new ReentrantLock(true);

    private volatile State state = State.UNOPENED;
    private volatile String failure = "";
    private @Nullable IndexFile file;
    private int failuresInARow;
    private long retryAt;

    Index(String collection, List<String> fields, Path path, Journal journal, System.Logger log) {
        this.collection = collection;
        this.fields = fields.stream().map(Field::new).toList();
        this.path = path;
        this.journal = journal;
        this.log = log;
    }

    List<String> fieldNames() {
        return fields.stream().map(Field::name).toList();
    }

    /** Returns the number by which the file knows a field, or -1 if it is not indexed. */
    int numberOf(Field field) {
        for (int number = 0; number < fields.size(); number++) {
            if (fields.get(number).name().equals(field.name())) {
                return number;
            }
        }
        return -1;
    }

    IndexStatus status() {
        return switch (state) {
            case READY -> new IndexStatus(collection, fieldNames(), IndexStatus.State.READY, "");
            case FAILED -> new IndexStatus(collection, fieldNames(), IndexStatus.State.FAILING, failure);
            default -> new IndexStatus(collection, fieldNames(), IndexStatus.State.BUILDING, "");
        };
    }

    /** Does one page of whatever is to be done, and tells whether there is more to do at once. */
    boolean step() {
        lock.lock();
        try {
            if (state == State.FAILED && System.nanoTime() - retryAt >= 0) {
                state = State.UNOPENED;
            }
            if (state == State.UNOPENED) {
                open();
            }
            IndexFile open = untouchedFile();
            if (open == null) {
                return state == State.UNOPENED;
            }
            KeyRange toFill = open.progress().toFill();
            if (toFill != null) {
                fill(open, toFill);
                return true;
            }
            if (!isAt(journal.headOfReturnedWrites(), open) && !follow(open)) {
                return true;
            }
            state = State.READY;
            failuresInARow = 0;
            return false;
        } finally {
            lock.unlock();
        }
    }

    /** Brings the index up to every write that has returned, and reads it. Returns nothing if the query must do without. */
    <T> Optional<T> readCurrent(Reading<T> reading) {
        if (!isFilled() && state != State.UNOPENED) {
            return Optional.empty();
        }
        Position head = journal.headOfReturnedWrites();
        lock.lock();
        try {
            if (state == State.UNOPENED) {
                open();
            }
            IndexFile open = untouchedFile();
            return open != null && isFilled() && catchUp(open, head) ? read(open, reading) : Optional.empty();
        } finally {
            lock.unlock();
        }
    }

    /** Reads more of a file that {@link #readCurrent} gave. Returns nothing if that has been discarded since. */
    <T> Optional<T> readAgain(IndexFile same, Reading<T> reading) {
        lock.lock();
        try {
            return same.equals(untouchedFile()) ? read(same, reading) : Optional.empty();
        } finally {
            lock.unlock();
        }
    }

    /** Ends the index, and either keeps its file for the next run or deletes it. */
    void close(boolean keep) {
        lock.lock();
        try {
            if (!keep) {
                discard();
            } else if (file != null) {
                file.closeSealed();
            }
        } catch (IOException | SQLException e) {
            log.log(System.Logger.Level.WARNING, path + " could not be saved or deleted: " + e);
        } finally {
            file = null;
            state = State.CLOSED;
            lock.unlock();
        }
    }

    private boolean isFilled() {
        State now = state;
        return now == State.BEHIND || now == State.READY;
    }

    private void open() {
        Position head = journal.head();
        try {
            file = IndexFile.open(path, fields, head);
            state = file.progress().toFill() == null ? State.BEHIND : State.FILLING;
        } catch (IOException | SQLException | RuntimeException e) {
            fail(e);
        }
    }

    private @Nullable IndexFile untouchedFile() {
        if (file != null && !file.isUntouched()) {
            startAgain("something else has changed or deleted its file");
        }
        return file;
    }

    /** Only the last page makes the index complete, since a record that changes again moves to the end of the changes. */
    private boolean catchUp(IndexFile open, Position head) {
        if (isAt(head, open)) {
            return true;
        }
        long sequence = open.progress().sequence();
        if (head.sequence() > sequence
                && journal.gaps().changesBetween(sequence, head.sequence()) > (long) MOST_PAGES_FOR_A_QUERY * PAGE) {
            return false;
        }
        for (int pages = 0; pages < MOST_PAGES_FOR_A_QUERY && isFilled(); pages++) {
            if (follow(open)) {
                return true;
            }
        }
        return false;
    }

    private static boolean isAt(Position head, IndexFile open) {
        return open.progress().sequence() == head.sequence()
                && open.progress().furthest().equals(head);
    }

    /** Takes in one page of the records as they were when the back-fill began. Those that are newer come as changes. */
    private void fill(IndexFile open, KeyRange toFill) {
        IndexFile.Progress before = open.progress();
        Journal.Matches page = journal.scan(collection, toFill, false, PAGE, document -> true);
        if (!journal.hasInHistory(before.furthest())) {
            startAgain("the journal was replaced, or went back in time");
            return;
        }
        List<Row> rows = page.records().stream()
                .filter(record -> record.version() <= before.sequence())
                .map(record -> new Row(record.version(), new Change.Put(record.id(), record.document())))
                .toList();
        if (apply(open, rows, new IndexFile.Progress(before.sequence(), before.furthest(), page.rest()))
                && page.rest() == null) {
            state = State.BEHIND;
        }
    }

    /** Takes in one page of changes, and tells whether the index has then reached the head. */
    private boolean follow(IndexFile open) {
        IndexFile.Progress before = open.progress();
        Journal.Page page = journal.changesByAge(before.sequence(), PAGE);
        if (page.head().sequence() < before.furthest().sequence() || !journal.hasInHistory(before.furthest())) {
            startAgain("the journal was replaced, or went back in time");
            return false;
        }
        if (page.horizon() > before.sequence()) {
            startAgain("deletions that it has missed are no longer on record");
            return false;
        }
        state = page.last() ? state : State.BEHIND;
        long reached = page.last()
                ? page.head().sequence()
                : page.rows().get(page.rows().size() - 1).sequence();
        List<Row> rows = page.rows().stream()
                .filter(row -> row.id().collection().equals(collection))
                .toList();
        return apply(open, rows, new IndexFile.Progress(reached, page.head(), null)) && page.last();
    }

    private boolean apply(IndexFile open, List<Row> rows, IndexFile.Progress reached) {
        try {
            open.apply(rows, reached);
            return true;
        } catch (IOException | SQLException | RuntimeException | OutOfMemoryError e) {
            fail(e);
            return false;
        }
    }

    private <T> Optional<T> read(IndexFile open, Reading<T> reading) {
        try {
            return Optional.of(reading.from(open));
        } catch (SQLException e) {
            fail(e);
            return Optional.empty();
        }
    }

    private void startAgain(String why) {
        log.log(System.Logger.Level.INFO, "the index of " + collection + " is built again, because " + why);
        try {
            discard();
            state = State.UNOPENED;
        } catch (IOException | SQLException e) {
            fail(e);
        }
    }

    /** The pause grows, so that an index with no room does not keep filling the disk that the journal needs. */
    private void fail(Throwable cause) {
        failure = path + " cannot be used, so queries scan: check the disk (" + Reasons.of(cause) + ")";
        log.log(System.Logger.Level.WARNING, failure);
        try {
            discard();
        } catch (IOException | SQLException e) {
            // The next try meets the same fault, and reports it.
        }
        long pause = Duration.ofSeconds(10).toNanos() * ((1L << Math.min(failuresInARow++, 10)) - 1);
        retryAt = System.nanoTime() + Math.min(pause, LONGEST_PAUSE.toNanos());
        state = State.FAILED;
    }

    private void discard() throws IOException, SQLException {
        IndexFile old = file;
        file = null;
        if (old != null) {
            old.close();
        }
        IndexFile.delete(path);
    }
}
