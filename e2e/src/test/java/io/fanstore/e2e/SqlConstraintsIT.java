package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Batch;
import io.fanstore.api.Document;
import io.fanstore.e2e.Installation.Result;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A running host whose PostgreSQL copy has constraints and triggers that an administrator added, or is read-only. */
class SqlConstraintsIT {

    private static final String UNIQUE_EMAIL = "CREATE UNIQUE INDEX ON fanstore_records ((document->>'email'))";

    private static EmbeddedPostgres server;
    private static int databases;

    @TempDir
    Path folder;

    private String database;
    private Site site;

    @BeforeAll
    static void startServer() throws IOException {
        server = EmbeddedPostgres.builder()
                .setServerConfig("listen_addresses", "127.0.0.1")
                .setServerConfig("unix_socket_directories", "''")
                .setPGStartupWait(Installation.PATIENCE)
                .start();
    }

    @AfterAll
    static void stopServer() throws IOException {
        server.close();
    }

    @BeforeEach
    void storeAnnAndBob() throws Exception {
        database = "store" + ++databases;
        run("postgres", "CREATE DATABASE " + database);
        site = startSite("first");
        site.storage().write(new Batch().put("people", "ann", email("a")).put("people", "bob", email("b")));
        site.ok("sync");
    }

    @AfterEach
    void stopHost() {
        site.close();
    }

    /** No page holds 20,000 records and two more, so with that many between them ann and bob are in different pages. */
    @ParameterizedTest
    @ValueSource(ints = {0, 20_000})
    void aUniqueValuePassesToAnEarlierKeyAndTwoRecordsSwapValues(int between) throws SQLException {
        run(database, UNIQUE_EMAIL);

        writeInOneRound("b", between, "c");
        assertThat(emails()).containsExactly("ann b", "bob c");

        writeInOneRound("c", between, "b");
        assertThat(emails()).containsExactly("ann c", "bob b");
        assertThat(site.ok("verify", "jdbc")).contains("no differences");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ALTER TABLE fanstore_records ADD CONSTRAINT rule EXCLUDE ((document->>'email') WITH =)"
                        + " DEFERRABLE INITIALLY DEFERRED",
                "CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE ''against the rule''; END';"
                        + " CREATE TRIGGER rule BEFORE INSERT ON fanstore_records FOR EACH ROW"
                        + " WHEN (NEW.record_key = 'cy') EXECUTE FUNCTION refuse()"
            })
    void aRecordThatADeferredConstraintOrATriggerRefusesIsNamedAndTheRestArrive(String rule) throws SQLException {
        run(database, rule);

        site.storage().write(new Batch().put("people", "cy", email("a")).put("people", "di", email("d")));

        awaitRefusal("people/cy", "rule");
        Site.soon().untilAsserted(() -> assertThat(emails()).containsExactly("ann a", "bob b", "di d"));
    }

    @Test
    void aDeleteThatAForeignKeyBlocksIsNamedAndIsMadeOnceItCanBe() throws SQLException {
        run(
                database,
                "CREATE TABLE orders (collection text, record_key text,"
                        + " FOREIGN KEY (collection, record_key) REFERENCES fanstore_records);"
                        + " INSERT INTO orders VALUES ('people', 'ann')");

        site.storage().write(new Batch().delete("people", "ann").put("people", "cy", email("c")));

        awaitRefusal("people/ann", "foreign key");
        Site.soon().untilAsserted(() -> assertThat(emails()).containsExactly("ann a", "bob b", "cy c"));

        run(database, "DELETE FROM orders");
        site.storage().put("people", "di", email("d"));

        Site.soon().untilAsserted(() -> assertThat(emails()).containsExactly("bob b", "cy c", "di d"));
        Site.soon().untilAsserted(() -> site.ok("sync"));
    }

    @Test
    void aNewHomeIsRestoredFromAReadOnlyDatabase() throws Exception {
        site.close();
        run("postgres", "ALTER DATABASE " + database + " SET default_transaction_read_only = on");
        site = startSite("second");

        Result restored = site.run("restore", "jdbc");

        assertThat(restored.status()).as(restored.toString()).isZero();
        assertThat(site.ok("list", "people")).isEqualTo("ann\nbob\n");
        assertThat(site.ok("get", "people", "bob")).isEqualTo("{\"email\":\"b\"}\n");
    }

    private Site startSite(String name) throws IOException, InterruptedException {
        var started = new Site(folder.resolve(name));
        started.configure(
                "fanstore.backend.jdbc",
                "url=jdbc:postgresql://127.0.0.1:" + server.getPort() + "/" + database + "\nuser=postgres\n");
        started.start().ok("add", "jdbc");
        return started;
    }

    private void writeInOneRound(String annsEmail, int between, String bobsEmail) {
        var batch = new Batch().put("people", "bob", email(bobsEmail)).put("people", "ann", email(annsEmail));
        for (int i = 0; i < between; i++) {
            batch.put("people", "ann" + i, Document.parse("{}"));
        }
        site.storage().await(site.storage().write(batch), Installation.PATIENCE);
    }

    private void awaitRefusal(String record, String cause) {
        Site.soon().untilAsserted(() -> {
            BackendStatus status = site.backend("jdbc").orElseThrow();
            assertThat(status.state()).isEqualTo(BackendStatus.State.FAILING);
            assertThat(status.reason()).contains("refused " + record, cause);
        });
    }

    private List<String> emails() throws SQLException {
        try (var connection = server.getDatabase("postgres", database).getConnection();
                Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery("SELECT record_key, document->>'email' FROM fanstore_records"
                        + " WHERE document->>'email' IS NOT NULL ORDER BY record_key")) {
            var emails = new ArrayList<String>();
            while (rows.next()) {
                emails.add(rows.getString(1) + " " + rows.getString(2));
            }
            return emails;
        }
    }

    private static Document email(String address) {
        return Document.parse("{\"email\":\"" + address + "\"}");
    }

    private static void run(String database, String sql) throws SQLException {
        try (var connection = server.getDatabase("postgres", database).getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }
}
