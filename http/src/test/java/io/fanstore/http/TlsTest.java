package io.fanstore.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.cert.Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The real server on loopback, with certificates that are made for the test. */
class TlsTest {
    private static final Map<String, String> SETTINGS = Map.of("certificate", "chain.pem", "private-key", "key.pem");

    private static TestCertificates made;

    @TempDir
    Path home;

    private final FakeStore store = new FakeStore();
    private volatile Instant now = Instant.now();

    @BeforeAll
    static void makeCertificates(@TempDir Path folder) throws Exception {
        made = new TestCertificates(folder);
    }

    static Stream<Arguments> goodFiles() throws Exception {
        String both = "Bag Attributes\r\n" + made.pkcs8("ec") + "subject=CN = ec\n" + made.chain("ec");
        String parameters = TestCertificates.pem("EC PARAMETERS", new byte[10]);
        return Stream.of(
                Arguments.argumentSet("RSA in PKCS#8", "rsa", made.chain("rsa"), made.pkcs8("rsa")),
                Arguments.argumentSet("RSA in PKCS#1", "rsa", made.chain("rsa"), made.pkcs1("rsa")),
                Arguments.argumentSet("Ed25519", "ed", made.chain("ed"), made.pkcs8("ed")),
                Arguments.argumentSet("EC in SEC1", "ec", made.chain("ec"), parameters + made.sec1("ec")),
                Arguments.argumentSet("EC in PKCS#8, all in one file", "ec", both, both));
    }

    @ParameterizedTest
    @MethodSource("goodFiles")
    void aClientThatTrustsOnlyTheRootIsServed(String name, String chain, String key) throws Exception {
        write(home, chain, key);

        try (WebServer server = start(Tls.of(SETTINGS, home).orElseThrow())) {
            assertThat(server.address().toString()).startsWith("https://127.0.0.1:");
            assertThat(shownBy(server)).isEqualTo(made.get(name));
        }
    }

    static Stream<Arguments> badFiles() throws Exception {
        String chain = made.chain("ec");
        String key = made.pkcs8("ec");
        String oldEncrypted = made.sec1("ec").replaceFirst("-\n", "-\nProc-Type: 4,ENCRYPTED\nDEK-Info: AES\n\n");
        return Stream.of(
                        List.of("key.pem does not match the certificate file", chain, made.pkcs8("root")),
                        List.of("key.pem does not match the certificate file", chain, made.sec1("root")),
                        List.of("key.pem does not match the certificate file", chain, made.pkcs1("rsa")),
                        List.of("key.pem has an EC key", made.chain("rsa"), made.sec1("ec")),
                        List.of("key.pem is encrypted", chain, key.replace("PRIVATE", "ENCRYPTED PRIVATE")),
                        List.of("key.pem is encrypted", chain, oldEncrypted),
                        List.of("the form OPENSSH PRIVATE KEY", chain, key.replace("PRIVATE", "OPENSSH PRIVATE")),
                        List.of("key.pem has 2 keys", chain, key + key),
                        List.of("key.pem has no PRIVATE KEY, only CERTIFICATE", chain, chain),
                        List.of("key.pem is empty", chain, ""),
                        List.of("key.pem is damaged", chain, TestCertificates.pem("PRIVATE KEY", new byte[9])),
                        List.of("is not Base64", chain, key.replaceFirst("-\n", "-\n!")),
                        List.of("chain.pem has no CERTIFICATE, only PRIVATE KEY", key, chain),
                        List.of("chain.pem is not PEM", "0\u0001", key),
                        List.of("chain.pem is cut off", chain.substring(0, chain.length() - 40), key),
                        List.of("in certificate 3", chain + TestCertificates.pem("CERTIFICATE", new byte[9]), key),
                        List.of("must begin with the server's own", made.certificate("middle") + chain, key))
                .map(row -> Arguments.argumentSet(row.get(0), row.toArray()));
    }

    @ParameterizedTest
    @MethodSource("badFiles")
    void aBadFileIsExplained(String message, String chain, String key) throws IOException {
        write(home, chain, key);

        assertThatThrownBy(() -> Tls.of(SETTINGS, home)).hasMessageContaining(message);
    }

    @Test
    void onlyWithNeitherSettingIsThereNoTls() throws IOException {
        assertThat(Tls.of(Map.of("port", 1), home)).isEmpty();
        assertThatThrownBy(() -> Tls.of(Map.of("fanstore.held-back", "a typo"), home))
                .hasMessageContaining("does not listen");
        assertThatThrownBy(() -> Tls.of(Map.of("certificate", "a"), home))
                .hasMessageContaining("private-key is missing");
        assertThatThrownBy(() -> Tls.of(Map.of("certificate", "", "private-key", ""), home))
                .hasMessageContaining("certificate is empty");
        assertThatThrownBy(() -> Tls.of(SETTINGS, home)).hasMessageContaining("chain.pem does not exist");
    }

    @Test
    void plainHttpIsNotAnswered() throws Exception {
        write(home, made.chain("ec"), made.pkcs8("ec"));

        try (WebServer server = start(tls());
                var socket = new Socket(server.bound(), server.address().getPort())) {
            socket.getOutputStream().write("GET / HTTP/1.0\r\n\r\n".getBytes(ISO_8859_1));
            assertThat(new String(socket.getInputStream().readAllBytes(), ISO_8859_1))
                    .doesNotContain("HTTP/");
        }
    }

    @Test
    void filesThatChangeOneAfterTheOtherAreTakenUpOnceTheyMatch() throws Exception {
        write(home, made.chain("rsa"), made.pkcs8("rsa"));
        Tls tls = tls();
        try (WebServer server = start(tls)) {
            Files.delete(home.resolve("chain.pem"));
            tls.refresh();
            assertThat(tls.warnings()).singleElement().asString().contains("stays in use", "does not exist");

            Files.writeString(home.resolve("chain.pem"), made.chain("ec"));
            tls.refresh();
            assertThat(tls.warnings()).singleElement().asString().contains("does not match");
            assertThat(shownBy(server)).isEqualTo(made.get("rsa"));

            Files.writeString(home.resolve("key.pem"), made.pkcs8("ec"));
            tls.refresh();
            assertThat(tls.warnings()).isEmpty();
            assertThat(shownBy(server)).isEqualTo(made.get("ec"));
        }
    }

    /** As Kubernetes renews a secret: the files are links through a link to a folder, and only that one changes. */
    @Test
    void theServerNoticesByItselfThatALinkWasSwapped() throws Exception {
        write(home.resolve("old"), made.chain("rsa"), made.pkcs8("rsa"));
        write(home.resolve("new"), made.chain("ec"), made.pkcs8("ec"));
        Path data = Files.createSymbolicLink(home.resolve("data"), Path.of("old"));
        for (String file : SETTINGS.values()) {
            Files.createSymbolicLink(home.resolve(file), Path.of("data", file));
        }
        try (WebServer server = start(tls())) {
            assertThat(shownBy(server)).isEqualTo(made.get("rsa"));

            Files.move(
                    Files.createSymbolicLink(home.resolve("next"), Path.of("new")),
                    data,
                    StandardCopyOption.ATOMIC_MOVE);

            await().until(() -> shownBy(server).equals(made.get("ec")));
        }
    }

    @Test
    void anExpiredCertificateIsWarnedOfAndDoesNotReplaceAValidOne() throws Exception {
        write(home, made.chain("rsa"), made.pkcs8("rsa"));
        Tls tls = tls();
        ServerCertificate first = tls.inUse();

        now = now.plus(Duration.ofDays(15));
        write(home, made.chain("ec"), made.pkcs8("ec"));
        tls.refresh();
        assertThat(tls.inUse()).isSameAs(first);
        assertThat(tls.warnings()).singleElement().asString().contains("stays in use", "expired at");

        now = now.plus(Duration.ofDays(10));
        assertThat(tls.warnings()).last().asString().contains("clients will refuse", "expired at");
    }

    @Test
    void aClientThatHangsUpEndsItsWaitAndOneThatStaysDoesNot() throws Exception {
        write(home, made.chain("ec"), made.pkcs8("ec"));
        String request = "POST /v1/sync?wait=600 HTTP/1.0\r\nAuthorization: Bearer app\r\n\r\n";
        store.tokens.add("app", false, Optional.empty());
        store.backendsHang = true;
        try (WebServer server = start(tls());
                Socket stays = connect(server)) {
            stays.getOutputStream().write(request.getBytes(ISO_8859_1));
            try (Socket leaves = connect(server)) {
                leaves.getOutputStream().write(request.getBytes(ISO_8859_1));
                await().until(() -> store.waiting.get() == 2);
            }
            await().until(() -> store.waiting.get() == 1);

            store.tokens.remove("app");
            assertThat(new String(stays.getInputStream().readAllBytes(), ISO_8859_1))
                    .contains("401", "revoked");
        }
    }

    /** The addresses are only values here: nothing listens on them. */
    @Test
    void onlyPlainHttpBeyondLoopbackIsWarnedOf() throws Exception {
        write(home, made.chain("ec"), made.pkcs8("ec"));
        for (String address : List.of("0.0.0.0", "::", "192.0.2.1", "127.0.0.1", "127.0.0.2", "::1")) {
            var plain = new ServerWarnings(Optional.empty());
            var secure = new ServerWarnings(Optional.of(tls()));
            plain.listeningOn(literal(address));

            assertThat(plain.current()).as(address).hasSize(address.matches("127.*|::1") ? 0 : 1);
            assertThat(secure.listeningOn(literal(address))).isEmpty();
        }
    }

    @Test
    void theLinkHasAHostThatTheCertificateNamesIfOneLeadsToTheServer() throws IOException {
        InetAddress all = literal("0.0.0.0");
        InetAddress loopback = literal("127.0.0.1");
        List<String> names = List.of("*.example.com", "a.example.com", "b.example.com");

        assertThat(LinkHost.certified("0.0.0.0", all, names, List.of())).isEqualTo("a.example.com");
        assertThat(LinkHost.certified("0.0.0.0", all, names, List.of("127.0.0.1")))
                .isEqualTo("127.0.0.1");
        assertThat(LinkHost.certified("b.example.com", loopback, names, List.of()))
                .isEqualTo("b.example.com");
        assertThat(LinkHost.certified("127.0.0.1", loopback, names, List.of())).isEqualTo("127.0.0.1");
        assertThat(LinkHost.certified("127.0.0.1", loopback, List.of("localhost"), List.of()))
                .isEqualTo("localhost");
    }

    private static InetAddress literal(String address) throws IOException {
        return InetAddress.getAllByName(address)[0];
    }

    private Tls tls() throws IOException {
        return new Tls(home.resolve("chain.pem"), home.resolve("key.pem"), () -> now);
    }

    private WebServer start(Tls tls) throws IOException {
        return store.serve(home, Optional.of(tls));
    }

    private static void write(Path folder, String chain, String key) throws IOException {
        Files.writeString(Files.createDirectories(folder).resolve("chain.pem"), chain);
        Files.writeString(folder.resolve("key.pem"), key);
    }

    private static Socket connect(WebServer server) throws Exception {
        return made.client()
                .getSocketFactory()
                .createSocket("127.0.0.1", server.address().getPort());
    }

    private static Certificate shownBy(WebServer server) throws Exception {
        HttpResponse<Void> page = HttpClient.newBuilder()
                .sslContext(made.client())
                .build()
                .send(HttpRequest.newBuilder(server.address()).build(), HttpResponse.BodyHandlers.discarding());
        assertThat(page.statusCode()).isEqualTo(200);
        return page.sslSession().orElseThrow().getPeerCertificates()[0];
    }
}
