package io.fanstore.host.query;

import io.fanstore.host.follow.Hold;
import io.fanstore.host.follow.Reasons;
import io.fanstore.host.home.Home;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.support.Signal;
import io.fanstore.host.support.Threads;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The indexes that the settings ask for, and the one thread that builds them and keeps them near the head. With none, there is
 * no thread and no file.
 *
 * <p>The thread is not woken by commits. It looks once a second, so that many changes share one write of each file.
 */
public final class Indexes implements AutoCloseable {
    private static final Duration PAUSE = Duration.ofSeconds(1);

    private final Journal journal;
    private final Runnable checkOpen;
    private final Supplier<Hold> holdFromHead;
    private final Home home;
    private final Signal progress = new Signal();
    private volatile Map<String, Index> byCollection = Map.of();
    private @Nullable Thread thread;

    /**
     * @param checkOpen throws unless the journal holds the store
     * @param holdFromHead keeps the tombstones of the changes to come
     */
    public Indexes(Journal journal, Runnable checkOpen, Supplier<Hold> holdFromHead, Home home) {
        this.journal = journal;
        this.checkOpen = checkOpen;
        this.holdFromHead = holdFromHead;
        this.home = home;
    }

    /** Keeps an index of these fields for each collection, and deletes any other. It does not wait for them to be built. */
    public synchronized void configure(Map<String, List<String>> wanted) {
        stopThread();
        var next = new TreeMap<String, Index>();
        wanted.forEach((collection, names) -> {
            List<String> fields = names.stream().distinct().sorted().toList();
            Index known = byCollection.get(collection);
            if (known != null && known.fieldNames().equals(fields)) {
                next.put(collection, known);
            } else if (!fields.isEmpty()) {
                next.put(collection, new Index(collection, fields, fileOf(collection), journal, home.log()));
            }
        });
        // An index is closed before its successor can be seen, since both have the same file.
        byCollection.values().stream()
                .filter(index -> !next.containsValue(index))
                .forEach(index -> index.close(false));
        deleteFilesOtherThan(next.keySet());
        byCollection = next;
        progress.signal();
        if (!next.isEmpty()) {
            thread = Threads.daemon("index", () -> follow(List.copyOf(next.values())), null);
            thread.start();
        }
    }

    /** Returns how each index stands, by collection. */
    public List<IndexStatus> statuses() {
        return byCollection.values().stream().map(Index::status).toList();
    }

    /** Waits until no index is being built, and tells whether that is so. */
    public boolean awaitBuilt(Duration timeout) throws InterruptedException {
        checkOpen.run();
        // An index finds out that it must be built again only when it looks.
        byCollection.values().forEach(Index::step);
        wake();
        return progress.await(
                () -> statuses().stream().noneMatch(status -> status.state() == IndexStatus.State.BUILDING), timeout);
    }

    /** Stops, and keeps the files for the next run. */
    @Override
    public synchronized void close() {
        stopThread();
        byCollection.values().forEach(index -> index.close(true));
        byCollection = Map.of();
        progress.signal();
    }

    @Nullable
    Index of(String collection) {
        return byCollection.get(collection);
    }

    private synchronized void wake() {
        LockSupport.unpark(thread);
    }

    /** It need not wait for the thread: a closed index ignores a step, and an open one may be stepped by any thread. */
    private void stopThread() {
        if (thread != null) {
            thread.interrupt();
            thread = null;
        }
    }

    /** The tombstones after the last round's start are held until this round has ended, so that no index misses one. */
    private void follow(List<Index> indexes) {
        var holds = new ArrayDeque<Hold>();
        String lastFailure = "";
        while (!Thread.currentThread().isInterrupted()) {
            try {
                checkOpen.run();
                if (holds.size() < 2) {
                    holds.add(holdFromHead.get());
                }
                makeRound(indexes);
                if (holds.size() == 2) {
                    holds.remove().close();
                }
                lastFailure = "";
            } catch (RuntimeException | OutOfMemoryError e) {
                String reason = Reasons.of(e);
                if (!reason.equals(lastFailure) && !Thread.currentThread().isInterrupted()) {
                    home.log().log(System.Logger.Level.WARNING, "indexing is put off: " + reason);
                }
                lastFailure = reason;
            }
            LockSupport.parkNanos(PAUSE.toNanos());
        }
        holds.forEach(Hold::close);
    }

    /** Steps the indexes in turn, so that a long build does not keep the others behind. */
    private void makeRound(List<Index> indexes) {
        var behind = new ArrayList<>(indexes);
        long began = System.nanoTime();
        while (!behind.isEmpty() && !Thread.currentThread().isInterrupted()) {
            checkOpen.run();
            behind.removeIf(index -> !index.step());
            progress.signal();
            if (!behind.isEmpty() && System.nanoTime() - began >= PAUSE.toNanos()) {
                behind = new ArrayList<>(indexes);
                began = System.nanoTime();
            }
        }
    }

    /** The name has a prefix because Windows forbids some, such as con.db. */
    private Path fileOf(String collection) {
        return folder().resolve("index-" + collection + IndexFile.EXTENSION);
    }

    private Path folder() {
        return home.cache().resolve("index");
    }

    private void deleteFilesOtherThan(Set<String> collections) {
        List<Path> kept = collections.stream().map(this::fileOf).toList();
        try (Stream<Path> files = Files.list(folder())) {
            for (Path file : files.toList()) {
                if (file.toString().endsWith(IndexFile.EXTENSION) && !kept.contains(file)) {
                    IndexFile.delete(file);
                }
            }
        } catch (IOException | UncheckedIOException e) {
            // Usually there is no such folder yet. A file that is left over only takes room.
        }
    }
}
