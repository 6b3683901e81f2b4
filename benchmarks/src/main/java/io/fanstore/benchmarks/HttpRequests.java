package io.fanstore.benchmarks;

import io.fanstore.api.Document;
import io.fanstore.api.Storage;
import io.fanstore.embedded.Fanstore;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;

/**
 * Puts and gets over HTTP on loopback, in turns with the same puts into an embedded host. The clients keep their
 * connections, and share the machine with the host.
 */
final class HttpRequests {

    private static final int CLIENTS = 16;
    private static final String RECORDS = "/v1/collections/" + Workload.COLLECTION + "/records/";

    private interface Request {
        void send(KeptConnection connection, long number) throws IOException;
    }

    private final URI server;
    private final String token;
    private final Duration burst;

    /** Takes what the command {@code link} prints. */
    private HttpRequests(String link, Duration burst) {
        this.server = URI.create(link);
        this.token = link.substring(link.indexOf('=') + 1);
        this.burst = burst;
    }

    static void run(Bench bench) throws Exception {
        Scale scale = bench.scale();
        Installation store = bench.fanstore("http");
        Files.writeString(Files.createDirectories(store.home().resolve("etc")).resolve("fanstore.http.cfg"), "port=0");
        var puts = new Rounds();
        var gets = new Rounds();
        var peer = new Rounds();
        var drain = new Samples();
        var peerDrain = new Samples();
        try (Shell shell = store.shell();
                var embedded = Fanstore.start(bench.scratch("http-peer"))) {
            shell.run("add http");
            var clients = new HttpRequests(shell.run("link").get(0), scale.burst());
            Storage storage = embedded.storage();
            for (int round = -2 * scale.warmUps(); round < scale.rounds(); round++) {
                clients.measure(puts, round, (to, n) -> to.create(RECORDS + Workload.key(n), Workload.json(n)));
                drain.add(round, shell.time("sync --timeout 300"));
                clients.measure(gets, round, (to, n) -> to.get(RECORDS + Workload.key(n % puts.load.operations())));

                peer.measure(
                        round,
                        scale.burst(),
                        n -> storage.put(Workload.COLLECTION, Workload.key(n), Document.parse(Workload.json(n))));
                long end = System.nanoTime();
                storage.sync(Duration.ofMinutes(5));
                peerDrain.add(round, Programs.secondsSince(end));
            }
        }
        Report report = bench.report();
        String measure = "HTTP puts/s, " + CLIENTS + " clients";
        report.compare(measure, puts.perSecond, "embedded", peer.perSecond, Report.Target.atLeast(0.5));
        report.figure("… 99th percentile, ms", puts.millisAt99);
        report.figure("… longest put, ms", puts.longestMillis);
        report.figure("… seconds for the copies to drain", drain);
        report.figure("… seconds for the embedded host's copies to drain", peerDrain);
        report.figure("HTTP gets/s, " + CLIENTS + " clients", gets.perSecond);
        report.figure("… 99th percentile, ms", gets.millisAt99);
    }

    /** Each client connects once in a round, because the host closes a connection that is idle for long. */
    private void measure(Rounds rounds, int round, Request request)
            throws IOException, InterruptedException, ExecutionException {
        Queue<KeptConnection> unused = new ConcurrentLinkedQueue<>();
        try {
            for (int client = 0; client < CLIENTS; client++) {
                unused.add(new KeptConnection(server, token));
            }
            rounds.measure(round, burst, number -> {
                KeptConnection connection = unused.remove();
                try {
                    request.send(connection, number);
                } finally {
                    unused.add(connection);
                }
            });
        } finally {
            for (KeptConnection connection : unused) {
                connection.close();
            }
        }
    }

    /** The rounds of one kind of operation. */
    private static final class Rounds {
        final Load load = new Load();
        final Samples perSecond = new Samples();
        final Samples millisAt99 = new Samples();
        final Samples longestMillis = new Samples();

        void measure(int round, Duration duration, Load.Operation operation)
                throws InterruptedException, ExecutionException {
            Load.Outcome outcome = load.run(CLIENTS, duration, operation);
            perSecond.add(round, outcome.perSecond());
            millisAt99.add(round, outcome.millisAt99());
            longestMillis.add(round, outcome.longestMillis());
        }
    }
}
