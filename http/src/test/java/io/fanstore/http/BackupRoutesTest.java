package io.fanstore.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.fanstore.api.Position;
import io.fanstore.api.StorageException;
import io.fanstore.api.admin.BackupSummary;
import io.fanstore.api.admin.Backups;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.reflect.Proxy;
import java.net.Socket;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The real server, in front of backups that write what a test tells them to. */
class BackupRoutesTest {
    private static final String LAST_CHUNK = "\r\n0\r\n\r\n";

    @TempDir
    Path folder;

    private final FakeTokens tokens = new FakeTokens();
    private final String secret = tokens.add("nightly", true, Optional.empty());
    private WebServer server;
    private volatile Reply.Stream backup = out -> out.write(new byte[200_000]);

    @BeforeEach
    void start() throws IOException {
        var backups = (Backups) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Backups.class}, (proxy, called, arguments) -> {
                    backup.writeTo((OutputStream) arguments[0]);
                    return new BackupSummary(Position.NONE, 0);
                });
        var access = new AccessCheck(Token.loadOrCreate(folder.resolve("token")), tokens);
        server = WebServer.start(
                "127.0.0.1",
                0,
                Optional.empty(),
                new ApiHandler(Router.of(null, null, backups, null, null, null, null), access));
    }

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void onlyACompleteBackupEndsWithTheLastChunk() throws IOException {
        assertThat(answer("GET", "1.1"))
                .contains("200 OK", "application/gzip", "chunked")
                .endsWith(LAST_CHUNK);

        backup = out -> {
            out.write(new byte[200_000]);
            throw new StorageException("the disk failed");
        };
        assertThat(answer("GET", "1.1")).contains("200 OK", "chunked").doesNotEndWith(LAST_CHUNK);
    }

    @Test
    void aFailureBeforeTheFirstBytesIsAProblemAndAHeadTakesNoBackup() throws IOException {
        backup = out -> {
            throw new StorageException("the journal is missing");
        };

        assertThat(answer("GET", "1.1")).contains("503", "application/problem+json", "the journal is missing");
        assertThat(answer("HEAD", "1.1")).contains("200 OK");
    }

    @Test
    void aDownloadIsCutWhenItsTokenIsRemoved() throws IOException {
        backup = out -> {
            out.write(new byte[200_000]);
            tokens.remove("nightly");
            out.write("the rest".getBytes(ISO_8859_1));
        };

        assertThat(answer("GET", "1.1"))
                .contains("200 OK")
                .doesNotContain("the rest")
                .doesNotEndWith(LAST_CHUNK);
    }

    @Test
    void aProtocolThatCannotShowACutIsRefused() throws IOException {
        assertThat(answer("GET", "1.0")).contains("505", "needs HTTP/1.1");
    }

    @Test
    void clientsThatVanishGiveUpTheirPlaces() throws IOException {
        var running = new AtomicInteger();
        Reply.Stream finite = backup;
        backup = out -> {
            running.incrementAndGet();
            while (true) {
                finite.writeTo(out);
            }
        };
        try (Socket first = ask("GET", "1.1");
                Socket second = ask("GET", "1.1")) {
            await().until(() -> running.get() == 2);
            backup = finite;
            assertThat(answer("GET", "1.1")).contains("503", "2 backups are under way");
        }

        await().until(() -> answer("GET", "1.1").endsWith(LAST_CHUNK));
    }

    private String answer(String method, String version) throws IOException {
        try (Socket socket = ask(method, version)) {
            return new String(socket.getInputStream().readAllBytes(), ISO_8859_1).replace("\0", "");
        }
    }

    private Socket ask(String method, String version) throws IOException {
        var socket = new Socket(server.address().getHost(), server.address().getPort());
        socket.getOutputStream()
                .write(
                        "%s /v1/backup HTTP/%s\r\nHost: localhost\r\nConnection: close\r\nAuthorization: Bearer %s\r\n\r\n"
                                .formatted(method, version, secret)
                                .getBytes(ISO_8859_1));
        return socket;
    }
}
