package io.fanstore.benchmarks;

/** A store of ten times the usual size: its import in the same heap, and what overwrites then cost the disk. */
final class LargeImport {

    private LargeImport() {}

    static void run(Bench bench) throws Exception {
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
        Disk.measure(bench, records);
        Bench.delete(bench.store(records).home());
        Imports.reportLongestWait(bench, records);
    }
}
