package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.BackendStatus;
import io.fanstore.testing.PostgresProcess;
import io.fanstore.testing.S3Proxy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An archive in a real S3 server, under real host processes. */
class ArchiveInS3IT {
    private static final int ACCOUNTS = 40;
    private static S3Proxy server;

    @TempDir
    Path folder;

    private final String prefix = UUID.randomUUID().toString();

    @BeforeAll
    static void startServer(@TempDir Path objects) throws IOException {
        server = new S3Proxy(objects);
    }

    @AfterAll
    static void stopServer() {
        server.close();
    }

    @Test
    void afterKillsOfTheHostAndTheServerEveryTimeIsWholeAndTheBucketAloneRebuildsTheStore() throws Exception {
        prepare(folder.resolve("old"));
        var acknowledged = new AtomicInteger();
        for (int life = 0; life < 3; life++) {
            try (var host = new HttpHost(folder.resolve("old"))) {
                var writer = CompletableFuture.runAsync(() -> writeUntilKilled(host, acknowledged));
                // Each wait is a round, and every eighth round merges, so the kills land among merges too.
                int until = acknowledged.get() + 12 + life;
                Site.soon().until(() -> acknowledged.get() >= until);
                if (life == 1) {
                    server.kill();
                    Site.soon()
                            .until(
                                    () -> host.get("/v1/backends").response().body(),
                                    all -> all.contains("cannot be reached"));
                    server.start();
                    int again = acknowledged.get() + 10;
                    Site.soon().until(() -> acknowledged.get() >= again);
                }
                host.process.process().destroyForcibly().onExit().join();
                writer.join();
            }
        }
        Site.delete(folder.resolve("old"));

        prepare(folder.resolve("new"));
        try (var site = new Site(folder.resolve("new")).start()) {
            List<String> times = site.ok("history")
                    .lines()
                    .skip(1)
                    .map(line -> line.split(" ", -1)[0])
                    .toList();
            assertThat(times).hasSizeGreaterThanOrEqualTo(acknowledged.get());
            assertThat(server.objects().resolve(prefix + "/manifest.json"))
                    .content()
                    .contains("\"times\"");
            for (String time : times) {
                var documents = new HashSet<Object>();
                for (String collection : List.of("from", "to")) {
                    List<String> lines = site.ok("export", collection, "--from", "archive", "--at", time)
                            .lines()
                            .toList();
                    assertThat(lines).hasSize(ACCOUNTS);
                    lines.forEach(line -> documents.add(line.replaceAll(".*\"n\":([0-9]+).*", "$1")));
                }
                assertThat(documents).as("the batches that show at " + time).hasSize(1);
            }

            site.ok("restore", "archive");

            assertThat(site.storage().collections()).isEqualTo(Map.of("from", (long) ACCOUNTS, "to", (long) ACCOUNTS));
            assertThat((Long) site.storage()
                            .get("to", "0")
                            .orElseThrow()
                            .document()
                            .toMap()
                            .get("n"))
                    .isGreaterThanOrEqualTo(acknowledged.get());
            site.ok("put", "to", "0", "{}", "--wait");
            site.ok("verify");
            assertThat(site.ok("history")).contains(times.get(0));
        }
    }

    @Test
    void wrongSettingsGiveAReasonAndItCatchesUpByItself() throws Exception {
        prepare(folder.resolve("one"));
        try (var site = new Site(folder.resolve("one")).start()) {
            site.ok("put", "c", "first", "{}", "--wait");
            site.ok("config", "archive", "secret-key=mistyped");
            site.ok("put", "c", "second", "{}");
            Site.soon().until(() -> site.ok("backends"), all -> all.contains("refuses the secret-key"));

            site.ok("config", "archive", "secret-key=" + S3Proxy.SECRET_KEY);
            Site.soon().until(() -> site.backend("archive").orElseThrow().state() == BackendStatus.State.IN_SYNC);
            assertThat(site.ok("verify", "archive")).contains("2 records, no differences");
            assertThat(site.ok("config", "archive")).doesNotContain(S3Proxy.SECRET_KEY, S3Proxy.ACCESS_KEY);
        }
        byte[] manifest = Files.readAllBytes(server.objects().resolve(prefix + "/manifest.json"));
        try (var other = new Site(folder.resolve("other")).start()) {
            other.ok("put", "c", "mine", "{}");
            other.configure("fanstore.backend.archive", settings());
            other.ok("add", "archive");
            Site.soon().until(() -> other.ok("backends"), all -> all.contains("it is a copy of another store"));
        }
        assertThat(server.objects().resolve(prefix + "/manifest.json")).hasBinaryContent(manifest);
    }

    @Test
    void itIsASharedCopyWhosePastAnyHostCanUse() throws Exception {
        try (var database = PostgresProcess.create()) {
            var store = new SharedStore(database.url());
            prepare(folder.resolve("holder"));
            try (var holder = new Site(folder.resolve("holder")).start();
                    var other = new Site(folder.resolve("other")).start()) {
                holder.ok(store.command("share"));
                holder.ok("put", "c", "k", "n:=1", "--wait");
                other.ok(store.command("join"));
                String first = other.ok("history").lines().toList().get(1).split(" ", -1)[0];
                other.ok("put", "c", "k", "n:=2", "--wait");

                assertThat(other.ok("export", "c", "--from", "archive", "--at", first))
                        .contains("\"n\":1");
                other.ok("restore", "archive", "--at", first, "--yes");
                assertThat(holder.ok("get", "c", "k")).contains("\"n\":1");
                other.ok("verify", "archive");
                assertThat(other.ok("history", "--json").split("\"changes\"", -1))
                        .hasSize(4);

                Files.delete(server.objects().resolve(prefix + "/manifest.json"));
                assertThat(other.run("repair", "archive").err()).contains("archive has given up all times before 2");
            }
        }
    }

    /** Each batch gives all records of two collections one number, and is acknowledged once the archive has it. */
    private static void writeUntilKilled(HttpHost host, AtomicInteger acknowledged) {
        while (host.process.process().isAlive()) {
            int n = acknowledged.get() + 1;
            String changes = IntStream.range(0, 2 * ACCOUNTS)
                    .mapToObj(i -> "{\"op\":\"put\",\"collection\":\"%s\",\"key\":\"%d\",\"document\":{\"n\":%d}}"
                            .formatted(i % 2 == 0 ? "from" : "to", i / 2, n))
                    .collect(Collectors.joining(",", "{\"changes\":[", "]}"));
            int status = host.begin("POST", "/v1/batch?wait=30", changes)
                    .thenApply(HttpHost.Answer::status)
                    .exceptionally(killed -> 0)
                    .join();
            if (status == 200) {
                acknowledged.set(n);
            }
        }
    }

    private void prepare(Path site) throws IOException {
        Path home = site.resolve("home");
        Files.copy(
                Installation.ROOT.resolve("bundles/backend-archive.jar"),
                Files.createDirectories(home.resolve("deploy")).resolve("backend-archive.jar"));
        Files.writeString(
                Files.createDirectories(home.resolve("etc")).resolve("fanstore.backend.archive.cfg"), settings());
    }

    private String settings() {
        return server.settings(prefix).entrySet().stream()
                .map(setting -> setting.getKey() + "=" + setting.getValue() + "\n")
                .collect(Collectors.joining());
    }
}
