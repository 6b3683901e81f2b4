package io.fanstore.http;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.Document;
import io.fanstore.api.OutcomeUnknownException;
import io.fanstore.api.RecordId;
import io.fanstore.api.Storage;
import io.fanstore.api.StorageException;
import io.fanstore.api.StoredRecord;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The real server, in front of a store whose every write fails. */
class FailedWriteTest {

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "PUT, v1/collections/c/records/k, {}",
        "PUT, v1/collections/c/record?key=k&wait=5, {}",
        "DELETE, v1/collections/c/records/k, ''",
        "POST, v1/batch, '{\"changes\":[{\"op\":\"delete\",\"collection\":\"c\",\"key\":\"k\"}]}'"
    })
    void anUnknownOutcomeIsToldApartFromARefusal(String method, String path, String body) throws Exception {
        var unknown = send(method, path, body, new OutcomeUnknownException("the sync failed", new IOException()));
        var refused = send(method, path, body, new StorageException("the disk is full"));

        assertThat(unknown.statusCode()).isEqualTo(500);
        assertThat(Document.parse(unknown.body()).toMap())
                .containsEntry("outcome", "unknown")
                .containsEntry("detail", "the sync failed")
                .doesNotContainKey("written");
        assertThat(refused.statusCode()).isEqualTo(503);
        assertThat(Document.parse(refused.body()).toMap()).doesNotContainKey("outcome");
    }

    private HttpResponse<String> send(String method, String path, String body, StorageException failure)
            throws Exception {
        var storage = (Storage) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Storage.class}, (proxy, called, arguments) -> {
                    if (called.getName().equals("get")) {
                        return Optional.of(new StoredRecord(new RecordId("c", "k"), Document.parse("{}"), 1));
                    }
                    throw failure;
                });
        Path token = folder.resolve("token");
        var handler = new ApiHandler(
                Router.of(storage, null, null, null, null, null, null),
                new AccessCheck(Token.loadOrCreate(token), new FakeTokens()));
        try (var server = WebServer.start("127.0.0.1", 0, Optional.empty(), handler)) {
            HttpRequest request = HttpRequest.newBuilder(server.address().resolve(path))
                    .header("Authorization", "Bearer " + Files.readString(token).strip())
                    .method(method, HttpRequest.BodyPublishers.ofString(body))
                    .build();
            return HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString());
        }
    }
}
