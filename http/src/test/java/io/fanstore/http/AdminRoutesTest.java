package io.fanstore.http;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.Storage;
import io.fanstore.api.StorageException;
import java.lang.reflect.Proxy;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AdminRoutesTest {
    private static final String FAULT = "the journal /srv/store/journal is lost";

    private final Router router = Router.of(withoutJournal(), null, null, null, null, null, null);

    @Test
    void unuseCountsAsAWaitAndUseDoesNot() {
        assertThat(router.find("POST", "/v1/backends/xml/unuse", null).waits()).isTrue();
        assertThat(router.find("POST", "/v1/backends/xml/use", null).waits()).isFalse();
    }

    @Test
    void withoutAJournalTheProbeFailsAndOnlyTheTokensHolderIsToldWhy(@TempDir Path folder) throws Exception {
        Path token = folder.resolve("token");
        var handler = new ApiHandler(router, new AccessCheck(Token.loadOrCreate(token), new FakeTokens()));
        try (var server = WebServer.start("127.0.0.1", 0, Optional.empty(), handler)) {
            var probe = HttpRequest.newBuilder(server.address().resolve("health"));

            var stranger = send(probe);
            var operator = send(probe.header(
                    "Authorization", "Bearer " + Files.readString(token).strip()));

            assertThat(stranger.statusCode()).isEqualTo(503);
            assertThat(stranger.body()).doesNotContain("/srv");
            assertThat(operator.statusCode()).isEqualTo(503);
            assertThat(operator.body()).contains(FAULT);
        }
    }

    private static HttpResponse<String> send(HttpRequest.Builder request) throws Exception {
        return HttpClient.newHttpClient().send(request.build(), HttpResponse.BodyHandlers.ofString());
    }

    private static Storage withoutJournal() {
        return (Storage) Proxy.newProxyInstance(
                Storage.class.getClassLoader(), new Class<?>[] {Storage.class}, (proxy, called, arguments) -> {
                    if (called.getName().equals("fault")) {
                        return Optional.of(FAULT);
                    }
                    throw new StorageException(FAULT);
                });
    }
}
