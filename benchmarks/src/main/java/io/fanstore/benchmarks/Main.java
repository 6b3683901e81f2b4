package io.fanstore.benchmarks;

import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Runs the benchmarks, or those that are named, and prints a table in Markdown. */
public final class Main {

    private interface Benchmark {
        void run(Bench bench) throws Exception;
    }

    private Main() {}

    /** Takes the module's build folder, then perhaps {@code --smoke}, then any names. */
    public static void main(String[] arguments) throws Exception {
        var names = new ArrayList<>(List.of(arguments).subList(1, arguments.length));
        Scale scale = names.remove("--smoke") ? Scale.SMOKE : Scale.FULL;
        if (!all().keySet().containsAll(names)) {
            System.err.println("usage: benchmarks/run [--smoke] [" + String.join(" | ", all().keySet()) + "]...");
            System.exit(2);
        }
        run(Path.of(arguments[0]), scale, names, System.out);
    }

    static void run(Path target, Scale scale, List<String> names, PrintStream out) throws Exception {
        try (var bench = new Bench(target, scale, new Report(out))) {
            for (var benchmark : all().entrySet()) {
                if (names.isEmpty() || names.contains(benchmark.getKey())) {
                    benchmark.getValue().run(bench);
                }
            }
        }
    }

    private static Map<String, Benchmark> all() {
        var all = new LinkedHashMap<String, Benchmark>();
        all.put("puts", Puts::run);
        all.put("import", Imports::run);
        all.put("gets", Gets::run);
        all.put("find", Finds::run);
        all.put("copies", Copying::run);
        all.put("wait", WaitedPuts::run);
        all.put("sustained", SustainedPuts::run);
        all.put("disk", Disk::run);
        all.put("disk-sql", Disk::runSql);
        all.put("start", Starts::run);
        all.put("command", OneShots::run);
        all.put("http", HttpRequests::run);
        all.put("large", LargeImport::run);
        all.put("shared", SharedJournal::run);
        all.put("archive", Archiving::run);
        return all;
    }
}
