package io.fanstore.benchmarks;

import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/** A table, from the start of the command until both copies are in sync and it has ended. */
final class Imports {

    private Imports() {}

    static void run(Bench bench) throws IOException, InterruptedException {
        int records = bench.scale().records();
        var large = new Samples();
        var small = new Samples();
        var plain = new Samples();
        for (int round = 0; round < bench.scale().longRounds(); round++) {
            small.add(round, load(bench, records / 10).copied());
            large.add(round, load(bench, records).copied());
            Path folder = bench.scratch("plain-" + records);
            Bench.delete(folder);
            plain.add(round, Programs.time(PlainImport.command(bench.table(records), folder.resolve("plain.db"))));
        }
        String measure = "Import of " + Report.number(records) + " records and both copies, s";
        bench.report().compare(measure, large, "SQLite", plain, Report.Target.atMost(1.3));
        bench.report().compare(measure, large, "a tenth", small, Report.Target.atMost(12));
        reportLongestWait(bench, records);
    }

    static void reportLongestWait(Bench bench, int records) throws IOException, InterruptedException {
        bench.report()
                .figure(
                        "Longest put during an import of " + Report.number(records) + " records with --in-batches, s",
                        Samples.of(longestWait(bench, records)),
                        Report.Target.atMost(0.5));
    }

    /** Puts a record every few milliseconds for as long as the import runs, and returns the seconds that the slowest took. */
    private static double longestWait(Bench bench, int records) throws IOException, InterruptedException {
        Installation store = bench.fanstore("in-batches");
        Bench.delete(store.home());
        String table = bench.table(records).toString();
        double longest = 0;
        try (Shell shell = store.shell()) {
            shell.run("put other warm-up n=0");
            Process load = store.command("import", Workload.COLLECTION, table, "--in-batches")
                    .start();
            try {
                for (long n = 0; !load.waitFor(5, TimeUnit.MILLISECONDS); n++) {
                    longest = Math.max(longest, shell.time("put other key n=" + n));
                }
                if (load.exitValue() != 0) {
                    throw new IOException("the import ended with status " + load.exitValue());
                }
            } finally {
                Programs.stop(load);
            }
        }
        Bench.delete(store.home());
        return longest;
    }

    /** Imports a table into a new store, and makes sure that both copies have it. */
    static Installation.Load load(Bench bench, int records) throws IOException, InterruptedException {
        Installation store = bench.store(records);
        Bench.delete(store.home());
        Installation.Load seconds = store.load(bench.table(records));
        Programs.time(store.command("sync", "--timeout", "0.5"));
        return seconds;
    }
}
