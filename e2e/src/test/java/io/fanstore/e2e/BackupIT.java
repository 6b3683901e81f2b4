package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.Document;
import io.fanstore.e2e.Installation.Result;
import java.io.IOException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Backups, drop and the way back from a mistake, against one host whose folder has a name that needs quoting. */
class BackupIT {
    private static final String WAY_BACK = "to put them back, run: ";

    private static Path folder;
    private static HttpHost host;
    private static Installation fanstore;

    @BeforeAll
    static void start(@TempDir Path parent) throws IOException {
        folder = Files.createDirectory(parent.resolve("Ada's \"old\" $HOME"));
        host = new HttpHost(folder);
        fanstore = host.fanstore;
    }

    @AfterAll
    static void stop() {
        host.close();
    }

    @Test
    void aBackupUnderBatchesThatSpanCollectionsHasNoneTornAndFillsANewHome(@TempDir Path other) throws Exception {
        // A page ends between the two collections that each batch writes.
        String filler =
                IntStream.range(0, 11_000).mapToObj(n -> "k" + n + "\n").collect(Collectors.joining("", "id\n", ""));
        assertThat(fanstore.pipe(filler, "import", "middle", "-").status()).isZero();
        var batches = new AtomicInteger();
        var stop = new AtomicBoolean();
        CompletableFuture<Void> writer = CompletableFuture.runAsync(() -> {
            while (!stop.get()) {
                String put = "{'op':'put','collection':'%s','key':'k','document':{'n':" + batches.get() + "}}";
                String batch = "{'changes':[" + put.formatted("a-first") + "," + put.formatted("z-last") + "]}";
                assertThat(host.send("POST", "/v1/batch", batch.replace('\'', '"'))
                                .status())
                        .isEqualTo(200);
                batches.incrementAndGet();
            }
        });
        Site.soon().until(() -> batches.get() > 0);
        int before = batches.get();
        try {
            assertThat(fanstore.ok("backup", "busy.gz"))
                    .matches("backed up \\d+ records to busy.gz, as of change \\d+\n");
        } finally {
            stop.set(true);
        }
        writer.join();

        Path file = folder.resolve("busy.gz");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rw-------");
        try (Site site = new Site(other).start()) {
            site.ok("restore", "--backup", file.toString());
            Document first = site.storage().get("a-first", "k").orElseThrow().document();
            assertThat(site.storage().get("z-last", "k").orElseThrow().document())
                    .isEqualTo(first);
            assertThat((Long) first.toMap().get("n")).isGreaterThanOrEqualTo(before - 1);
            assertThat(site.storage().collections()).containsEntry("middle", 11_000L);
            site.ok("verify");
        }
    }

    @Test
    void aDroppedCollectionComesBackFromADownloadWhileLaterWritesToOthersStay() throws Exception {
        put("people", "ada", 1);
        HttpClient.newHttpClient()
                .send(
                        host.request("GET", "/v1/backup", HttpRequest.BodyPublishers.noBody())
                                .build(),
                        HttpResponse.BodyHandlers.ofFile(folder.resolve("download.gz")));

        assertThat(fanstore.run("drop", "people"))
                .isEqualTo(new Result(1, "", "this would delete 1 record from people: run it again with --yes\n"));
        assertThat(fanstore.run("drop", "people", "--yes", "--no-aside"))
                .isEqualTo(new Result(0, "dropped 1 record from people\n", ""));
        put("orders", "later", 2);

        assertThat(fanstore.ok("restore", "--backup", "download.gz", "--collection", "people", "--yes"))
                .isEqualTo(
                        "add people/ada\nthe collection people matches download.gz: 1 added, 0 changed, 0 deleted\n");
        assertThat(get("people", "ada")).isEqualTo(body(1));
        assertThat(get("orders", "later")).isEqualTo(body(2));
    }

    @Test
    void theCommandThatADropPrintsPutsTheRecordsBackAtTheShellsPrompt() {
        put("notes", "old/1", 1);
        put("notes", "new/1", 2);

        Result dropped = fanstore.pipe("drop notes --prefix old/ --yes\n");
        assertThat(dropped.out()).isEqualTo("dropped 1 record from notes\n");

        assertThat(fanstore.pipe(wayBack(dropped) + "\n").status()).isZero();
        assertThat(get("notes", "old/1")).isEqualTo(body(1));
    }

    @Test
    void theCommandsThatAnImportAndARestorePrintPutTheRecordsBackInTheSystemsShell() {
        put("left", "k", 1);
        put("right", "k", 1);
        assertThat(fanstore.sh("fanstore backup - > piped.gz").status()).isZero();
        put("left", "k", 2);
        put("right", "k", 2);

        Result restored = fanstore.sh("fanstore restore --backup - --yes < piped.gz");
        assertThat(get("left", "k")).isEqualTo(body(1));
        Result imported = fanstore.sh(wayBack(restored));
        assertThat(get("left", "k") + get("right", "k")).isEqualTo(body(2) + body(2));

        assertThat(fanstore.sh(wayBack(imported)).status()).isZero();
        assertThat(get("left", "k")).isEqualTo(body(1));
    }

    @Test
    void aFileThatCannotBeWrittenOrIsCutOffIsRefusedWithTheCause() {
        put("kept", "k", 1);
        Result refused = fanstore.sh("fanstore backup - | head -c 60 > cut.gz; fanstore restore --backup cut.gz --yes");

        assertThat(refused.status()).isEqualTo(1);
        assertThat(refused.err()).contains("nothing was restored from cut.gz: it is cut off");
        assertThat(get("kept", "k")).isEqualTo(body(1));
        assertThat(fanstore.run("backup", "nowhere/b.gz"))
                .isEqualTo(new Result(1, "", "cannot write nowhere/b.gz: its folder does not exist\n"));
    }

    private static String wayBack(Result result) {
        return result.err()
                .lines()
                .filter(line -> line.startsWith(WAY_BACK))
                .findFirst()
                .orElseThrow(() -> new AssertionError("no way back in " + result))
                .substring(WAY_BACK.length());
    }

    private static void put(String collection, String key, int n) {
        assertThat(host.send("PUT", path(collection, key), body(n)).status()).isBetween(200, 201);
    }

    private static String get(String collection, String key) {
        return host.get(path(collection, key)).body();
    }

    private static String path(String collection, String key) {
        return "/v1/collections/" + collection + "/records/" + HttpHost.encode(key);
    }

    private static String body(int n) {
        return "{\"n\":" + n + "}";
    }
}
