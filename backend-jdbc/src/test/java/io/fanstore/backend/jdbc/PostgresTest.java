package io.fanstore.backend.jdbc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.fanstore.api.Position;
import io.fanstore.sql.Sql;
import io.fanstore.testing.Relay;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URLEncoder;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class PostgresTest extends SqlCopyCases {

    @Override
    Map<String, String> settings() throws IOException {
        return PostgresServer.settings(table);
    }

    @Override
    java.sql.Connection connect() throws IOException, SQLException {
        return PostgresServer.connect("store");
    }

    @Override
    void addConstraint() throws Exception {
        run("ALTER TABLE $t ADD CONSTRAINT no_bad CHECK (record_key <> 'bad')");
    }

    @Override
    void blockDelete() throws Exception {
        addTrigger("TRIGGER d BEFORE DELETE ON $t", "old.record_key = 'kept'", "RAISE 'keep_it'");
    }

    private void addTrigger(String trigger, String condition, String action) throws Exception {
        run("CREATE FUNCTION $t() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN %s; RETURN new; END'"
                .formatted(action.replace("'", "''")));
        run("CREATE %s FOR EACH ROW WHEN (%s) EXECUTE FUNCTION $t()".formatted(trigger, condition));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "RAISE 'no_bad'",
                "RAISE 'no_bad' USING ERRCODE = 'U0001'",
                "RAISE insufficient_privilege USING MESSAGE = 'no_bad'",
                "ASSERT false, 'no_bad'"
            })
    void aTriggerMayRefuseARecordWithAnyCodeEvenAtTheCommit(String action) throws Exception {
        var copy = filled("a");
        addTrigger("CONSTRAINT TRIGGER t AFTER INSERT ON $t INITIALLY DEFERRED", "new.record_key = 'bad'", action);

        assertRefuses(copy, List.of(put("b", "{}"), put("bad", "{}"), put("c", "{}")), "bad", "no_bad");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "INITIALLY DEFERRED"})
    void aDeleteThatAForeignKeyBlocksIsNamed(String timing) throws Exception {
        var copy = filled("a", "kept");
        run("CREATE TABLE $t_orders (c text, k text, FOREIGN KEY (c, k) REFERENCES $t " + timing + ")");
        run("INSERT INTO $t_orders VALUES ('people', 'kept')");

        assertRefuses(copy, List.of(delete("a"), delete("kept")), "kept", "foreign key");
    }

    @Test
    void aRecordThatARowPolicyRefusesIsNamed() throws Exception {
        var copy = filled("a");
        run("ALTER TABLE $t ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY");
        run("CREATE POLICY p ON $t USING (true) WITH CHECK (record_key <> 'bad')");

        assertRefuses(copy, List.of(put("b", "{}"), put("bad", "{}")), "bad", "row-level security");
    }

    @Test
    void aMissingPrivilegeIsNotBlamedOnARecord() throws Exception {
        var copy = filled("a");
        run("REVOKE INSERT ON $t FROM " + PostgresServer.USER);

        assertThatThrownBy(() -> copy.apply(List.of(put("b", "{}")), SECOND))
                .isExactlyInstanceOf(IOException.class)
                .hasMessageContaining("permission denied");
    }

    @Test
    void theSearchForARefusedRecordTriesEachRecordOnlyAFewTimes() throws Exception {
        var copy = filled("a");
        run("CREATE SEQUENCE $t_tries; GRANT USAGE ON $t_tries TO PUBLIC");
        addTrigger(
                "TRIGGER t BEFORE INSERT ON $t",
                "true",
                "PERFORM nextval('$t_tries'); ASSERT new.record_key NOT LIKE '%99', 'no_bad'");

        assertRefuses(
                copy,
                IntStream.range(1000, 5000).mapToObj(n -> put("k" + n, "{}")).toList(),
                "k1099",
                "no_bad");

        assertThat(Long.parseLong(query("SELECT last_value FROM $t_tries").get(0)))
                .isBetween(100L, 12 * 4000L);
    }

    @Test
    void nothingIsCreatedBeforeTheFirstPage() throws Exception {
        var copy = open();

        assertThat(copy.position()).isEqualTo(Position.NONE);
        assertThat(copy.collections()).isEmpty();
        assertThat(query("SELECT relname FROM pg_class WHERE relname LIKE '$t%'"))
                .isEmpty();
    }

    @Test
    void aTableMayBeInAnySchemaAndIsTheSameUnderEitherName() throws Exception {
        run("CREATE SCHEMA $t AUTHORIZATION " + PostgresServer.USER);
        open(Map.of("table", table + ".select")).apply(List.of(put("a", "{}")), FIRST);
        filled("b");

        assertThat(query("SELECT record_key FROM $t.select")).containsExactly("a");
        assertThatThrownBy(open(Map.of("table", "public." + table))::position).hasMessageContaining("in use");
    }

    @Test
    void aNewerFormatIsRefusedUntouched() throws Exception {
        var copy = filled("a");
        run("COMMENT ON TABLE $t IS 'Fanstore records, format 2'");

        assertThatThrownBy(() -> copy.salvage(SECOND)).hasMessageContaining("has format 2");
        assertThat(query("SELECT position FROM $t_position")).containsExactly(FIRST.toString());
    }

    @Test
    void aDatabaseThatCannotHoldAllTextIsRefused() throws Exception {
        PostgresServer.run("postgres", "CREATE DATABASE latin ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0");

        assertThatThrownBy(open(Map.of("url", PostgresServer.url("latin")))::position)
                .hasMessageContaining("LATIN1");
    }

    @Test
    void thePasswordMayBeInTheUrl() throws Exception {
        String url = PostgresServer.url("store?password=" + URLEncoder.encode(PostgresServer.PASSWORD, UTF_8));

        assertThat(open(Map.of("url", url, "password", "")).position()).isEqualTo(Position.NONE);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "jdbc:postgresql://SERVER/store|hunter2|password authentication failed for user \"writer\"",
                "jdbc:postgresql://SERVER/store?password=hunter2||password authentication failed",
                "jdbc:postgresql://SERVER/nowhere||database \"nowhere\" does not exist",
                "jdbc:postgresql://127.0.0.1:99999/store?password=hunter2||Unable to parse URL",
                "jdbc:postgresql://SERVER?password=hunter2||must have the form",
                "jdbc:postgresql://writer:hunter2@SERVER/store||must have the form",
                "postgres://writer:hunter2@SERVER/store||must have the form",
                "jdbc:postgresql://SERVER/store;password=hunter2||must have the form",
                "jdbc:postgresql://SERVER/store?user=a;password=hunter2||must have & between them",
                "jdbc:postgresql://SERVER/store?password=%hunter2||write it as %25"
            })
    void aWrongUrlOrPasswordIsExplainedWithoutThePassword(String url, String password, String reason) throws Exception {
        var copy = open(Map.of(
                "url",
                url.replace("SERVER", "127.0.0.1:" + PostgresServer.port()),
                "password",
                requireNonNullElse(password, url.contains("hunter2") ? "" : PostgresServer.PASSWORD)));

        assertThatThrownBy(copy::position).hasMessageContaining(reason).satisfies(e -> {
            var trace = new StringWriter();
            e.printStackTrace(new PrintWriter(trace));
            assertThat(trace.toString()).doesNotContain("hunter2", PostgresServer.PASSWORD);
        });
    }

    @Test
    void aLockedTableIsWaitedForOnlySoLong() throws Exception {
        var copy = open(Map.of("timeout", "3"));
        copy.apply(List.of(), FIRST);
        try (var other = connect()) {
            other.setAutoCommit(false);
            new Sql(other).run("LOCK TABLE " + table);
            assertThatThrownBy(() -> copy.apply(List.of(put("a", "{}")), SECOND))
                    .hasMessageContaining("lock timeout");
        }
        assertThat(copy.position()).isEqualTo(FIRST);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 100_000})
    void aServerThatGoesSilentInALoginOrAPageIsGivenUpOn(int bytes) throws Exception {
        try (var relay = new Relay(PostgresServer.port())) {
            relay.silenceAfter(bytes);
            var copy = open(Map.of("url", "jdbc:postgresql://127.0.0.1:" + relay.port() + "/store", "timeout", "1"));
            var moreThanSocketsBuffer = put("a", "{\"a\":\"" + "x".repeat(15 << 20) + "\"}");

            assertThatThrownBy(() -> copy.apply(List.of(moreThanSocketsBuffer), FIRST))
                    .hasMessageContaining("did not answer within 1 s");
        }
    }

    @Test
    void closingEndsTheSessionAndTheThread() throws Exception {
        String sessions = "SELECT pid FROM pg_stat_activity WHERE application_name = '$t'";
        var copy = open(Map.of("url", PostgresServer.url("store?ApplicationName=" + table)));
        copy.apply(List.of(), FIRST);
        assertThat(query(sessions)).hasSize(1);

        copy.close();

        await().until(() -> query(sessions).isEmpty());
        await().untilAsserted(() -> assertThat(Thread.getAllStackTraces().keySet())
                .noneMatch(thread -> thread.getName().startsWith("fanstore-jdbc")));
    }

    @Test
    void aServerStoppedUnderLoadKeepsWholePagesAndIsFoundAgain() throws Exception {
        var copy = open();
        var acknowledged = new AtomicLong();
        var failures = new CopyOnWriteArrayList<String>();
        var done = new AtomicBoolean();
        var follower = CompletableFuture.runAsync(() -> await().atMost(Duration.ofMinutes(2))
                .pollInterval(Duration.ofMillis(2))
                .until(() -> {
                    try {
                        long page = copy.position().sequence();
                        assertThat(page).isGreaterThanOrEqualTo(acknowledged.get());
                        copy.apply(
                                IntStream.range(100, 300)
                                        .mapToObj(i -> put(page + "-" + i, "{}"))
                                        .toList(),
                                new Position("store", page + 1));
                        acknowledged.set(page + 1);
                    } catch (IOException e) {
                        failures.add(e.getMessage());
                    }
                    return done.get();
                }));
        var patience = await().atMost(Duration.ofMinutes(1));
        patience.until(() -> acknowledged.get() > 5);

        PostgresServer.stop();
        try {
            patience.until(() -> failures.stream().anyMatch(reason -> reason.contains("refused")));
        } finally {
            PostgresServer.start();
        }
        long before = acknowledged.get();
        patience.until(() -> acknowledged.get() > before + 5);
        done.set(true);
        follower.join();

        assertThat(query("SELECT count(*) FROM $t")).containsExactly(Long.toString(200 * acknowledged.get()));
    }
}
