package io.fanstore.backend.archive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.backend.Connection;
import io.fanstore.api.backend.Entry;
import io.fanstore.testing.S3Proxy;
import io.fanstore.testkit.ConnectionContract;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArraySet;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An archive on a real S3 server, with the real SDK. */
class S3Test {
    private static final Position FIRST = new Position("s", 1);
    private static final Position SECOND = new Position("s", 2);
    private static S3Proxy server;

    private final String prefix = "some folder/" + UUID.randomUUID();
    private final Map<String, String> settings = server.settings(prefix);

    @BeforeAll
    static void startServer(@TempDir Path folder) throws IOException {
        server = new S3Proxy(folder);
    }

    @AfterAll
    static void stopServer() {
        server.close();
    }

    @Nested
    class Contract extends ConnectionContract {
        @Override
        protected Connection open(Path directory) {
            return new ArchiveCopy(new ArchiveSettings(
                    directory, server.settings(directory.getFileName().toString())));
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "access-key | wrong | does not know the access-key",
                "secret-key | wrong | refuses the secret-key",
                "url | s3://missing/x | has no bucket called missing: create it, or correct url",
                "url | https://store/x | the setting url has the form s3://BUCKET/PREFIX",
                "url | '' | there is a setting endpoint but no url",
                "secret-key | '' | an archive in S3 needs the setting secret-key",
                "endpoint | 127.0.0.1:9000 | the setting endpoint has the form",
                "keep | a week | the setting keep is a number and s, m, h or d, such as 7d, and not a week"
            })
    void aWrongSettingGivesAPlainReason(String setting, String value, String reason) throws IOException {
        settings.put(setting, value);
        try (var copy = open()) {
            assertThatThrownBy(copy::position)
                    .isExactlyInstanceOf(IOException.class)
                    .hasMessageContaining(reason)
                    .hasMessageNotContaining(S3Proxy.SECRET_KEY);
        }
    }

    @Test
    void aServerThatIgnoresConditionsIsGivenNothingButTheProbe() throws IOException {
        var written = new CopyOnWriteArraySet<String>();
        HttpServer careless = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        careless.createContext("/", exchange -> {
            exchange.getRequestBody().readAllBytes();
            boolean isPut = exchange.getRequestMethod().equals("PUT");
            boolean isList = String.valueOf(exchange.getRequestURI().getQuery()).contains("list-type");
            if (isPut) {
                written.add(exchange.getRequestURI().getPath());
            }
            byte[] body = (isList ? "<ListBucketResult/>" : "<Error><Code>NoSuchKey</Code></Error>").getBytes(UTF_8);
            exchange.getResponseHeaders().add("ETag", "\"1\"");
            exchange.sendResponseHeaders(isPut || isList ? 200 : 404, isPut ? -1 : body.length);
            exchange.getResponseBody().write(body, 0, isPut ? 0 : body.length);
            exchange.close();
        });
        careless.start();
        settings.put("endpoint", "http://127.0.0.1:" + careless.getAddress().getPort());
        try (var copy = open()) {
            assertThatThrownBy(() -> copy.applyAndKeep(put("a"), FIRST))
                    .hasMessageContaining("ignores the conditions of a write");
            assertThat(written).containsExactly("/store/" + prefix + "/.probe");

            careless.stop(0);
            assertThatThrownBy(copy::position).hasMessageEndingWith("cannot be reached: Connection refused");
        } finally {
            careless.stop(0);
        }
    }

    @Test
    void aDeposedHolderIsRefused() throws IOException {
        try (var deposed = open();
                var holder = open()) {
            deposed.takeOver("s", 1);
            deposed.applyAndKeep(put("a"), FIRST);
            holder.takeOver("s", 2);

            assertThatThrownBy(() -> deposed.applyAndKeep(put("late"), SECOND)).hasMessageContaining("has taken");
            assertThatThrownBy(() -> deposed.salvage(SECOND)).hasMessageContaining("has taken");
            assertThatThrownBy(() -> deposed.takeOver("s", 1)).hasMessageContaining("has taken");
            holder.applyAndKeep(put("b"), SECOND);
            assertThat(holder.scan("c", "", 10)).extracting(Entry::key).containsExactly("a", "b");
        }
    }

    @Test
    void ofTwoWritersThatReadOneManifestOnlyTheFirstReplacesIt() throws IOException {
        Bucket one = new ArchiveSettings(Path.of("unused"), settings).bucket();
        Bucket other = new ArchiveSettings(Path.of("unused"), settings).bucket();
        for (byte round = 0; round < 2; round++) {
            one.readManifest();
            other.readManifest();
            byte[] winner = {1, round};
            byte[] loser = {2, round};
            one.replaceManifest(winner);

            assertThatThrownBy(() -> other.replaceManifest(loser)).hasMessageContaining("changed by someone else");
            assertThat(other.readManifest()).contains(winner);
        }
    }

    @Test
    void aWriteThatIsRefusedBecauseOfItsOwnFirstTryHasSucceeded() throws IOException {
        Bucket retry = new ArchiveSettings(Path.of("unused"), settings).bucket();
        retry.readManifest();
        new ArchiveSettings(Path.of("unused"), settings).bucket().replaceManifest(new byte[] {1});

        retry.replaceManifest(new byte[] {1});
        retry.replaceManifest(new byte[] {2});

        assertThat(retry.read(Bucket.MANIFEST)).contains(new byte[] {2});
    }

    @Test
    void aListingGoesOnAfterAName() throws IOException {
        Bucket bucket = new ArchiveSettings(Path.of("unused"), settings).bucket();
        for (String name : List.of("in/b", "in/a", "out/c")) {
            bucket.write(name, new byte[1]);
        }

        assertThat(bucket.list("in/", "")).endsWith("in/a", "in/b");
        assertThat(bucket.list("in/", "in/a")).containsExactly("in/b");
        assertThat(bucket.list("in/", "in/b")).isEmpty();
    }

    @Test
    void itWorksUnderAForeignContextClassLoader() throws IOException {
        ClassLoader own = Thread.currentThread().getContextClassLoader();
        Thread.currentThread().setContextClassLoader(ClassLoader.getPlatformClassLoader());
        try (var copy = open()) {
            copy.applyAndKeep(put("a"), FIRST);
            assertThat(copy.collections()).containsExactly("c");
        } finally {
            Thread.currentThread().setContextClassLoader(own);
        }
    }

    private ArchiveCopy open() {
        return new ArchiveCopy(new ArchiveSettings(Path.of("unused"), settings));
    }

    private static List<Change> put(String key) {
        return List.of(new Change.Put(new RecordId("c", key), Document.parse("{}")));
    }
}
