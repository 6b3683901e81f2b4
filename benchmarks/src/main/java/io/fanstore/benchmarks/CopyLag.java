package io.fanstore.benchmarks;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.fanstore.api.Position;
import io.fanstore.api.Storage;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;

/**
 * Watches the age of the oldest write that a file copy lacks. It goes by the position in each copy's own index, and not by
 * what the host says. The copies must be in sync at the start.
 */
final class CopyLag implements AutoCloseable {

    private static final long SAMPLE_MILLIS = 100;
    private static final String POSITION = "\nposition\t";

    /** Between pages an index ends with its position, and a line with a checksum. */
    private static final int TAIL = 512;

    private final Storage storage;
    private final Path home;
    private final Map<Path, Long> reached = new ConcurrentHashMap<>();

    /** For each head that was seen, the last time at which it was. Any later write was made after that. */
    private final TreeMap<Long, Long> lastSeen = new TreeMap<>();

    private final ScheduledExecutorService sampler = Executors.newSingleThreadScheduledExecutor();
    private final Future<?> sampling;
    private volatile double greatest;

    CopyLag(Storage storage, Path home, List<String> backends) {
        this.storage = storage;
        this.home = home;
        long head = storage.position().sequence();
        lastSeen.put(head, System.nanoTime());
        backends.forEach(name -> reached.put(indexOf(name), head));
        this.sampling = sampler.scheduleAtFixedRate(this::sample, 0, SAMPLE_MILLIS, MILLISECONDS);
    }

    double greatestSeconds() throws ExecutionException, InterruptedException {
        if (sampling.isDone()) {
            sampling.get();
        }
        return greatest;
    }

    /** Returns the sequence number that a copy was last seen to have reached. */
    long reached(String backend) {
        return reached.getOrDefault(indexOf(backend), 0L);
    }

    private Path indexOf(String backend) {
        return home.resolve("data").resolve(backend).resolve(".index");
    }

    @Override
    public void close() {
        sampler.shutdown();
    }

    private void sample() {
        long now = System.nanoTime();
        lastSeen.put(storage.position().sequence(), now);
        for (long sequence : reached.values()) {
            greatest = Math.max(greatest, (now - lastSeen.floorEntry(sequence).getValue()) / 1e9);
        }
        reached.replaceAll((index, before) -> Math.max(before, sequenceIn(index)));
    }

    /** Returns zero while the index is in the middle of a page. */
    private static long sequenceIn(Path index) {
        try (var file = new RandomAccessFile(index.toFile(), "r")) {
            long length = file.length();
            var tail = new byte[(int) Math.min(TAIL, length)];
            file.seek(length - tail.length);
            file.readFully(tail);
            var text = new String(tail, ISO_8859_1);
            int start = text.lastIndexOf(POSITION);
            int end = text.indexOf('\n', start + 1);
            return start < 0 || end < 0
                    ? 0
                    : Position.parse(text.substring(start + POSITION.length(), end))
                            .sequence();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
