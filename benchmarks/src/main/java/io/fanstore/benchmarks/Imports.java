package io.fanstore.benchmarks;

import java.io.IOException;
import java.nio.file.Path;

/** A table, from the start of the command until both copies are in sync and it has ended. */
final class Imports {

    private Imports() {}

    static void run(Bench bench) throws IOException, InterruptedException {
        int records = bench.scale().records();
        var large = new Samples();
        var small = new Samples();
        var plain = new Samples();
        var waits = new Samples();
        for (int round = 0; round < bench.scale().longRounds(); round++) {
            small.add(round, load(bench, records / 10));
            waits.add(round, longestWait(bench, records));
            large.add(round, load(bench, records));
            Path folder = bench.scratch("plain-" + records);
            Bench.delete(folder);
            plain.add(round, Programs.time(PlainImport.command(bench.table(records), folder.resolve("plain.db"))));
        }
        String measure = "Import of " + Report.number(records) + " records and both copies, s";
        bench.report().compare(measure, large, "SQLite", plain, Report.Target.atMost(3));
        bench.report().compare(measure, large, "a tenth", small, Report.Target.atMost(12));
        bench.report()
                .figure(
                        "Longest put during an import of " + Report.number(records) + " records with --in-batches, s",
                        waits,
                        Report.Target.atMost(0.5));
    }

    /** Puts one record after another for as long as the import runs, and returns the seconds that the slowest took. */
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
                for (long n = 0; load.isAlive(); n++) {
                    longest = Math.max(longest, shell.time("put other key n=" + n));
                }
                if (load.waitFor() != 0) {
                    throw new IOException("the import ended with status " + load.exitValue());
                }
            } finally {
                Programs.stop(load);
            }
        }
        Bench.delete(store.home());
        return longest;
    }

    private static double load(Bench bench, int records) throws IOException, InterruptedException {
        Installation store = bench.store(records);
        Bench.delete(store.home());
        double seconds = store.load(bench.table(records));
        Programs.time(store.command("sync", "--timeout", "0.5"));
        return seconds;
    }
}
