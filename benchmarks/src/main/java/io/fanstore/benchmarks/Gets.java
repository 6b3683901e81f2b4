package io.fanstore.benchmarks;

import io.fanstore.api.Document;
import io.fanstore.embedded.Fanstore;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.concurrent.ThreadLocalRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Random gets on one thread, under JMH, with a new JVM for each contender and round. */
public final class Gets {

    private Gets() {}

    /** A store that has been filled. JMH sets the parameters, then opens it. */
    @State(Scope.Benchmark)
    public abstract static class Filled {
        @Param("")
        public String path = "";

        @Param("1")
        public int records;

        String anyKey() {
            return Workload.key(ThreadLocalRandom.current().nextInt(records));
        }
    }

    /** Through {@code Storage}. */
    @SuppressWarnings("NullAway.Init")
    public static class OfFanstore extends Filled {
        private Fanstore host;

        @Setup
        public void open() throws IOException {
            host = Fanstore.start(Path.of(path));
        }

        @Benchmark
        public Document get() {
            return host.storage()
                    .get(Workload.COLLECTION, anyKey())
                    .orElseThrow()
                    .document();
        }

        @TearDown
        public void close() {
            host.close();
        }
    }

    /** Through a prepared statement. */
    @SuppressWarnings("NullAway.Init")
    public static class OfSqlite extends Filled {
        private PlainSqlite database;

        @Setup
        public void open() throws IOException, SQLException {
            database = new PlainSqlite(Path.of(path));
        }

        @Benchmark
        public byte[] get() throws SQLException {
            return database.get(anyKey());
        }

        @TearDown
        public void close() throws SQLException {
            database.close();
        }
    }

    static void run(Bench bench) throws IOException, InterruptedException, RunnerException {
        Scale scale = bench.scale();
        Path home = bench.filledStore(scale.records()).home();
        Path database = bench.filledDatabase(scale.records());
        var fanstore = new Samples();
        var sqlite = new Samples();
        for (int round = 0; round < scale.rounds(); round++) {
            fanstore.add(round, perSecond(OfFanstore.class, home, scale));
            sqlite.add(round, perSecond(OfSqlite.class, database, scale));
        }
        String measure = "Random gets/s, " + Report.number(scale.records()) + " records";
        bench.report().compare(measure, fanstore, "SQLite", sqlite, Report.Target.atLeast(1));
    }

    private static double perSecond(Class<? extends Filled> contender, Path path, Scale scale) throws RunnerException {
        TimeValue half = TimeValue.milliseconds(scale.burst().toMillis() / 2);
        return new Runner(new OptionsBuilder()
                        .include(contender.getSimpleName())
                        .param("path", path.toString())
                        .param("records", Integer.toString(scale.records()))
                        .forks(1)
                        .warmupIterations(scale.warmUps())
                        .warmupTime(half)
                        .measurementIterations(1)
                        .measurementTime(half)
                        .shouldFailOnError(true)
                        .verbosity(VerboseMode.SILENT)
                        .build())
                .runSingle()
                .getPrimaryResult()
                .getScore();
    }
}
