package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.testing.PgBouncer;
import io.fanstore.testing.PostgresProcess;
import io.fanstore.testing.Relay;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Hosts of a shared store are killed, paused and cut off. Each is a real process, on a real PostgreSQL. */
class HostFailureIT {
    private static PostgresProcess server;

    @TempDir
    Path folder;

    @BeforeAll
    static void startServer() throws IOException {
        server = PostgresProcess.create();
    }

    @AfterAll
    static void stopServer() throws IOException {
        server.close();
    }

    @Test
    void threeHostsLoseNoUpdateWhileEachIsKilledInTurn() throws Exception {
        try (var hosts = new HostProcesses(folder, new SharedStore(server.url()), "a", "b", "c");
                var counter = new Counter(hosts)) {
            for (String name : List.of("a", "b", "c")) {
                counter.letCount();
                hosts.kill(name);
                counter.letCount();
                hosts.start(name);
            }

            counter.assertNoUpdateIsLostOrMadeTwice();
            hosts.assertCopiesAreRight();
            assertThat(hosts.get("b").get("/metrics").body())
                    .contains(
                            "fanstore_host_up{host=\"a\"} 1",
                            "fanstore_host_follows{backend=\"jdbc\",host=\"" + hosts.awaitHolder("b", any -> true));
        }
    }

    @Test
    void theCounterAndTheCopyWorkThroughPgBouncer() throws Exception {
        try (var pooler = new PgBouncer(server);
                var hosts = new HostProcesses(folder, new SharedStore(pooler.url()), "a", "b");
                var counter = new Counter(hosts)) {
            counter.letCount();
            hosts.get("a").fanstore.ok("remove", "jdbc");
            hosts.awaitHolder("a", "b"::equals);
            counter.letCount();

            counter.assertNoUpdateIsLostOrMadeTwice();
            assertThat(counter.unknown()).isZero();
            hosts.assertCopiesAreRight();
        }
    }

    @Test
    void aHolderThatIsPausedInAWriteIsReplacedAndSpoilsNothingWhenItWakes() throws Exception {
        var store = new SharedStore(server.url());
        try (var hosts = new HostProcesses(folder, store, "a", "b");
                var blocker = server.connect("store");
                Statement statement = blocker.createStatement()) {
            hosts.awaitHolder("b", "a"::equals);
            hosts.get("b").fanstore.ok("put", "c", "k", "v=first", "--wait");
            blocker.setAutoCommit(false);
            statement.execute("SELECT FROM " + store.table() + " FOR UPDATE");
            hosts.get("b").fanstore.ok("put", "c", "k", "v=stale");
            Site.soon()
                    .until(() -> !server.query("SELECT pid FROM pg_stat_activity WHERE wait_event_type = 'Lock'")
                            .isEmpty());

            hosts.signal("a", "STOP");
            blocker.commit();
            hosts.get("b").fanstore.ok("put", "c", "k", "v=latest", "--wait", "--timeout", "60");
            hosts.awaitHolder("b", "b"::equals);
            hosts.signal("a", "CONT");

            hosts.awaitHolder("a", "b"::equals);
            hosts.assertCopiesAreRight();
            assertThat(store.copyIn(server))
                    .isEqualTo(Map.of(new RecordId("c", "k"), Document.of(Map.of("v", "latest"))));
        }
    }

    @Test
    void aWriteWhoseAnswerIsCutOffIsMadeOnceAndAnOutageIsReportedAndEnds() throws Exception {
        try (var relay = new Relay(server.port());
                var hosts = new HostProcesses(folder, new SharedStore(relay.url()), "a")) {
            HttpHost host = hosts.get("a");
            String path = "/v1/collections/c/records/k";
            relay.cutBeforeAnswerTo("cut-here");

            HttpHost.Answer created = host.send("PUT", path, "{\"v\":\"cut-here\"}", "If-None-Match", "*");

            assertThat(relay.cuts()).isEqualTo(1);
            assertThat(created.status()).as(created.body()).isBetween(200, 204);
            assertThat(host.get(path).header("ETag")).isEqualTo("\"1\"");

            server.close();
            try {
                assertThat(host.get("/health").status()).isEqualTo(503);
                Installation.Result put = host.fanstore.run("put", "c", "k2", "{}");
                assertThat(put.status()).isEqualTo(1);
                assertThat(put.err()).contains("cannot be reached").doesNotContain(PostgresProcess.PASSWORD, "unknown");
                assertThat(host.get(path).status()).isEqualTo(503);
                assertThat(host.fanstore.ok("backends")).doesNotContainPattern("jdbc .*in-sync");
            } finally {
                server.start();
            }
            Site.soon().until(() -> host.get("/health").json().get("status"), "ok"::equals);
            host.fanstore.ok("put", "c", "k3", "{}", "--wait");
            assertThat(host.fanstore.ok("list", "c")).isEqualTo("k\nk3\n");
        }
    }

    @Test
    void aHostThatIsCatchingUpMissesNoDeletionThatAnotherPurges() throws Exception {
        var store = new SharedStore(server.url());
        String horizon = "SELECT horizon FROM " + store.schema() + ".store";
        try (var hosts = new HostProcesses(folder, store, "a", "b")) {
            HttpHost a = hosts.get("a");
            changeMany(a, "put");
            hosts.get("b").fanstore.ok("sync");
            Site.soon()
                    .until(
                            () -> server.query("SELECT min(needs_after) FROM " + store.schema() + ".hosts"),
                            List.of("12000")::equals);
            hosts.signal("b", "STOP");

            changeMany(a, "delete");
            a.fanstore.ok("sync", "--timeout", "60");
            Site.soon().until(() -> a.fanstore.ok("hosts").contains("down"));
            assertThat(server.query(horizon))
                    .as("a host that is down holds its tombstones")
                    .containsExactly("0");

            a.fanstore.ok("hosts", "--forget", "b");
            Site.soon().until(() -> !server.query(horizon).contains("0"));
            changeMany(a, "put");
            hosts.signal("b", "CONT");
            changeMany(a, "delete");

            hosts.assertCopiesAreRight();
            assertThat(hosts.get("b").fanstore.ok("verify", "text")).startsWith("text: 0 records");
        }
    }

    private static void changeMany(HttpHost host, String operation) {
        String changes = IntStream.range(0, 12_000)
                .mapToObj(n -> "{\"op\":\"%s\",\"collection\":\"c\",\"key\":\"k%d\"%s}"
                        .formatted(operation, n, operation.equals("put") ? ",\"document\":{}" : ""))
                .collect(Collectors.joining(","));
        HttpHost.Answer answer = host.send("POST", "/v1/batch", "{\"changes\":[" + changes + "]}");
        assertThat(answer.status()).as(answer.body()).isEqualTo(200);
    }
}
