package io.fanstore.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.Storage;
import io.fanstore.embedded.Fanstore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicInteger;

/** Hosts on one PostgreSQL journal: their puts beside plain upserts, the way of a write to another host, and take-overs. */
final class SharedJournal {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    private final Bench bench;
    private final PlainPostgres server;
    private final Load load = new Load();

    private SharedJournal(Bench bench, PlainPostgres server) {
        this.bench = bench;
        this.server = server;
    }

    static void run(Bench bench) throws Exception {
        try (var server = new PlainPostgres(bench.scratch("postgres"))) {
            var benchmark = new SharedJournal(bench, server);
            try (var first = Fanstore.start(benchmark.share("first"));
                    var second = Fanstore.start(benchmark.join("second"));
                    var third = Fanstore.start(benchmark.join("third"))) {
                List<Storage> hosts = List.of(first.storage(), second.storage(), third.storage());
                benchmark.puts("1 writer", 1, hosts.subList(0, 1), 0.8);
                benchmark.puts("16 writers on one host", 16, hosts.subList(0, 1), 1.4);
                benchmark.puts("16 writers over three hosts", 16, hosts, 0.6);
                benchmark.feed(first.storage(), second.storage());
            }
            benchmark.takeOvers();
        }
    }

    private void puts(String who, int writers, List<Storage> hosts, double target) throws Exception {
        var own = new Samples();
        var plain = new Samples();
        Duration burst = bench.scale().burst();
        for (int round = -bench.scale().warmUps(); round < bench.scale().rounds(); round++) {
            var threads = new AtomicInteger();
            ThreadLocal<Storage> host =
                    ThreadLocal.withInitial(() -> hosts.get(threads.getAndIncrement() % hosts.size()));
            own.add(
                    round,
                    load.run(
                                    writers,
                                    burst,
                                    n -> host.get()
                                            .put(
                                                    Workload.COLLECTION,
                                                    Workload.key(n),
                                                    Document.parse(Workload.json(n))))
                            .perSecond());
            plain.add(
                    round,
                    load.run(writers, burst, n -> server.put(Workload.key(n), Workload.json(n)))
                            .perSecond());
        }
        bench.report()
                .compare(
                        "Shared journal: durable puts/s, " + who,
                        own,
                        "PostgreSQL",
                        plain,
                        Report.Target.atLeast(target));
    }

    private void feed(Storage writer, Storage reader) throws InterruptedException, ExecutionException {
        var millis = new Samples();
        var random = new SplittableRandom(1);
        for (int round = 0; round < 20 * bench.scale().rounds(); round++) {
            Position before = reader.position();
            var waiting = CompletableFuture.supplyAsync(() -> reader.changes(before, 1, PATIENCE));
            // This lets the reader begin to wait, and spreads the writes over its host's polling.
            Thread.sleep(20 + random.nextInt(50));
            long start = System.nanoTime();
            writer.put("feed", "k", Document.parse("{}"));
            if (waiting.get().changes().isEmpty()) {
                throw new IllegalStateException("the write did not reach the reader");
            }
            millis.add(round, 1000 * Programs.secondsSince(start));
        }
        bench.report().figure("… from a write on one host to a feed reader on another, ms", millis);
    }

    private void takeOvers() throws Exception {
        var afterStop = new Samples();
        var afterKill = new Samples();
        List<Installation> hosts = List.of(withCopy("first"), withCopy("second"));
        Process holder = serve(hosts.get(0));
        try {
            for (int turn = 0; turn < 2 * bench.scale().longRounds(); turn++) {
                String next = turn % 2 == 0 ? "second" : "first";
                awaitHolder(holder, turn % 2 == 0 ? "first" : "second");
                Process leaving = holder;
                try {
                    holder = serve(hosts.get((turn + 1) % 2));
                    long start = System.nanoTime();
                    if (turn % 2 == 0) {
                        leaving.destroy();
                    } else {
                        leaving.destroyForcibly();
                    }
                    awaitHolder(holder, next);
                    (turn % 2 == 0 ? afterStop : afterKill).add(turn, Programs.secondsSince(start));
                } finally {
                    Programs.stop(leaving);
                }
            }
        } finally {
            Programs.stop(holder);
        }
        bench.report().figure("… take-over of a shared copy after a clean stop, s", afterStop);
        bench.report().figure("… take-over of a shared copy after a kill, s", afterKill);
    }

    /** Waits until a host has the lease, and the copy knows of its term. */
    private void awaitHolder(Process process, String name) throws IOException, InterruptedException {
        Programs.await(
                process,
                () -> server.finds("SELECT FROM fanstore.leases JOIN fanstore.hosts ON hosts.id = host"
                        + " JOIN fanstore_records_terms USING (term) WHERE expires > now() AND hosts.name = '" + name
                        + "'"));
    }

    private Process serve(Installation host) throws IOException {
        Process process = host.command("serve")
                .redirectOutput(ProcessBuilder.Redirect.PIPE)
                .start();
        process.inputReader(UTF_8).readLine();
        return process;
    }

    private Installation withCopy(String name) throws IOException, InterruptedException {
        Installation host = bench.fanstore(name);
        Files.writeString(
                host.home().resolve("etc/fanstore.backend.jdbc.cfg"), "url=" + server.url() + "\ncollections=feed\n");
        Programs.time(host.command("add", "jdbc"));
        return host;
    }

    private Path share(String name) throws IOException, InterruptedException {
        return host(name, "share");
    }

    private Path join(String name) throws IOException, InterruptedException {
        return host(name, "join");
    }

    /** A deploy folder that is there already gets no back ends. */
    private Path host(String name, String command) throws IOException, InterruptedException {
        Installation host = bench.fanstore(name);
        Files.createDirectories(host.home().resolve("deploy"));
        Files.writeString(
                Files.createDirectories(host.home().resolve("etc")).resolve("fanstore.host.cfg"), "name=" + name);
        Programs.time(host.command(command, server.url()));
        return host.home();
    }
}
