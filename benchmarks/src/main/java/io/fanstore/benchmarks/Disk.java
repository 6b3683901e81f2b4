package io.fanstore.benchmarks;

import io.fanstore.api.Document;
import io.fanstore.api.Storage;
import io.fanstore.api.admin.CopyWrites;
import io.fanstore.embedded.Fanstore;
import java.io.IOException;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.locks.LockSupport;
import org.HdrHistogram.Histogram;

/**
 * What a steady rate of random overwrites costs the disk. The measured time begins and ends with all copies in sync, so
 * it has all of their work. A warm-up first uses up the allowance that followers have after a quiet time.
 */
final class Disk {

    private static final int PUTS_A_SECOND = 1_000;
    private static final int MOST_KB_A_PUT = 30;
    private static final int MOST_SECONDS_OF_LAG = 75;
    private static final Duration PATIENCE = Duration.ofMinutes(15);
    private static final List<String> FILE_COPIES = List.of("text", "xml");

    /** Kilobytes written for each put. */
    private record Shares(double whole, double ofCopies) {}

    private final Bench bench;
    private final Fanstore host;
    private final Storage storage;
    private final int records;
    private final SplittableRandom random = new SplittableRandom();

    private Disk(Bench bench, Fanstore host, int records) {
        this.bench = bench;
        this.host = host;
        this.storage = host.storage();
        this.records = records;
    }

    static void run(Bench bench) throws Exception {
        measure(bench, bench.scale().records());
    }

    /** Measures a store of this size with text and XML in use. */
    static void measure(Bench bench, int records) throws Exception {
        Installation store = bench.filledStore(records);
        try (var host = Fanstore.start(store.home())) {
            var disk = new Disk(bench, host, records);
            disk.warmUp();
            try (var lag = new CopyLag(host.storage(), store.home(), FILE_COPIES)) {
                Map<String, SteadyWrites> steady = new TreeMap<>();
                FILE_COPIES.forEach(copy -> steady.put(copy, new SteadyWrites()));
                Shares shares = disk.measure(FILE_COPIES, bench.scale().idle().multipliedBy(29), () -> {
                    Map<String, CopyWrites> writes = host.copies().writes();
                    steady.forEach((copy, rounds) -> rounds.look(lag.reached(copy), bytesOf(copy, writes)));
                });
                disk.reportAgainst(MOST_KB_A_PUT, "… kB written a put, whole process", shares.whole());
                disk.reportSteady(steady, shares);
                disk.reportAgainst(MOST_SECONDS_OF_LAG, "… the copies' greatest lag, s", lag.greatestSeconds());
            }
        }
    }

    /** Measures the SQL back end in SQLite as the only one in use, and leaves the store with the back ends that it had. */
    static void runSql(Bench bench) throws Exception {
        int records = bench.scale().records();
        Installation store = bench.filledStore(records);
        try (Shell shell = store.shell()) {
            shell.run("unuse text xml", "add jdbc", "sync --timeout 900");
        }
        try (var host = Fanstore.start(store.home())) {
            var disk = new Disk(bench, host, records);
            disk.warmUp();
            Shares shares = disk.measure(List.of("jdbc"), bench.scale().idle().multipliedBy(12), () -> {});
            bench.report().figure("… kB written a put, whole process", Samples.of(shares.whole()));
        }
        try (Shell shell = store.shell()) {
            shell.run("remove jdbc", "forget jdbc", "use text xml", "sync --timeout 900");
        }
        Bench.delete(store.home().resolve("data").resolve("jdbc"));
    }

    /** Reports nothing if the time was too short for each copy to end two rounds. */
    private void reportSteady(Map<String, SteadyWrites> steady, Shares shares) {
        if (steady.values().stream().anyMatch(rounds -> rounds.bytesPerChange().isEmpty())) {
            return;
        }
        double whole = shares.whole() - shares.ofCopies();
        for (Map.Entry<String, SteadyWrites> copy : steady.entrySet()) {
            double share = copy.getValue().bytesPerChange().orElseThrow() / 1000;
            bench.report().figure("… kB a put over whole rounds, by " + copy.getKey(), Samples.of(share));
            whole += share;
        }
        reportAgainst(MOST_KB_A_PUT, "… kB a put over whole rounds, whole process", whole);
    }

    /** The targets are for a store of the usual size. A larger one has none. */
    private void reportAgainst(int target, String measure, double value) {
        if (records == bench.scale().records()) {
            bench.report().figure(measure, Samples.of(value), Report.Target.atMost(target));
        } else {
            bench.report().figure(measure, Samples.of(value));
        }
    }

    private void warmUp() {
        storage.sync(PATIENCE);
        overwrite(bench.scale().idle().multipliedBy(4), () -> {});
        storage.sync(PATIENCE);
    }

    /** Reports the puts and each copy's share. The task is run ten times a second while the puts go on. */
    private Shares measure(List<String> copies, Duration duration, Runnable look) throws IOException {
        Map<String, CopyWrites> before = host.copies().writes();
        long processBefore = Usage.of(ProcessHandle.current()).bytesWritten();
        long start = System.nanoTime();
        Histogram latencies = overwrite(duration, look);
        double seconds = Programs.secondsSince(start);
        storage.sync(PATIENCE);
        long process = Usage.of(ProcessHandle.current()).bytesWritten() - processBefore;
        Map<String, CopyWrites> after = host.copies().writes();

        double puts = (double) latencies.getTotalCount();
        Report report = bench.report();
        report.figure(
                "Random overwrites/s, %s records, with %s"
                        .formatted(Report.number(records), String.join(" and ", copies)),
                Samples.of(puts / seconds));
        report.figure("… 99th percentile of a put, ms", Samples.of(latencies.getValueAtPercentile(99) / 1e6));
        report.figure("… longest put, ms", Samples.of(latencies.getMaxValue() / 1e6));
        long ofCopies = 0;
        for (String copy : copies) {
            long bytes = bytesOf(copy, after) - bytesOf(copy, before);
            report.figure("… kB written a put, by " + copy, Samples.of(bytes / puts / 1000));
            ofCopies += bytes;
        }
        return new Shares(process / puts / 1000, ofCopies / puts / 1000);
    }

    /** Puts on one thread, which makes up for lost time after a slow put. Returns how long each took. */
    private Histogram overwrite(Duration duration, Runnable look) {
        var latencies = new Histogram(2);
        long start = System.nanoTime();
        do {
            LockSupport.parkNanos(
                    start + latencies.getTotalCount() * 1_000_000_000 / PUTS_A_SECOND - System.nanoTime());
            int number = random.nextInt(records);
            Document document = changed(number);
            long before = System.nanoTime();
            storage.put(Workload.COLLECTION, Workload.key(number), document);
            latencies.recordValue(System.nanoTime() - before);
            if (latencies.getTotalCount() % (PUTS_A_SECOND / 10) == 0) {
                look.run();
            }
        } while (System.nanoTime() - start < duration.toNanos());
        return latencies;
    }

    /** Changes the end of the last field, because a database may skip a write that changes nothing. */
    private Document changed(int number) {
        String json = Workload.json(number);
        String end = HexFormat.of().toHexDigits(random.nextInt()) + "\"}";
        return Document.parse(json.substring(0, json.length() - end.length()) + end);
    }

    private static long bytesOf(String copy, Map<String, CopyWrites> writes) {
        CopyWrites ofCopy = writes.get(copy);
        if (ofCopy == null) {
            throw new IllegalStateException("the back end " + copy + " is not running");
        }
        return ofCopy.bytes();
    }
}
