package io.fanstore.benchmarks;

import io.fanstore.api.Filter;
import io.fanstore.api.Storage;
import io.fanstore.embedded.Fanstore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.concurrent.ThreadLocalRandom;

/** Queries beside plain SQLite with {@code json_extract}, and what indexes cost a writer. */
final class Finds {
    private static final int WRITERS = 16;

    private final Bench bench;
    private final Scale scale;
    private final String size;

    private Finds(Bench bench) {
        this.bench = bench;
        this.scale = bench.scale();
        this.size = Report.number(scale.records()) + " records";
    }

    /** The stores are its own, since it adds indexes and records to them. */
    static void run(Bench bench) throws Exception {
        Path folder = Files.createDirectory(bench.scratch("find"));
        Path table = bench.table(bench.scale().records());
        Installation plain = bench.fanstore("find/plain");
        Installation indexed = bench.fanstore("find/indexed");
        plain.load(table);
        indexed.load(table);
        Files.writeString(
                Files.createDirectories(indexed.home().resolve("etc")).resolve("fanstore.index.cfg"),
                Workload.COLLECTION + "=customer,total\n");
        Programs.time(indexed.command("indexes", "--wait", "--timeout", "600"));
        Path database = Files.copy(bench.filledDatabase(bench.scale().records()), folder.resolve("plain.db"));

        try (var withNone = Fanstore.start(plain.home());
                var withTwo = Fanstore.start(indexed.home());
                var sqlite = new PlainSqlite(database)) {
            var finds = new Finds(bench);
            finds.scans(withNone.storage(), sqlite);
            sqlite.indexCustomers();
            finds.lookups(withTwo.storage(), sqlite);
            finds.puts(withTwo.storage(), withNone.storage());
        } finally {
            Bench.delete(folder);
        }
    }

    private void scans(Storage storage, PlainSqlite sqlite) throws SQLException {
        var own = new Samples();
        var peer = new Samples();
        for (int round = -scale.warmUps(); round < scale.rounds(); round++) {
            String customer = anyCustomer();
            long start = System.nanoTime();
            int found = find(storage, customer);
            own.add(round, Programs.secondsSince(start));
            start = System.nanoTime();
            int foundByPeer = sqlite.ofCustomer(customer).size();
            peer.add(round, Programs.secondsSince(start));
            if (found != foundByPeer) {
                throw new IllegalStateException("the contenders disagree about " + customer);
            }
        }
        bench.report().compare("Find with no index, " + size + ", s", own, "SQLite", peer, Report.Target.atMost(2));
    }

    private void lookups(Storage storage, PlainSqlite sqlite) throws Exception {
        var load = new Load();
        var own = new Samples();
        var peer = new Samples();
        for (int round = -scale.warmUps(); round < scale.rounds(); round++) {
            own.add(
                    round,
                    load.run(1, scale.burst(), n -> find(storage, anyCustomer()))
                            .perSecond());
            peer.add(
                    round,
                    load.run(1, scale.burst(), n -> sqlite.ofCustomer(anyCustomer()))
                            .perSecond());
        }
        bench.report().compare("Indexed finds/s, " + size, own, "SQLite", peer, Report.Target.atLeast(0.5));
    }

    private void puts(Storage withTwo, Storage withNone) throws Exception {
        var own = new StorePuts(withTwo, WRITERS, scale.records());
        var peer = new StorePuts(withNone, WRITERS, scale.records());
        var catchUp = new Samples();
        for (int round = -scale.warmUps(); round < scale.rounds(); round++) {
            own.measure(round, scale.burst());
            // This also keeps the index's work out of the other contender's round.
            long start = System.nanoTime();
            find(withTwo, anyCustomer());
            catchUp.add(round, Programs.secondsSince(start));
            peer.measure(round, scale.burst());
        }
        String measure = "Durable puts/s, " + WRITERS + " writers, two indexes, from " + size;
        bench.report().compare(measure, own.perSecond(), "no index", peer.perSecond(), Report.Target.atLeast(0.8));
        bench.report().figure("… seconds for the first find once the copies have drained", catchUp);
    }

    private String anyCustomer() {
        return Workload.customer(ThreadLocalRandom.current().nextInt(scale.records()));
    }

    private static int find(Storage storage, String customer) {
        int found = storage.find(Workload.COLLECTION, Filter.eq("customer", customer))
                .toList()
                .size();
        if (found == 0) {
            throw new IllegalStateException("no record has " + customer);
        }
        return found;
    }
}
