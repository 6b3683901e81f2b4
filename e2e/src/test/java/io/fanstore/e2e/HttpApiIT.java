package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.awaitility.Awaitility.await;

import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.e2e.HttpHost.Answer;
import io.fanstore.testing.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HttpApiIT {
    private static HttpHost host;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        host = new HttpHost(folder);
    }

    @AfterAll
    static void stop() {
        host.close();
    }

    private static String path(String collection, String key) {
        return "/v1/collections/" + collection + "/records/" + HttpHost.encode(key);
    }

    private static Answer batch(String changes) {
        return host.send("POST", "/v1/batch", ("{'changes':[" + changes + "]}").replace('\'', '"'));
    }

    @Test
    void aRecordIsCreatedReplacedReadAndDeleted() {
        String ada = path("life", "ada");

        assertThat(host.send("PUT", ada, "{}").status()).isEqualTo(201);
        Answer replaced = host.send("PUT", ada + "?wait=60", "{ \"z\": 1.10, \"a\": \"😀\" }");
        Answer read = host.get(ada);

        assertThat(replaced.status()).isEqualTo(200);
        assertThat(read.body()).isEqualTo("{\"z\":1.10,\"a\":\"😀\"}");
        assertThat(read.header("ETag"))
                .isEqualTo(replaced.header("ETag"))
                .isEqualTo("\"" + replaced.json().get("version") + "\"");
        assertThat(host.send("HEAD", ada, "").header("Content-Length")).isEqualTo("21");
        assertThat(host.fanstore.ok("get", "life", "ada", "--from", "xml").strip())
                .isEqualTo(read.body());
        assertThat(host.send("DELETE", ada, "").status()).isEqualTo(204);
        assertThat(host.send("DELETE", ada, "").status()).isEqualTo(404);
        assertThat(host.get(ada).status()).isEqualTo(404);
    }

    /** After a run of 16 puts of one kind, the server expects another such and does not read the record first. */
    @Test
    void aPutThatEndsARunOfAnotherKindIsAnsweredAndStoredAsAnyOther() {
        for (int i = 0; i < 20; i++) {
            assertThat(host.send("PUT", path("runs", "k" + i), "{}").status()).isEqualTo(201);
        }
        Answer replaced = host.send("PUT", path("runs", "k0"), "{\"n\":1}");
        assertThat(replaced.status()).isEqualTo(200);
        assertThat(host.get(path("runs", "k0")).header("ETag")).isEqualTo(replaced.header("ETag"));

        for (int i = 0; i < 20; i++) {
            assertThat(host.send("PUT", path("runs", "k" + i), "{}").status()).isEqualTo(200);
        }
        String etag = host.get(path("runs", "k0")).header("ETag");
        assertThat(host.send("PUT", path("runs", "k0"), "{}", "If-Match", "\"1\"")
                        .status())
                .isEqualTo(412);
        assertThat(host.send("PUT", path("runs", "k0"), "{}", "If-Match", etag).status())
                .isEqualTo(200);
        assertThat(host.send("PUT", path("runs", "new"), "{\"n\":2}").status()).isEqualTo(201);
        assertThat(host.get(path("runs", "new")).body()).isEqualTo("{\"n\":2}");
    }

    @Test
    void anyLegalKeyWorksInAPathAndInAQuery() {
        var keys = new TreeSet<>(RecordId.KEY_ORDER);
        keys.addAll(
                List.of(".", "..", "...", "/", "//", "a/b", "a/", "../".repeat(9) + "health", "/../..", "%", "%2F"));
        keys.addAll(
                List.of("%u0041", "%zz", "a b", "a+b", " ", "a;b=c", "..;", "?#&=", "a\\b", "\"<>", "😀", "\u2028"));
        keys.addAll(List.of("\uFFFD", "\uFFFF", "WEB-INF/x", "é".repeat(512)));

        for (String key : keys) {
            String document = Document.of(Map.of("key", key)).toJson();
            assertThat(host.send("PUT", path("keys", key), document).status())
                    .as(key)
                    .isEqualTo(201);
            assertThat(host.get(path("keys", key)).body()).isEqualTo(document);
            assertThat(host.get("/v1/collections/keys/record?key=" + HttpHost.encode(key))
                            .body())
                    .isEqualTo(document);
        }

        assertThat(host.get("/v1/collections/keys/records").each("records", "key"))
                .containsExactlyElementsOf(keys);
        for (String key : List.of("a+b", "a/b", "a;b=c", "..")) {
            assertThat(host.get("/v1/collections/keys/records/" + key).json()).containsEntry("key", key);
        }
    }

    @Test
    void conditionsFollowTheRecordsVersion() {
        String path = path("conditions", "k");
        assertThat(host.send("PUT", path, "{}", "If-Match", "*").status()).isEqualTo(412);
        String etag = host.send("PUT", path, "{}", "If-None-Match", "*").header("ETag");

        assertThat(host.send("PUT", path, "{}", "If-None-Match", "*").status()).isEqualTo(412);
        assertThat(host.get(path, "If-None-Match", "\"0\", W/" + etag).status()).isEqualTo(304);
        assertThat(host.get(path, "If-None-Match", "\"0\"").status()).isEqualTo(200);
        assertThat(host.get(path, "If-Match", "\"0\"").status()).isEqualTo(412);
        assertThat(host.send("PUT", path, "{}", "If-Match", "W/" + etag).status())
                .isEqualTo(412);
        assertThat(host.send("PUT", path, "{}", "If-Match", etag.replace("\"", ""))
                        .status())
                .isEqualTo(400);
        assertThat(host.send("PUT", path, "{\"n\":2}", "If-Match", "\"0\", " + etag)
                        .status())
                .isEqualTo(200);
        assertThat(host.send("DELETE", path, "", "If-Match", etag).status()).isEqualTo(412);
        assertThat(host.get(path).body()).isEqualTo("{\"n\":2}");
    }

    @ParameterizedTest
    @CsvSource({"DELETE, *, 404", "DELETE, '\"1\"', 404", "GET, '\"1\"', 404", "PUT, '\"1\"', 412"})
    void aConditionIsIgnoredWhereTheAnswerWithoutItIsNotFound(String method, String etag, int status) {
        assertThat(host.send(method, path("conditions", "never"), "{}", "If-Match", etag)
                        .status())
                .isEqualTo(status);
    }

    @ParameterizedTest
    @CsvSource({
        "9.9987, 200",
        "0.30000000000000004, 200",
        "1e-05, 200",
        ".5, 200",
        "3600.0, 200",
        "00010, 200",
        "3600.0001, 400",
        "1e999, 400",
        "-1, 400",
        "NaN, 400",
        "1d, 400",
        "., 400"
    })
    void aWaitIsAnyNumberOfSecondsUpToAnHour(String seconds, int status) {
        host.send("PUT", path("waits", "k"), "{}");

        assertThat(host.get("/v1/changes?limit=1&wait=" + seconds).status()).isEqualTo(status);
    }

    @Test
    void aPartOfABodyIsNotStoredAsTheWhole() {
        String path = path("ranges", "k");

        Answer put = host.send("PUT", path, "{}", "Content-Range", "bytes 0-1/100");
        Answer batch = host.send("POST", "/v1/batch", "{\"changes\":[]}", "Content-Range", "bytes 0-13/100");

        assertThat(List.of(put, batch)).allSatisfy(answer -> {
            assertThat(answer.status()).isEqualTo(400);
            assertThat(answer.body()).contains("Content-Range");
        });
        assertThat(host.get(path).status()).isEqualTo(404);
    }

    @Test
    void ofManyWritersWithTheSameEtagOneWins() {
        String path = path("conditions", "race");
        String etag = host.send("PUT", path, "{}").header("ETag");

        var writers = IntStream.range(0, 16)
                .mapToObj(i -> host.begin("PUT", path, "{}", "If-Match", etag))
                .toList();

        assertThat(writers)
                .map(writer -> writer.join().status())
                .containsOnly(200, 412)
                .containsOnlyOnce(200);
    }

    @Test
    void aCursorWalksAPrefixOnceInOrder() {
        List.of("a", "b 1", "b 2", "b 3", "b 😀", "c").forEach(key -> host.send("PUT", path("pages", key), "{}"));
        String list = "/v1/collections/pages/records?prefix=b+&limit=2";

        Answer first = host.get(list);
        Answer second =
                host.get(list + "&documents=false&cursor=" + first.json().get("cursor"));

        assertThat(first.each("records", "key")).containsExactly("b 1", "b 2");
        assertThat(first.each("records", "document")).containsOnly(Map.of());
        assertThat(second.each("records", "key")).containsExactly("b 3", "b 😀");
        assertThat(second.body()).doesNotContain("cursor", "document");
        assertThat(host.get("/v1/collections").body()).contains("{\"name\":\"pages\",\"records\":6}");
    }

    @Test
    void aRecordIsInsertedAndPatched() {
        Answer inserted = host.send("POST", "/v1/collections/notes/records?wait=60", "{\"a\":{\"b\":1},\"c\":2}");
        String path = inserted.header("Location");
        String first = inserted.header("ETag");
        assertThat(inserted.status()).isEqualTo(201);
        assertThat(path).endsWith("/records/" + inserted.json().get("key"));

        Answer patched = host.send("PATCH", path + "?wait=60", "{\"a\":{\"d\":1.10},\"c\":null}", "If-Match", first);

        assertThat(patched.status()).isEqualTo(200);
        assertThat(host.send("PATCH", path, "{\"c\":3}", "If-Match", first).status())
                .isEqualTo(412);
        assertThat(host.send("PATCH", path, "[]", "Content-Type", "application/json-patch+json")
                        .status())
                .isEqualTo(415);
        assertThat(host.send("POST", "/v1/collections/notes/records", "{}", "If-Match", first)
                        .status())
                .isEqualTo(400);
        assertThat(host.get(path).body()).isEqualTo("{\"a\":{\"b\":1,\"d\":1.10}}");
        assertThat(host.get(path).header("ETag")).isEqualTo(patched.header("ETag"));
    }

    @Test
    void writersThatPatchDifferentFieldsLoseNone() {
        host.send("PUT", path("notes", "shared"), "{}");

        var writers = IntStream.range(0, 16)
                .mapToObj(i -> host.begin("PATCH", path("notes", "shared"), "{\"f" + i + "\":1}"))
                .toList();

        assertThat(writers).allMatch(writer -> writer.join().status() == 200);
        assertThat(host.get(path("notes", "shared")).json()).hasSize(16);
    }

    @Test
    void aListingIsFilteredSortedCountedAndPaged() {
        batch(IntStream.range(0, 9)
                .mapToObj(i -> "{'op':'put','collection':'tasks','key':'k%d','document':{'rank':%d,'zip':'%d'}}"
                        .formatted(i, i % 4, i))
                .collect(Collectors.joining(",")));
        String list = "/v1/collections/tasks/records?";
        String query = list + "where=rank:gt=0&where=zip:ne=5&sort=rank&reverse=true&limit=3&count=true";

        Answer first = host.get(query);
        Answer second = host.get(query + "&cursor=" + first.json().get("cursor"));

        assertThat(first.each("records", "key")).containsExactly("k7", "k3", "k6");
        assertThat(second.each("records", "key")).containsExactly("k2", "k1");
        assertThat(second.json()).containsEntry("count", 5L).doesNotContainKey("cursor");
        assertThat(host.get(list + "reverse=true&limit=2").each("records", "key"))
                .containsExactly("k8", "k7");
        assertThat(host.get(list + "prefix=k1&count=true").json()).containsEntry("count", 1L);
        assertThat(host.get(list + "where=zip:gt=3").json()).containsKey("warnings");
        assertThat(host.get(list + "limit=1").json())
                .containsOnlyKeys("records", "cursor")
                .containsEntry("cursor", "azA");
        assertThat(host.get(list + "cursor=" + first.json().get("cursor")).status())
                .isEqualTo(400);
        assertThat(host.get(query + "&cursor=azA").status()).isEqualTo(400);
    }

    @Test
    void aDeletedCollectionIsKeptAside() {
        List.of("a1", "a2", "b1").forEach(key -> host.send("PUT", path("old", key), "{}"));

        assertThat(host.send("DELETE", "/v1/collections/old?prefix=b", "").json())
                .containsEntry("deleted", 1L);
        Answer dropped = host.send("DELETE", "/v1/collections/old?wait=60", "");

        assertThat(dropped.json()).containsEntry("deleted", 2L);
        assertThat(host.get("/v1/collections").each("", "name")).doesNotContain("old");
        Path aside = host.fanstore
                .home()
                .resolve(((List<?>) dropped.json().get("aside")).get(0).toString());
        host.fanstore.ok("import", "old", aside.toString());
        assertThat(host.get("/v1/collections/old/records").each("records", "key"))
                .containsExactly("a1", "a2");
    }

    @Test
    void aNamedTokenIsAddedFollowsItsOwnChangesAndIsRevokedWhileItWaits() {
        assertThat(host.fanstore.run("token", "add", "app", "--collections", "").err())
                .contains("an empty name");
        String app = "Bearer "
                + host.fanstore
                        .ok("token", "add", "app", "--read-only", "--collections", "own,more")
                        .strip();
        host.send("PUT", path("hidden", "k"), "{}");
        host.send("PUT", path("own", "k"), "{}");
        assertThat(host.fanstore.ok("token", "list"))
                .containsPattern("app +read-only +more,own")
                .doesNotContain("fst_");

        Answer feed = host.get("/v1/changes?limit=1", "Authorization", app);
        var waiting = host.begin(
                "GET", "/v1/changes?wait=600&after=" + feed.json().get("position"), "", "Authorization", app);
        host.send("PUT", path("hidden", "k"), "{}");
        host.fanstore.ok("token", "remove", "app");

        assertThat(feed.each("changes", "collection")).containsExactly("own");
        assertThat(waiting.join().status()).isEqualTo(401);
        assertThat(host.get(path("own", "k"), "Authorization", app).status()).isEqualTo(401);
    }

    @Test
    void aBatchIsMadeWholeOrNotAtAll() {
        String first = "{'op':'put','collection':'batch-a','key':'k','document':{}},";

        Answer refused = batch(first + "{'op':'delete','collection':'batch-b','key':'k','ifVersion':9}");
        assertThat(refused.json())
                .contains(entry("status", 412L), entry("collection", "batch-b"), entry("version", 0L));
        assertThat(host.get(path("batch-a", "k")).status()).isEqualTo(404);

        Answer made = batch(first + "{'op':'put','collection':'batch-b','key':'k','document':{},'ifVersion':0}");
        assertThat((List<?>) made.json().get("versions"))
                .map(version -> "\"" + version + "\"")
                .containsExactly(
                        host.get(path("batch-a", "k")).header("ETag"),
                        host.get(path("batch-b", "k")).header("ETag"));
    }

    @Test
    void theFeedWaitsForAChangeAndResumesFromAPosition() {
        String changes = "/v1/changes?after=";
        Object start = host.get(changes + "now").json().get("position");
        // The client gives up long before the hour is over, so only a wake-up can answer these.
        CompletableFuture<Answer> waiting = host.begin("GET", changes + start + "&wait=3600", "");
        CompletableFuture<Answer> alsoWaiting = host.begin("GET", changes + start + "&wait=3600", "");
        await().atMost(Installation.PATIENCE).until(() -> host.waitingRequests() == 2);

        host.send("PUT", path("feed", "a"), "{\"n\":1}");
        Answer first = waiting.join();
        assertThat(alsoWaiting.join().body()).isEqualTo(first.body());
        host.send("PUT", path("feed", "b"), "{}");
        host.send("DELETE", path("feed", "a"), "");
        Answer second = host.get(changes + first.json().get("position"));

        assertThat(first.each("changes", "document")).containsExactly(Map.of("n", 1L));
        assertThat(second.each("changes", "key")).containsExactly("b", "a");
        assertThat(second.each("changes", "op")).containsExactly("put", "delete");
        assertThat(host.get(changes + second.json().get("position") + "&wait=0.05")
                        .each("changes", "key"))
                .isEmpty();
    }

    @Test
    void aBackEndIsUnusedUsedVerifiedAndRepaired() throws IOException {
        assertThat(host.send("POST", "/v1/backends/xml/unuse", "").status()).isEqualTo(204);
        host.send("PUT", path("copies", "k"), "{\"n\":\"right\"}");
        assertThat(host.get("/v1/backends").each("", "state")).endsWith("unused");
        assertThat(host.get("/metrics").body())
                .contains("fanstore_backend_state{backend=\"xml\",state=\"unused\"} 1.0")
                .contains("fanstore_backend_resting{backend=\"xml\"} 0.0")
                .containsPattern("fanstore_backend_written_bytes_total\\{backend=\"xml\"} [0-9]")
                .containsPattern("fanstore_backend_lag\\{backend=\"xml\"} [1-9]");
        host.send("POST", "/v1/backends/xml/use", "");

        host.tamper("copies", "right", "wrong");

        assertThat(host.send("POST", "/v1/backends/text/verify", "").each("findings", "subject"))
                .containsExactly("copies/k");
        assertThat(host.get("/health").json()).containsEntry("status", "degraded");
        assertThat(host.send("POST", "/v1/backends/text/repair", "").json())
                .containsEntry("counts", Map.of("different", 1L));
        assertThat(host.send("POST", "/v1/backends/text/verify", "").json()).containsEntry("matches", true);
        assertThat(host.get("/health").json()).containsEntry("status", "ok");
        assertThat(host.get("/v1/backends").each("", "written")).allMatch(bytes -> (Long) bytes > 0);
        assertThat(host.get("/v1/bundles").each("", "file")).contains("http.jar");
    }

    @Test
    void aWaitThatRunsOutSaysThatTheWriteWasMadeAndWhoLacksIt() throws IOException {
        Path obstacle = Files.writeString(host.fanstore.home().resolve("data/xml/blocked"), "not a folder");

        Answer late = host.send("PUT", path("blocked", "k") + "?wait=0.5", "{}");

        assertThat(late.json()).contains(entry("status", 504L), entry("written", true));
        assertThat(late.each("backends", "name")).contains("xml");
        assertThat(host.get(path("blocked", "k")).status()).isEqualTo(200);
        await().until(() -> host.get("/metrics").body().matches("(?s).*failures_total\\{backend=\"xml\"} [1-9].*"));
        Files.delete(obstacle);
        assertThat(host.send("POST", "/v1/sync?wait=60", "").status()).isEqualTo(204);
    }

    @Test
    void metricsCountWritesAndCommits() {
        double writes = metric("fanstore_writes_total");
        double commits = metric("fanstore_commit_duration_seconds_count");

        batch(
                "{'op':'put','collection':'m','key':'a','document':{}},{'op':'put','collection':'m','key':'b','document':{}}");

        assertThat(metric("fanstore_writes_total")).isEqualTo(writes + 2);
        assertThat(metric("fanstore_commit_duration_seconds_count")).isEqualTo(commits + 1);
        assertThat(metric("fanstore_commit_duration_seconds_sum")).isPositive();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            PUT    | /v1/collections/c/records/k           | [1]           | 400 | a document is a JSON object
            PUT    | /v1/collections/c/records/k           | {"a":1,"a":2} | 400 | duplicate names
            PUT    | /v1/collections/C/records/k           | {}            | 400 | cannot name a collection
            PUT    | /v1/collections/c/records/a%0Ab       | {}            | 400 | control characters
            PUT    | /v1/collections/c/records/%FF         | {}            | 400 | UTF-8
            PUT    | /v1/collections/c/records/k?wait=soon | {}            | 400 | wait must be a number
            PUT    | /v1/collections/c/records/k?wiat=1    | {}            | 400 | no parameter wiat
            PUT    | /v1/collections/c/record              | {}            | 400 | must give key
            GET    | /v1/collections/c/records?limit=0     | ''            | 400 | limit must be
            GET    | /v1/collections/c/records?cursor=*    | ''            | 400 | cursor must be
            GET    | /v1/collections/c/records?where=city  | ''            | 400 | city=
            GET    | /v1/collections/c/records?sort=       | ''            | 400 | field is empty
            GET    | /v1/collections/c/records?sort&sort   | ''            | 400 | sort twice
            GET    | /v1/collections/c/records?count=1     | ''            | 400 | true or false
            POST   | /v1/collections/c/records             | [1]           | 400 | a document is a JSON object
            PATCH  | /v1/collections/c/records/k           | {}            | 404 | no record c/k
            DELETE | /v1/collections/c                     | ''            | 404 | no collection c
            DELETE | /v1/collections/c?prefix=             | ''            | 400 | prefix is empty
            DELETE | /v1/collections/c/                    | ''            | 404 | no such route
            GET    | /v1/changes?after=yesterday           | ''            | 400 | is not a position
            GET    | /v1/changes?after=another:1           | ''            | 410 | start again
            POST   | /v1/backends/tape/use                 | ''            | 404 | no back end is named
            GET    | /page/../openapi.json                 | ''            | 404 | no such route
            POST   | /v1/bundles                           | PK            | 405 | takes GET, HEAD
            """)
    void aRefusalIsAProblemDocumentThatNamesTheCause(
            String method, String path, String body, long status, String cause) {
        Answer answer = host.send(method, path, body);

        assertThat(answer.header("Content-Type")).isEqualTo("application/problem+json");
        assertThat(answer.json()).containsEntry("status", status).containsKeys("type", "title");
        assertThat(answer.status()).isEqualTo(status);
        assertThat(answer.json().get("detail")).asString().contains(cause);
        assertThat(host.get("/v1/collections/c/records").each("records", "key")).isEmpty();
    }

    @Test
    void theExamplesInTheDocsRun() throws IOException {
        Programs.need("curl");
        Programs.need("python3");
        String page = Files.readString(Path.of("../docs/http.md"))
                .replace("http://127.0.0.1:8420", host.origin())
                .replace("~/.fanstore", host.fanstore.home().toString());

        Installation.Result curl = host.fanstore.sh("set -e\n" + block(page, "sh"));
        Installation.Result python = host.fanstore.sh("python3 - <<'END'\n" + block(page, "python") + "END\n");

        assertThat(curl.status()).as(curl.err()).isZero();
        assertThat(curl.out()).contains("{\"name\":\"Ada\",\"born\":1815}", "\"versions\":[", "\"matches\":true");
        assertThat(python.out()).as(python.err()).isEqualTo("{'born': 1906}\n");
    }

    private static String block(String page, String language) {
        int start = page.indexOf("```" + language + "\n") + language.length() + 4;
        return page.substring(start, page.indexOf("```", start));
    }

    private static double metric(String name) {
        String line = host.get("/metrics")
                .body()
                .lines()
                .filter(l -> l.startsWith(name + " "))
                .findFirst()
                .orElseThrow();
        return Double.parseDouble(line.substring(name.length()));
    }
}
