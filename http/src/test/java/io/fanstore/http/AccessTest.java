package io.fanstore.http;

import static io.fanstore.http.FakeStore.HIDDEN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.fanstore.api.Document;
import io.fanstore.api.OutcomeUnknownException;
import io.fanstore.api.StorageException;
import io.swagger.v3.parser.OpenAPIV3Parser;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every route in the OpenAPI file against each kind of token, on the real server. */
class AccessTest {
    /**
     * The status that each token gets. A route that is not here fails the test. The limited tokens cover the collection
     * "own", which every request names, and "elsewhere" covers only another. The fake's back ends never catch up.
     */
    private static final String EXPECTED = """
            operation           owner full reader limited limited-reader elsewhere removed none
            listCollections     200   200  200    200     200            200       401     401
            dropCollection      200   200  403    200     403            403       401     401
            listRecords         200   200  200    200     200            403       401     401
            insertRecord        201   201  403    201     403            403       401     401
            getRecord           200   200  200    200     200            403       401     401
            putRecord           200   200  403    200     403            403       401     401
            patchRecord         200   200  403    200     403            403       401     401
            deleteRecord        204   204  403    204     403            403       401     401
            getRecordByQuery    200   200  200    200     200            403       401     401
            putRecordByQuery    200   200  403    200     403            403       401     401
            patchRecordByQuery  200   200  403    200     403            403       401     401
            deleteRecordByQuery 204   204  403    204     403            403       401     401
            writeBatch          200   200  403    200     403            403       401     401
            listChanges         200   200  200    200     200            200       401     401
            sync                504   504  504    504     504            504       401     401
            backup              200   200  200    403     403            403       401     401
            listBackends        200   200  200    403     403            403       401     401
            useBackend          204   204  403    403     403            403       401     401
            unuseBackend        204   204  403    403     403            403       401     401
            verifyBackend       200   200  403    403     403            403       401     401
            repairBackend       200   200  403    403     403            403       401     401
            listBundles         200   200  200    403     403            403       401     401
            listHosts           200   200  200    403     403            403       401     401
            getStatus           200   200  200    403     403            403       401     401
            getHealth           200   200  200    200     200            200       200     200
            getMetrics          200   200  200    403     403            403       401     401
            getDescription      200   200  200    200     200            200       401     401
            """;

    private static final List<String> UNLIMITED = List.of("owner", "full", "reader");
    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final Map<String, Operation> OPERATIONS = new HashMap<>();

    private record Operation(String method, String path, String body) {}

    private final FakeStore store = new FakeStore();
    private WebServer server;
    private String ownersSecret;

    @BeforeAll
    static void readOperations() throws IOException {
        try (InputStream file = AccessTest.class.getResourceAsStream("/openapi.yaml")) {
            var api = new OpenAPIV3Parser()
                    .readContents(new String(file.readAllBytes(), UTF_8))
                    .getOpenAPI();
            api.getPaths()
                    .forEach((template, item) -> item.readOperationsMap().forEach((method, operation) -> {
                        String path = template.replace("{collection}", "own")
                                .replaceAll("\\{\\w+}", "k")
                                .replaceAll("/record$", "/record?key=k");
                        String body = path.equals("/v1/batch")
                                ? batch("own")
                                : operation.getRequestBody() == null ? "" : "{}";
                        OPERATIONS.put(operation.getOperationId(), new Operation(method.name(), path, body));
                    }));
        }
    }

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        server = store.serve(folder, Optional.empty());
        ownersSecret = Files.readString(folder.resolve("http.token")).strip();
        store.put(HIDDEN, "ada");
        store.tokens.add("full", false, Optional.empty());
        store.tokens.add("reader", true, Optional.empty());
        store.tokens.add("limited", false, Optional.of(List.of("own")));
        store.tokens.add("limited-reader", true, Optional.of(List.of("own")));
        store.tokens.add("elsewhere", false, Optional.of(List.of("ow", "own2")));
    }

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void eachTokenGetsWhatItMayAndARefusalWritesNothing() {
        List<List<String>> table =
                EXPECTED.lines().map(line -> List.of(line.split(" +"))).toList();
        List<List<String>> rows = table.subList(1, table.size());
        assertThat(rows).map(row -> row.get(0)).containsExactlyInAnyOrderElementsOf(OPERATIONS.keySet());

        for (List<String> row : rows) {
            for (int column = 1; column < row.size(); column++) {
                check(OPERATIONS.get(row.get(0)), table.get(0).get(column), Integer.parseInt(row.get(column)));
            }
        }
    }

    private void check(Operation operation, String token, int status) {
        String what = operation + " with " + token;
        int writes = store.writes();
        HttpResponse<String> answer = send(token, operation.method(), operation.path(), operation.body());

        assertThat(answer.statusCode()).as(what).isEqualTo(status);
        if (!UNLIMITED.contains(token)) {
            assertThat(answer.body() + answer.headers()).as(what).doesNotContain(HIDDEN);
        }
        if (status >= 400 || token.endsWith("reader")) {
            assertThat(store.writes()).as(what).isEqualTo(writes);
        }
        if (operation.method().equals("GET")) {
            assertThat(send(token, "HEAD", operation.path(), "").statusCode())
                    .as(what)
                    .isEqualTo(status);
        }
    }

    @Test
    void aTokenForAllCollectionsIsToldWhatALimitedOneIsNot() {
        for (String token : UNLIMITED) {
            for (String path :
                    List.of("/v1/collections", "/v1/changes", "/v1/status", "/v1/backup", "/metrics", "/health")) {
                assertThat(send(token, "GET", path, "").body()).as(path).contains(HIDDEN);
            }
            assertThat(send(token, "POST", "/v1/sync", "").body()).contains(HIDDEN);
        }
    }

    @Test
    void noFailureOfTheStoreTellsALimitedTokenOfAnotherCollection() {
        for (StorageException failure :
                List.of(new StorageException(HIDDEN), new OutcomeUnknownException(HIDDEN, new IOException()))) {
            store.failure = failure;
            OPERATIONS
                    .values()
                    .forEach(operation -> assertThat(
                                    send("limited", operation.method(), operation.path(), operation.body())
                                            .body())
                            .as("%s", operation)
                            .doesNotContain(HIDDEN));
        }
        assertThat(json(send("limited", "POST", "/v1/collections/own/records", "{}")))
                .containsEntry("outcome", "unknown")
                .containsKey("key");
    }

    @Test
    void aWaitThatFailsSaysThatTheWriteWasMadeAndNotWhoLacksIt() {
        OPERATIONS.values().stream()
                .filter(operation ->
                        !operation.method().equals("GET") && operation.path().matches("/v1/(coll|batch).*"))
                .forEach(operation -> {
                    String path = operation.path() + (operation.path().contains("?") ? "&" : "?") + "wait=1";
                    HttpResponse<String> answer = send("limited", operation.method(), path, operation.body());

                    assertThat(answer.statusCode()).as(path).isEqualTo(504);
                    assertThat(answer.body()).contains("\"written\":true").doesNotContain(HIDDEN);
                });
    }

    @Test
    void aBatchWithOneChangeOutsideTheTokensCollectionsIsRefusedWhole() {
        HttpResponse<String> answer = send("limited", "POST", "/v1/batch", batch("own", HIDDEN));

        assertThat(json(answer)).containsEntry("status", 403L).containsEntry("index", 1L);
        assertThat(answer.body().replace(HIDDEN, "absent"))
                .isEqualTo(send("limited", "POST", "/v1/batch", batch("own", "absent"))
                        .body());
        assertThat(store.writes()).isEqualTo(1);
    }

    @Test
    void aRouteThatDoesNotSayWhoMayUseItIsClosed() {
        Access access = Route.of("GET", "/v1/collections/{collection}/new", call -> Reply.empty(204))
                .access();

        for (Grant grant : List.of(new Grant(true, Optional.empty()), new Grant(false, Optional.of(Set.of("own"))))) {
            assertThatThrownBy(() -> grant.require(access, "own")).isInstanceOf(Problem.class);
        }
    }

    @Test
    void theFeedGivesEachOwnChangeOnceAndIsEmptyOnlyAtItsEnd() {
        for (int i = 0; i < 5000; i++) {
            store.put(List.of(1500, 1501, 1502, 1600, 3900).contains(i) ? "own" : HIDDEN, "k" + i);
        }
        var keys = new ArrayList<Object>();
        Map<String, ?> page = json(send("limited", "GET", "/v1/changes?limit=2", ""));
        while (page.get("changes") instanceof List<?> changes && !changes.isEmpty()) {
            assertThat(changes).hasSizeLessThanOrEqualTo(2);
            changes.forEach(change -> keys.add(((Map<?, ?>) change).get("key")));
            page = json(send("limited", "GET", "/v1/changes?limit=2&after=" + page.get("position"), ""));
        }

        assertThat(keys).containsExactly("k1500", "k1501", "k1502", "k1600", "k3900");
    }

    @Test
    void aWriteToAnotherCollectionDoesNotEndAWait() {
        var answer = beginWaiting("GET", "/v1/changes?wait=600", "");

        store.put(HIDDEN, "k");
        store.put("own", "mine");

        assertThat(answer.join().body()).contains("mine").doesNotContain(HIDDEN);
    }

    @Test
    void removingATokenEndsItsWaitForTheFeed() {
        var inTheStore = beginWaiting("GET", "/v1/changes?wait=600", "");
        var other = begin("limited-reader", "GET", "/v1/changes?wait=600", "");

        store.tokens.remove("limited");

        assertThat(inTheStore.join().statusCode()).isEqualTo(401);
        store.put("own", "later");
        assertThat(other.join().body()).contains("later");
    }

    @Test
    void aWriteJustAfterARemovalIsNotGivenToAWaitingRequest() {
        var answer = beginWaiting("GET", "/v1/changes?wait=600", "");

        store.tokens.remove("limited");
        store.put("own", "later");

        assertThat(answer.join().statusCode()).isEqualTo(401);
    }

    @Test
    void aWriteWhoseWaitIsRevokedIsSaidToHaveBeenMade() {
        store.backendsHang = true;
        var answer = beginWaiting("PUT", "/v1/collections/own/records/k?wait=600", "{}");

        store.tokens.remove("limited");

        assertThat(json(answer.join())).containsEntry("status", 401L).containsEntry("written", true);
    }

    @Test
    void aBodyThatArrivesAfterARemovalIsNotWritten() throws IOException {
        try (var socket = new Socket(server.bound(), server.address().getPort())) {
            socket.getOutputStream().write("""
                    PUT /v1/collections/own/records/k HTTP/1.1\r
                    Host: localhost\r
                    Connection: close\r
                    Authorization: Bearer limited\r
                    Expect: 100-continue\r
                    Content-Length: 2\r
                    \r
                    """.getBytes(UTF_8));
            assertThat(new String(socket.getInputStream().readNBytes(12), UTF_8))
                    .isEqualTo("HTTP/1.1 100");

            store.tokens.remove("limited");
            socket.getOutputStream().write("{}".getBytes(UTF_8));

            assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
                    .contains("HTTP/1.1 401");
            assertThat(store.writes()).isEqualTo(1);
        }
    }

    @Test
    void aRequestThatIsStillReadingAtARemovalWritesNothingAndIsToldNothing() {
        store.meanwhile = () -> store.tokens.remove("full");
        for (String name : List.of("putRecord", "patchRecord", "deleteRecord", "verifyBackend")) {
            store.tokens.add("full", false, Optional.empty());
            check(OPERATIONS.get(name), "full", 401);
        }
    }

    @Test
    void whileTheFileOfTokensIsDamagedOnlyTheOwnerAndProbesGetIn() {
        store.tokens.damaged = true;

        HttpResponse<String> refused = send("full", "GET", "/v1/collections", "");

        assertThat(refused.statusCode()).isEqualTo(503);
        assertThat(refused.body()).contains("token list").doesNotContain("/srv");
        assertThat(send("owner", "GET", "/v1/collections", "").statusCode()).isEqualTo(200);
        assertThat(send("full", "GET", "/health", "").statusCode()).isEqualTo(200);
    }

    private CompletableFuture<HttpResponse<String>> beginWaiting(String method, String path, String body) {
        var answer = begin("limited", method, path, body);
        await().until(() -> store.waiting.get() == 1);
        return answer;
    }

    private HttpResponse<String> send(String token, String method, String path, String body) {
        return begin(token, method, path, body).join();
    }

    private CompletableFuture<HttpResponse<String>> begin(String token, String method, String path, String body) {
        try {
            var request = HttpRequest.newBuilder(server.address().resolve(path))
                    .timeout(Duration.ofSeconds(30))
                    .method(method, HttpRequest.BodyPublishers.ofString(body));
            if (!token.equals("none")) {
                request.header("Authorization", "Bearer " + (token.equals("owner") ? ownersSecret : token));
            }
            return CLIENT.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString());
        } catch (IOException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    private static Map<String, Object> json(HttpResponse<String> answer) {
        return Document.parse(answer.body()).toMap();
    }

    private static String batch(String... collections) {
        var changes = new ArrayList<String>();
        for (String collection : collections) {
            changes.add("{\"op\":\"delete\",\"collection\":\"" + collection + "\",\"key\":\"ada\"}");
        }
        return "{\"changes\":" + changes + "}";
    }
}
