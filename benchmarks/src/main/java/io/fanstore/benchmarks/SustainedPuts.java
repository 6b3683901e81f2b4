package io.fanstore.benchmarks;

import io.fanstore.embedded.Fanstore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** The hard case: minutes of puts into a large store, where each catch-up of a copy rewrites every part. */
final class SustainedPuts {

    private static final int WRITERS = 16;

    private SustainedPuts() {}

    /** The store is its own, since it adds records to it. */
    static void run(Bench bench) throws Exception {
        int records = bench.scale().records();
        Duration duration = bench.scale().burst().multipliedBy(30);
        Path folder = Files.createDirectory(bench.scratch("sustained"));
        Installation store = bench.fanstore("sustained/home");
        store.load(bench.table(records));
        try (var host = Fanstore.start(store.home());
                var rocksDb = new PlainRocksDb(folder.resolve("rocks"))) {
            rocksDb.fill(records);
            var own = new StorePuts(host.storage(), WRITERS, records);
            double lag;
            host.storage().sync(Duration.ofMinutes(1));
            try (var copies = new CopyLag(host.storage(), store.home(), List.of("text", "xml"))) {
                own.measure(0, duration);
                lag = copies.greatestSeconds();
            }
            Load.Outcome peer = new Load().run(WRITERS, duration, n -> rocksDb.put(records + n));

            String measure = "Durable puts/s, %d writers, for %d s from %s records"
                    .formatted(WRITERS, duration.toSeconds(), Report.number(records));
            Report report = bench.report();
            report.compare(
                    measure, own.perSecond(), "RocksDB", Samples.of(peer.perSecond()), Report.Target.atLeast(0.9));
            own.reportDetails(report);
            report.figure("… age of the oldest write that a copy lacked, s", Samples.of(lag), Report.Target.atMost(75));
            report.figure("… RocksDB's 99th percentile, ms", Samples.of(peer.millisAt99()));
            report.figure("… RocksDB's longest put, ms", Samples.of(peer.longestMillis()));
        } finally {
            Bench.delete(folder);
        }
    }
}
