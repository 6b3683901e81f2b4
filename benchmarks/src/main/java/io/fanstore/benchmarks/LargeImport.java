package io.fanstore.benchmarks;

import java.io.IOException;

/** One import of ten times the usual table, in the same heap. It leaves its store for the benchmarks that follow. */
final class LargeImport {

    private LargeImport() {}

    static void run(Bench bench) throws IOException, InterruptedException {
        int usual = bench.scale().records();
        int records = 10 * usual;
        Installation.Load small = Imports.load(bench, usual);
        Installation.Load large = Imports.load(bench, records);
        String measure = "Import of " + Report.number(records) + " records";
        bench.report()
                .compare(
                        measure + ", until it is committed, s",
                        Samples.of(large.committed()),
                        "a tenth",
                        Samples.of(small.committed()),
                        Report.Target.atMost(12));
        bench.report().figure(measure + " and both copies, s", Samples.of(large.copied()));
        Imports.reportLongestWait(bench, records);
    }
}
