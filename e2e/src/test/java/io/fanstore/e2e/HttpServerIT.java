package io.fanstore.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.fanstore.api.Document;
import io.fanstore.e2e.HttpHost.Answer;
import io.fanstore.testing.Programs;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The server's guards and its life as a bundle, in a host with a heap of 256 MB. */
class HttpServerIT {
    private static final String RECORD = "/v1/collections/c/records/k";

    private static HttpHost host;

    private final List<Socket> sockets = new ArrayList<>();

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        host = new HttpHost(folder);
    }

    @AfterEach
    void hangUp() throws IOException {
        for (Socket socket : sockets) {
            socket.close();
        }
    }

    @AfterAll
    static void stop() {
        host.close();
    }

    @Test
    void onlyTheProbeAndThePageAnswerWithoutTheToken() {
        for (String path : List.of("/health", "/", "/page/main.js")) {
            assertThat(anonymously(path).status()).as(path).isEqualTo(200);
        }
        for (String path : List.of(RECORD, "/metrics", "/openapi.yaml", "/nothing", "/health/../v1/status", "/page/")) {
            assertThat(anonymously(path).status()).as(path).isEqualTo(401);
        }
        assertThat(anonymously("/v1/status?token=" + host.token()).header("WWW-Authenticate"))
                .startsWith("Bearer");
        for (String wrong : List.of("Bearer", "Bearer " + host.token().substring(1), "Basic " + host.token())) {
            assertThat(host.get("/v1/status", "Authorization", wrong).status()).isEqualTo(401);
        }
        assertThat(host.get("/openapi.yaml", "Authorization", "bearer " + host.token())
                        .body())
                .startsWith("openapi:");
    }

    @Test
    void aRequestFromAnotherOriginIsRefusedEvenWithTheToken() {
        Answer preflight = host.send("OPTIONS", RECORD, "", "Origin", "http://127.0.0.1:1");

        assertThat(preflight.status()).isEqualTo(403);
        assertThat(preflight.header("Access-Control-Allow-Origin")).isEmpty();
        assertThat(host.send("PUT", RECORD, "{}", "Origin", "null").status()).isEqualTo(403);
        assertThat(host.get("/v1/status", "Sec-Fetch-Site", "same-site").status())
                .isEqualTo(403);
        assertThat(host.get("/v1/status", "Origin", host.origin()).status()).isEqualTo(200);
    }

    @Test
    void whatJettyItselfRefusesIsAProblemDocumentToo() throws IOException {
        assertThat(host.raw("GET", RECORD + "%", "\r\n"))
                .startsWith("HTTP/1.1 400")
                .contains("application/problem+json");
        assertThat(host.raw("PUT", RECORD, "Content-Length: many\r\n\r\n")).contains("\"status\":400");
        assertThat(host.raw("GET", RECORD + "k".repeat(17_000), "\r\n")).contains("\"status\":414");
    }

    @ParameterizedTest
    @CsvSource({"50%, %25", "%zz, %25", "%2, %25", "a%u00, %25", "k?%, %25", "a%00, control characters"})
    void aUrlThatCannotBeDecodedIsRefusedWithTheCause(String end, String cause) throws IOException {
        assertThat(host.raw("GET", "/v1/collections/c/records/" + end, "\r\n"))
                .startsWith("HTTP/1.1 400")
                .contains(cause);
    }

    @ParameterizedTest
    @CsvSource({
        "PUT, /v1/collections/c/records/k, Authorization: Bearer wrong, 401",
        "PUT, /v1/collections/c/records/k, Origin: null, 403",
        "PUT, /v1/collections/c/records/k, Content-Encoding: gzip, 415",
        "PUT, /v1/collections/c/records/k?wiat=1, Accept: */*, 400",
        "PUT, /v1/nothing, Accept: */*, 404",
        "POST, /v1/collections/c/records/k, Accept: */*, 405",
        "DELETE, /v1/collections/c/records/k, Accept: */*, 404"
    })
    void aClientThatSendsALargeBodyBeforeItReadsSeesAnEarlyAnswer(String method, String path, String header, int status)
            throws IOException {
        String body = "x".repeat(12 << 20);

        try (Socket socket =
                host.connect(method, path, header + "\r\nContent-Length: " + body.length() + "\r\n\r\n" + body)) {
            assertThat(statusOf(socket)).isEqualTo(status);
        }
    }

    @Test
    void manyReadersOfOneLargeRecordAreServedOrToldToTryAgain() throws IOException {
        String path = "/v1/collections/wide/records/k";
        String feed = "/v1/changes?wait=3600&after="
                + host.get("/v1/changes?after=now").json().get("position");
        for (int i = 0; i < 64; i++) {
            sockets.add(host.connect("GET", feed, "\r\n"));
        }
        await().atMost(Installation.PATIENCE).until(() -> host.waitingRequests() >= 64);

        assertThat(host.send("PUT", path, "{\"a\":\"" + "x".repeat(15 << 20) + "\"}")
                        .status())
                .isEqualTo(201);
        assertThat(statusesOfAll()).contains(200).isSubsetOf(200, 503);

        for (int i = 0; i < 16; i++) {
            sockets.add(host.connect("GET", path, "\r\n"));
            sockets.add(host.connect("HEAD", path, "\r\n"));
            sockets.add(host.connect("GET", "/v1/collections/wide/records", "\r\n"));
            sockets.add(host.connect("DELETE", path, "If-Match: \"0\"\r\n\r\n"));
        }
        assertThat(statusesOfAll()).contains(200, 412).isSubsetOf(200, 412, 503);
        assertThat(host.send("DELETE", path + "?wait=60", "").status()).isEqualTo(204);
        assertThat(host.fanstore.home().resolve("log/fanstore.0.log")).content().doesNotContain("OutOfMemoryError");
    }

    @Test
    void clientsThatHangUpGiveTheirPlacesBack() throws IOException {
        Path obstacle = Files.writeString(host.fanstore.home().resolve("data/xml/stuck"), "not a folder");
        try {
            host.send("PUT", "/v1/collections/stuck/records/k", "{}");
            Socket patient = host.connect("POST", "/v1/sync?wait=3600", "\r\n");
            await().atMost(Installation.PATIENCE).until(() -> host.waitingRequests() >= 1);
            for (int i = 0; i < 150; i++) {
                sockets.add(host.connect("POST", "/v1/sync?wait=3600", "\r\n"));
                sockets.add(host.connect(
                        "PUT", "/v1/collections/stuck/records/k?wait=3600", "Content-Length: 2\r\n\r\n{}"));
            }
            await().atMost(Installation.PATIENCE).until(() -> host.waitingRequests() >= 256);
            for (int i = 0; i < 300; i++) {
                sockets.add(host.connect("GET", "/v1/changes?after=now&wait=3600", "\r\n"));
            }
            await().atMost(Installation.PATIENCE)
                    .until(() -> host.get("/v1/changes?after=now&wait=0").status() == 503);
            // One goes with a reset, and one after it has sent more.
            sockets.get(0).setSoLinger(true, 0);
            sockets.get(2).getOutputStream().write("GET /health".getBytes(UTF_8));

            hangUp();

            await().atMost(Duration.ofSeconds(30)).until(() -> host.waitingRequests() == 1);
            sockets.add(patient);
            assertThat(host.get("/v1/changes?after=now&wait=0").status()).isEqualTo(200);
            Files.delete(obstacle);
            assertThat(statusOf(patient)).isEqualTo(204);
        } finally {
            if (Files.isRegularFile(obstacle)) {
                Files.delete(obstacle);
            }
        }
    }

    /** A limit on the size of the host's files fails its writes as a full disk would, and needs no root. */
    @Test
    void whileTheJournalsDiskIsFullTheProbeAndTheStatusSaySo(@TempDir Path folder) throws IOException {
        Programs.need("prlimit");
        String large = "{\"text\":\"" + "x".repeat(2_000_000) + "\"}";
        try (var full = new HttpHost(folder)) {
            String limit = "prlimit --pid " + full.process.process().pid() + " --fsize=";
            assertThat(full.send("PUT", RECORD + "?wait=60", "{}").status()).isEqualTo(201);
            assertThat(full.get("/health").json()).isEqualTo(Map.of("status", "ok"));

            full.fanstore.sh(limit + "1000000:");
            assertThat(full.send("PUT", RECORD, large).status()).isEqualTo(503);

            Answer health = full.get("/health");
            Answer status = full.get("/v1/status");
            assertThat(health.status()).isEqualTo(200);
            assertThat(health.json()).containsEntry("status", "degraded");
            assertThat(health.json().get("fault")).asString().contains("is full");
            assertThat(status.json().get("fault")).asString().contains("is full");
            assertThat(status.each("collections", "name")).containsExactly("c");
            assertThat(full.get("/health", "Authorization", "Bearer wrong").json())
                    .isEqualTo(Map.of("status", "degraded"));

            full.fanstore.sh(limit + "unlimited:");
            assertThat(full.send("PUT", RECORD + "?wait=60", large).status()).isEqualTo(200);
            assertThat(full.get("/health").json()).isEqualTo(Map.of("status", "ok"));
            assertThat(full.get("/v1/status").json()).doesNotContainKey("fault");
        }
    }

    @Test
    void aBodyThatIsNotPlainUtf8IsRefused() {
        var latin1 = BodyPublishers.ofString("{\"a\":\"é\"}", StandardCharsets.ISO_8859_1);

        assertThat(host.begin(host.request("PUT", RECORD, latin1)).join().body())
                .contains("the body is not UTF-8");
        assertThat(host.send("PUT", RECORD, "{}", "Content-Encoding", "gzip").status())
                .isEqualTo(415);
    }

    @Test
    void aBodyPastALimitIsRefusedWithoutBeingAwaited() throws IOException {
        String unfinished = "Transfer-Encoding: chunked\r\n\r\n40000000\r\n" + " ".repeat(Document.MAX_BYTES + 1);

        assertThat(host.raw("PUT", RECORD, "Content-Length: 1000000000\r\n\r\n"))
                .startsWith("HTTP/1.1 413");
        assertThat(host.raw("PUT", RECORD, unfinished))
                .startsWith("HTTP/1.1 413")
                .contains("16 MiB");
        assertThat(host.send("PUT", RECORD, "{\"a\":" + "[".repeat(100_000)).body())
                .contains("100 levels deep");
        assertThat(host.raw("POST", "/v1/batch", "Content-Length: 1000000000\r\nExpect: 100-continue\r\n\r\n"))
                .startsWith("HTTP/1.1 413");
        assertThat(host.send("POST", "/v1/batch", "{\"changes\":[{\"document\":{\"a\":" + "[".repeat(100_000))
                        .body())
                .contains("100 levels deep");
        assertThat(host.get(RECORD).status()).isEqualTo(404);
    }

    @Test
    void aClientThatSendsAllBeforeItReadsStillSeesTheRefusal() throws IOException {
        String body = "x".repeat(2 * Document.MAX_BYTES);

        assertThat(host.raw("PUT", RECORD, "Content-Length: " + body.length() + "\r\n\r\n" + body))
                .startsWith("HTTP/1.1 413");
    }

    @Test
    void uploadsThatAreBrokenOffGiveTheirMemoryBack() throws IOException {
        String document = "{\"a\":\"" + "x".repeat(5 << 20) + "\"}";
        for (int i = 0; i < 12; i++) {
            host.connect("PUT", RECORD, "Content-Length: 16000000\r\n\r\n" + document)
                    .close();
        }

        String path = "/v1/collections/broken-off/records/k";
        await().atMost(Installation.PATIENCE)
                .until(() -> host.send("PUT", path, document).status() == 201);
        assertThat(host.get(RECORD).status()).isEqualTo(404);
        host.send("DELETE", path, "");
    }

    @Test
    void theLargestDocumentTravelsBothWays() {
        String largest = "{\"a\":\"" + "x".repeat(Document.MAX_BYTES - 8) + "\"}";
        String path = "/v1/collections/large/records/k";

        assertThat(host.send("PUT", path + "?wait=60", largest).status()).isEqualTo(201);
        assertThat(host.get(path).body().equals(largest)).isTrue();
        assertThat(host.send("DELETE", path + "?wait=60", "").status()).isEqualTo(204);
    }

    @Test
    void clientsThatStallOrWaitStarveNobody() throws IOException {
        String big = "/v1/collections/big/records/k";
        host.send("PUT", big, "{\"a\":\"" + "x".repeat(6 << 20) + "\"}");
        for (int i = 0; i < 300; i++) {
            sockets.add(host.connect("GET", RECORD, "X-Unfinished"));
            sockets.add(host.connect("PUT", RECORD, "Content-Length: 1000\r\n\r\n{"));
        }
        for (int i = 0; i < 20; i++) {
            sockets.add(host.connect("GET", big, "\r\n"));
        }
        await().atMost(Installation.PATIENCE).until(() -> host.get(big).status() == 503);
        for (int i = 0; i < 300; i++) {
            sockets.add(host.connect("GET", "/v1/changes?after=now&wait=60", "\r\n"));
        }
        await().atMost(Installation.PATIENCE)
                .until(() -> host.get("/v1/changes?after=now&wait=0").status() == 503);

        assertThat(host.get("/health").status()).isEqualTo(200);
        assertThat(host.send("PUT", "/v1/collections/c/records/other?wait=60", "{}")
                        .status())
                .isEqualTo(201);

        hangUp();
        await().atMost(Installation.PATIENCE).until(() -> host.get(big).status() == 200);
        assertThat(host.get(RECORD).status()).isEqualTo(404);
        host.send("DELETE", big, "");
    }

    @Test
    void aBadKeyClosesThePortAndAGoodOneServesTls(@TempDir Path folder) throws Exception {
        Programs.need("curl");
        Path store = folder.resolve("made.p12");
        host.fanstore.sh("\"$JAVA_HOME/bin/keytool\" -genkeypair -keyalg EC -dname CN=test -ext san=ip:127.0.0.1"
                + " -alias test -storepass for-a-test -keystore '" + store + "'");
        char[] password = "for-a-test".toCharArray();
        KeyStore made = KeyStore.getInstance(store.toFile(), password);
        byte[] key = made.getKey("test", password).getEncoded();
        Path chain = pem(
                folder.resolve("chain.pem"),
                "CERTIFICATE",
                made.getCertificate("test").getEncoded());
        Path locked = pem(folder.resolve("locked.pem"), "ENCRYPTED PRIVATE KEY", key);
        try {
            host.fanstore.ok("config", "http", "certificate=" + chain, "private-key=" + locked);
            await().untilAsserted(() -> assertThat(host.fanstore.ok("bundles")).contains(locked + " is encrypted"));
            assertThat(host.begin("GET", "/health", "")).failsWithin(Installation.PATIENCE);

            host.fanstore.ok("config", "http", "private-key=" + pem(folder.resolve("key.pem"), "PRIVATE KEY", key));
            await().ignoreExceptions().untilAsserted(host::locate);

            assertThat(host.link().getScheme()).isEqualTo("https");
            assertThat(host.fanstore
                            .sh("curl -sS --cacert '" + chain + "' "
                                    + host.link().resolve("health"))
                            .out())
                    .contains("status");
        } finally {
            Files.writeString(host.fanstore.home().resolve("etc/fanstore.http.cfg"), "port=0\n");
            await().ignoreExceptions().untilAsserted(() -> {
                host.locate();
                assertThat(host.link().getScheme()).isEqualTo("http");
            });
        }
    }

    private static Path pem(Path file, String label, byte[] der) throws IOException {
        String text = Base64.getMimeEncoder().encodeToString(der);
        return Files.writeString(file, "-----BEGIN %s-----\n%s\n-----END %1$s-----\n".formatted(label, text));
    }

    @Test
    void aPortInUseShowsInBundlesAndHarmsNothingElse() throws IOException {
        URI before = host.link();
        String token = host.token();
        Socket waiting = host.connect("GET", "/v1/changes?after=now&wait=600", "Connection: close\r\n\r\n");
        sockets.add(waiting);

        host.fanstore.ok("remove", "http");

        assertThat(before.getHost()).isEqualTo("127.0.0.1");
        assertThat(new String(waiting.getInputStream().readAllBytes(), UTF_8)).startsWith("HTTP/1.1 503");
        try (var squatter = new ServerSocket(before.getPort(), 1, InetAddress.getByName(before.getHost()))) {
            Files.writeString(host.fanstore.home().resolve("etc/fanstore.http.cfg"), "port=" + before.getPort() + "\n");
            assertThat(host.fanstore.run("add", "http").status()).isEqualTo(1);

            Map<?, ?> bundle = host.fanstore.table("bundles").get("http.jar");
            assertThat(bundle.get("state")).isEqualTo("failed");
            assertThat(bundle.get("reason")).asString().contains("port " + before.getPort(), "in use");
            host.fanstore.ok("put", "c", "meanwhile", "a=1", "--wait");
        } finally {
            host.fanstore.ok("config", "fanstore.http", "port=0");
            await().atMost(Installation.PATIENCE).untilAsserted(host::locate);
        }
        assertThat(host.token()).isEqualTo(token);
        assertThat(host.get("/v1/collections/c/records/meanwhile").status()).isEqualTo(200);
        assertThat(host.process.errFile()).hasContent(host.fanstore.newStoreNotice());
    }

    @Test
    void sixtyFourClientsWriteWithoutAnErrorWhileABackEndLeavesAndReturns() throws Exception {
        var load = new HttpLoad(host, 64);
        Duration third =
                Duration.ofSeconds(Long.getLong("http.load.seconds", 3)).dividedBy(3);

        load.runFor(third);
        host.fanstore.ok("remove", "xml");
        assertThat(host.get("/v1/backends").each("", "state")).endsWith("absent");
        load.runFor(third);
        host.fanstore.ok("add", "xml");
        load.runFor(third);
        Map<String, String> acknowledged = load.finish();

        host.fanstore.ok("sync");
        assertThat(host.fanstore.ok("verify")).contains("text", "xml");
        assertThat(host.fanstore.ok("export", "load", "--from", "xml").lines().collect(Collectors.toSet()))
                .isEqualTo(acknowledged.entrySet().stream()
                        .map(record -> "{\"key\":\"%s\",\"document\":%s}".formatted(record.getKey(), record.getValue()))
                        .collect(Collectors.toSet()));
    }

    /** Reads the status of each open connection's answer, and then hangs up. */
    private List<Integer> statusesOfAll() throws IOException {
        var statuses = new ArrayList<Integer>();
        for (Socket socket : sockets) {
            statuses.add(statusOf(socket));
        }
        hangUp();
        sockets.clear();
        return statuses;
    }

    private static int statusOf(Socket socket) throws IOException {
        String start = new String(socket.getInputStream().readNBytes("HTTP/1.1 200".length()), UTF_8);
        return Integer.parseInt(start.substring("HTTP/1.1 ".length()));
    }

    private static Answer anonymously(String path) {
        return host.begin(HttpRequest.newBuilder(URI.create(host.origin() + path)))
                .join();
    }
}
