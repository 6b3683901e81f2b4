package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Document;
import io.fanstore.api.Storage;
import io.fanstore.testkit.Samples;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.osgi.framework.FrameworkUtil;

/** The SQL back end as a bundle in a running host, on a real PostgreSQL. */
class PostgresIT {

    private static final String PASSWORD = "correct-horse";

    @TempDir
    static Path folder;

    private static EmbeddedPostgres server;
    private static InProcessHost host;
    private static Installation fanstore;

    @BeforeAll
    static void start() throws Exception {
        startServer(0);
        try (var connection = server.getPostgresDatabase().getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute("CREATE ROLE writer LOGIN PASSWORD '" + PASSWORD + "'");
            statement.execute("GRANT CREATE ON SCHEMA public TO writer");
        }
        host = new InProcessHost(folder);
        fanstore = new Installation(folder);
        Files.writeString(
                Files.createDirectories(fanstore.home().resolve("etc")).resolve("fanstore.backend.jdbc.cfg"),
                "url=" + url() + "\nuser=writer\npassword=" + PASSWORD + "\n");
        fanstore.ok("add", "jdbc");
    }

    @AfterAll
    static void stop() throws IOException {
        try (var stoppedLast = server;
                var commands = fanstore) {
            host.close();
        }
    }

    @Test
    void aStoreMovesFromXmlToPostgresUnderLoadThoughTheServerRestarts() throws Exception {
        Storage storage = host.storage();
        Samples.hardRecords().forEach(record -> storage.put("hard", record.key(), record.document()));
        var written = new AtomicInteger();
        var done = new AtomicBoolean();
        var writer = CompletableFuture.runAsync(() -> {
            while (!done.get()) {
                storage.put("load", "k" + written.getAndIncrement(), Document.parse("{}"));
            }
        });
        try {
            storage.sync(Installation.PATIENCE);
            server.close();
            try {
                awaitFailing("jdbc", "refused");
            } finally {
                startServer(server.getPort());
            }
            storage.sync(Installation.PATIENCE);
            fanstore.ok("verify", "jdbc");
            fanstore.ok("remove", "xml");
        } finally {
            done.set(true);
        }
        writer.join();

        storage.sync(Installation.PATIENCE);
        assertThat(count("SELECT count(*) FROM fanstore_records WHERE collection = 'load'"))
                .isEqualTo(written.get());
        assertThat(fanstore.ok("export", "hard", "--from", "jdbc")).isEqualTo(fanstore.ok("export", "hard"));
    }

    @Test
    void aWrongPasswordIsFailingWithTheServersReasonAndIsNeverShown() throws IOException {
        fanstore.ok("config", "jdbc~other", "url=" + url(), "user=writer", "password=wrong-horse", "table=other");
        try {
            awaitFailing("other", "password authentication failed for user \"writer\"");

            assertThat(fanstore.ok("backends") + fanstore.ok("config")).doesNotContain("-horse");
            assertThat(fanstore.home().resolve("log/fanstore.0.log"))
                    .content()
                    .contains("password authentication failed")
                    .doesNotContain("-horse");
        } finally {
            fanstore.ok("config", "jdbc~other", "--delete");
        }
    }

    @Test
    void redeployingLeavesNoClassLoaderThreadOrSession() throws Exception {
        var loaders = new ArrayList<WeakReference<ClassLoader>>();
        for (int i = 0; i < 4; i++) {
            host.storage().await(host.storage().put("rounds", "r" + i, Document.parse("{}")), Installation.PATIENCE);
            loaders.add(new WeakReference<>(loaderOfTheBackEnd()));
            fanstore.ok("remove", "jdbc");
            fanstore.ok("add", "jdbc");
        }
        host.storage().sync(Installation.PATIENCE);

        await().atMost(Installation.PATIENCE).untilAsserted(() -> {
            System.gc();
            assertThat(loaders).allMatch(loader -> loader.refersTo(null));
            assertThat(count("SELECT count(*) FROM pg_stat_activity WHERE usename = 'writer'"))
                    .isOne();
            assertThat(Thread.getAllStackTraces().keySet())
                    .extracting(Thread::getName)
                    .filteredOn(name -> name.startsWith("fanstore-jdbc") || name.startsWith("PostgreSQL"))
                    .contains("fanstore-jdbc-watchdog")
                    .doesNotHaveDuplicates();
        });
    }

    private static ClassLoader loaderOfTheBackEnd() throws ClassNotFoundException {
        return Arrays.stream(FrameworkUtil.getBundle(host.storage().getClass())
                        .getBundleContext()
                        .getBundles())
                .filter(bundle -> "io.fanstore.backend.jdbc".equals(bundle.getSymbolicName()))
                .findFirst()
                .orElseThrow()
                .loadClass("org.postgresql.Driver")
                .getClassLoader();
    }

    private static void awaitFailing(String name, String reason) {
        await().atMost(Installation.PATIENCE)
                .untilAsserted(() -> assertThat(host.storage().backends())
                        .filteredOn(backend ->
                                backend.name().equals(name) && backend.state() == BackendStatus.State.FAILING)
                        .anyMatch(backend -> backend.reason().contains(reason)));
    }

    private static String url() {
        return "jdbc:postgresql://127.0.0.1:" + server.getPort() + "/postgres";
    }

    private static int count(String sql) throws SQLException {
        try (var connection = server.getPostgresDatabase().getConnection();
                Statement statement = connection.createStatement();
                ResultSet result = statement.executeQuery(sql)) {
            result.next();
            return result.getInt(1);
        }
    }

    private static void startServer(int port) throws IOException {
        Path rules = Files.writeString(
                folder.resolve("pg_hba.conf"),
                "host all postgres samehost trust\nhost all all samehost scram-sha-256\n");
        server = EmbeddedPostgres.builder()
                .setPort(port)
                .setDataDirectory(folder.resolve("postgres"))
                .setCleanDataDirectory(false)
                .setServerConfig("hba_file", rules.toString())
                .setServerConfig("listen_addresses", "127.0.0.1")
                .setPGStartupWait(Installation.PATIENCE)
                .start();
    }
}
