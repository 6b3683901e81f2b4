package io.fanstore.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.BackendStatus.State;
import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.Storage;
import io.fanstore.api.StoredRecord;
import io.fanstore.testing.PostgresProcess;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Opens a frozen store of two hosts, in format 1: its journal in PostgreSQL, its shared SQL copy, and one host's
 * {@code state/host.json}. It was shared from SQLite, and has a failover's gap and a record that the copy has refused.
 */
class SharedFormatIT {
    private static final String ID = "0d0c0d79623b4a965ab4";
    private static final String SAMPLES_URL = "jdbc:postgresql://127.0.0.1:42895/store";
    private static final RecordId ZOE = new RecordId("people", "zoë");
    private static final Document ZOES = Document.parse("{\"note\":\"it's \\u0000\",\"height\":1.70}");
    private static final Document EMPTY = Document.parse("{}");

    /** One line for each table, column, constraint, index, trigger and function of the schema {s}. */
    private static final String DEFINITIONS = """
            WITH tables AS (SELECT * FROM pg_class WHERE relnamespace = '{s}'::regnamespace AND relkind <> 'i')
            SELECT concat_ws(' ', relname, relkind, relpersistence, reloptions, obj_description(oid, 'pg_class')) FROM tables
            UNION ALL SELECT concat_ws(' ', relname, attnum, attname, format_type(atttypid, atttypmod), attnotnull,
                    (SELECT collname FROM pg_collation WHERE oid = attcollation), pg_get_expr(adbin, adrelid))
                FROM tables JOIN pg_attribute ON attrelid = tables.oid AND attnum > 0
                LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum
            UNION ALL SELECT conname || ' ' || pg_get_constraintdef(oid) FROM pg_constraint WHERE connamespace = '{s}'::regnamespace
            UNION ALL SELECT indexdef FROM pg_indexes WHERE schemaname = '{s}'
            UNION ALL SELECT pg_get_triggerdef(t.oid) FROM pg_trigger t JOIN tables ON tgrelid = tables.oid WHERE NOT tgisinternal
            UNION ALL SELECT pg_get_functiondef(oid) FROM pg_proc WHERE pronamespace = '{s}'::regnamespace
            """;

    private static PostgresProcess server;

    @BeforeAll
    static void loadSample() throws IOException {
        server = PostgresProcess.create();
        String asOwner = "SET ROLE " + PostgresProcess.USER + ";\n";
        server.run("store", asOwner + sample("journal.sql").replace(SAMPLES_URL, server.url()));
        server.run("store", asOwner + sample("copy.sql"));
        // The sample's hosts had stopped, whatever this machine's clock says of the time at which they did.
        server.run("store", "UPDATE sample.hosts SET up_until = now(); UPDATE sample.leases SET expires = now()");
    }

    @AfterAll
    static void stopServer() throws IOException {
        server.close();
    }

    @Test
    void aNewStoreGetsTheTablesAndFunctionsOfTheSample(@TempDir Path folder) throws Exception {
        try (var site = new Site(folder).start()) {
            site.ok(new SharedStore(server.url(), "created").command("share"));
        }

        assertThat(definitions("created"))
                .as(
                        "schema.sql runs only for a new store, so a change to it needs a new format and an upgrade of old stores")
                .anyMatch(definition -> definition.contains("FUNCTION {s}.write("))
                .containsExactlyInAnyOrderElementsOf(definitions("sample"));
    }

    @Test
    void theFrozenSampleOpensWholeAndGoesOn(@TempDir Path folder) throws Exception {
        try (var site = new Site(folder)) {
            var store = new SharedStore(server.url(), "sample");
            Files.writeString(
                    Files.createDirectories(site.home().resolve("state")).resolve("host.json"), sample("host.json"));
            site.configure("fanstore.journal", store.journalSettings());
            site.configure("fanstore.backend.jdbc", store.copySettings());
            Storage storage = site.start().storage();

            assertThat(storage.position()).isEqualTo(Position.parse(ID + ".0a0aeee05c979bfb:2000002"));
            assertThat(storage.scan("people", ""))
                    .extracting(StoredRecord::version)
                    .containsExactly(1L, 2_000_002L, 2_000_001L);
            assertThat(site.ok("get", "people", "ada")).isEqualTo("{\"born\":1815}\n");
            assertThat(storage.changes(Position.parse(ID + ".9e0bdb22eb8f8541:2"), 10, Duration.ZERO)
                            .changes())
                    .containsExactly(
                            new Change.Delete(new RecordId("people", "bob")),
                            new Change.Put(ZOE, ZOES),
                            new Change.Put(new RecordId("people", "eve"), EMPTY));
            assertThat(site.ok("hosts")).containsPattern("b +down +1.1.0").containsPattern("host-c049c6 +up");
            assertThat(site.ok("backends", "--all-hosts")).containsPattern("text +text +absent +0 +b ");
            assertThat(site.backend("xml").orElseThrow().state()).isEqualTo(State.UNUSED);
            assertThat(site.backend("jdbc").orElseThrow().reason()).contains("it refused people/eve");

            site.ok("add", "jdbc");
            assertThat(site.run("sync").err()).contains("it refused people/eve");
            server.run("store", "ALTER TABLE sample_copy DROP CONSTRAINT no_eve");
            site.ok("put", "people", "new", "{}", "--wait");

            assertThat(storage.position().sequence()).isEqualTo(2_000_003);
            site.ok("verify", "jdbc");
            assertThat(store.copyIn(server)).hasSize(4).containsEntry(ZOE, ZOES);
        }
    }

    /** Leaves out the schema's name, comments and the layout of the text, none of which changes what it does. */
    private static List<String> definitions(String schema) throws IOException {
        return server.query(DEFINITIONS.replace("{s}", schema)).stream()
                .map(text -> text.replaceAll("\"?\\b" + schema + "\"?\\.", "{s}.")
                        .replaceAll("--.*", "")
                        .replaceAll("\\s+", " "))
                .toList();
    }

    private static String sample(String name) throws IOException {
        try (InputStream content = SharedFormatIT.class.getResourceAsStream("/shared-format-1/" + name)) {
            return new String(content.readAllBytes(), UTF_8);
        }
    }
}
