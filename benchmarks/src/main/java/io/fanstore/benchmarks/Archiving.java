package io.fanstore.benchmarks;

import io.fanstore.api.Batch;
import io.fanstore.api.Document;
import io.fanstore.api.Storage;
import io.fanstore.embedded.Fanstore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;

/** What an archive costs under steady overwrites, and how long it takes to fill one and to restore from it. */
final class Archiving {
    private static final int WRITES_PER_SECOND = 1000;
    private static final int BATCH = 10;

    /** What one round gets when nobody waits. */
    private static final int LARGE_BATCH = 5 * WRITES_PER_SECOND;

    private Archiving() {}

    static void run(Bench bench) throws Exception {
        int records = bench.scale().records();
        Installation store = bench.fanstore("archived");
        // A deploy folder that is there already gets no other back ends.
        Files.createDirectories(store.home().resolve("deploy"));
        store.load(bench.table(records));
        try (Shell shell = store.shell()) {
            figure(
                    bench,
                    "Archive: back-fill of %,d records, s".formatted(records),
                    shell.time("add archive", "sync --timeout 600"));
        }
        Path archive = store.home().resolve("data/archive");
        overwrite(bench, store, archive);

        Installation restored = bench.fanstore("from-archive");
        Files.createDirectories(restored.home().resolve("deploy"));
        Programs.time(restored.command("add", "archive"));
        Path copy = Files.createDirectories(restored.home().resolve("data")).resolve("archive");
        Bench.delete(copy);
        Files.move(archive, copy);
        figure(bench, "… restore of a new home from it, s", restored.time("restore", "archive"));
    }

    /**
     * The archive costs the most while it writes a new snapshot, which it does once as much has changed as the store holds. So
     * most of that is overwritten first, and the snapshot falls within the time that is measured.
     */
    private static void overwrite(Bench bench, Installation store, Path archive) throws Exception {
        int records = bench.scale().records();
        int measured = records * 2 / 5;
        var random = new SplittableRandom(1);
        try (var host = Fanstore.start(store.home())) {
            for (int written = 0; written < records * 19 / 20; written += LARGE_BATCH) {
                overwrite(host.storage(), LARGE_BATCH, records, random);
                host.storage().sync(Duration.ofMinutes(1));
            }
            var files = new FolderWrites(archive);
            long changed = 0;
            long start = System.nanoTime();
            for (long written = 0; written < measured; written += BATCH) {
                changed += overwrite(host.storage(), BATCH, records, random);
                files.look();
                TimeUnit.NANOSECONDS.sleep(start + written * 1_000_000_000 / WRITES_PER_SECOND - System.nanoTime());
            }
            host.storage().sync(Duration.ofMinutes(1));
            files.look();
            double minutes = Programs.secondsSince(start) / 60;
            figure(bench, "… random overwrites a second", measured / minutes / 60);
            figure(bench, "… new snapshots in that time", files.snapshots());
            bound(bench, "… bytes written per byte changed", (double) files.bytes() / changed, 10);
            figure(bench, "… files written (PUTs) a minute", files.count() / minutes);
            bound(bench, "… the same in the busiest minute", (double) files.mostInAMinute(), 60);
            long before = files.count();
            Thread.sleep(3 * bench.scale().idle().toMillis());
            files.look();
            figure(bench, "… files written when idle", (double) (files.count() - before));
        }
    }

    /** Overwrites random records in one batch, and returns the bytes of their documents. */
    private static long overwrite(Storage storage, int count, int records, SplittableRandom random) {
        var batch = new Batch();
        long bytes = 0;
        for (int i = 0; i < count; i++) {
            Document document = Document.parse(Workload.json(random.nextLong()));
            batch.put(Workload.COLLECTION, Workload.key(random.nextInt(records)), document);
            bytes += document.size();
        }
        storage.write(batch);
        return bytes;
    }

    private static void figure(Bench bench, String measure, double value) {
        bench.report().figure(measure, once(value));
    }

    private static void bound(Bench bench, String measure, double value, double most) {
        bench.report().figure(measure, once(value), Report.Target.atMost(most));
    }

    private static Samples once(double value) {
        var samples = new Samples();
        samples.add(0, value);
        return samples;
    }
}
