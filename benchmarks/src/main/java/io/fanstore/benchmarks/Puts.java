package io.fanstore.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.embedded.Fanstore;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.ExecutionException;

/** Durable puts. Each contender keeps its store from round to round, so it grows, and none runs beside another. */
final class Puts {

    private final Bench bench;
    private final int writers;
    private final Load load = new Load();
    private final Samples sqlite = new Samples();
    private final Samples rocks = new Samples();
    private final Samples disk = new Samples();

    private Puts(Bench bench, int writers) {
        this.bench = bench;
        this.writers = writers;
    }

    static void run(Bench bench) throws Exception {
        Report report = bench.report();
        var alone = new Puts(bench, 1);
        StorePuts one = alone.measure();
        report.compare(
                "Durable puts/s, 1 writer", one.perSecond(), "SQLite", alone.sqlite, Report.Target.atLeast(0.95));
        one.reportDetails(report);
        report.figure("… the disk's bare appends with a sync each, per second", alone.disk);

        var together = new Puts(bench, 16);
        StorePuts many = together.measure();
        String measure = "Durable puts/s, 16 writers";
        report.compare(measure, many.perSecond(), "SQLite", together.sqlite, Report.Target.atLeast(3));
        report.compare(measure, many.perSecond(), "RocksDB", together.rocks, Report.Target.atLeast(1.2));
        many.reportDetails(report);
    }

    private StorePuts measure() throws Exception {
        Path folder = Files.createDirectory(bench.scratch("puts"));
        try (var host = Fanstore.start(folder.resolve("home"));
                var plain = new PlainSqlite(folder.resolve("plain.db"));
                var rocksDb = new PlainRocksDb(folder.resolve("rocks"));
                var file =
                        FileChannel.open(folder.resolve("log"), StandardOpenOption.CREATE, StandardOpenOption.APPEND)) {
            var fanstore = new StorePuts(host.storage(), writers, 0);
            for (int round = -bench.scale().warmUps(); round < bench.scale().rounds(); round++) {
                fanstore.measure(round, bench.scale().burst());
                sqlite.add(round, perSecond(n -> plain.put(Workload.key(n), bytes(n))));
                if (writers > 1) {
                    rocks.add(round, perSecond(rocksDb::put));
                } else {
                    disk.add(round, perSecond(n -> append(file, bytes(n))));
                }
            }
            return fanstore;
        } finally {
            Bench.delete(folder);
        }
    }

    private double perSecond(Load.Operation operation) throws InterruptedException, ExecutionException {
        return load.run(writers, bench.scale().burst(), operation).perSecond();
    }

    private static byte[] bytes(long number) {
        return Workload.json(number).getBytes(UTF_8);
    }

    private static void append(FileChannel file, byte[] bytes) throws IOException {
        file.write(ByteBuffer.wrap(bytes));
        file.force(false);
    }
}
