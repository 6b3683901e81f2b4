package io.fanstore.backend.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.fanstore.api.Position;
import io.fanstore.api.backend.RecordRefusedException;
import io.fanstore.testing.Relay;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.SimpleTimeZone;
import java.util.TimeZone;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The back end's session under the settings that real servers and real JVMs have. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class PostgresSessionTest extends SqlFixture {

    private static final String SESSIONS = "SELECT pid FROM pg_stat_activity WHERE application_name = '$t'";

    @Override
    Map<String, String> settings() throws IOException {
        Map<String, String> settings = PostgresServer.settings(table);
        settings.put("url", url(""));
        return settings;
    }

    @Override
    java.sql.Connection connect() throws IOException, SQLException {
        return PostgresServer.connect("store");
    }

    @ParameterizedTest
    @ValueSource(strings = {"$t", "\"Odd.\"\"$t\""})
    void aTableInALaterSchemaOfTheSearchPathIsNotThisBackEnds(String schema) throws Exception {
        var live = filled("a");
        run("CREATE SCHEMA " + schema + " AUTHORIZATION " + PostgresServer.USER);
        var staging = open(Map.of("url", url("&currentSchema=" + schema.replace("$t", table) + ",public")));

        assertThat(staging.position()).isEqualTo(Position.NONE);
        staging.salvage(SECOND);
        staging.apply(List.of(put("b", "{}")), SECOND);

        assertThat(live.position()).isEqualTo(FIRST);
        assertThat(keys(live, "")).containsExactly("a");
        assertThat(query("SELECT record_key FROM " + schema + ".$t")).containsExactly("b");
    }

    @Test
    void aSearchPathWithNoSchemaIsNamedAsTheCause() throws Exception {
        assertThatThrownBy(open(Map.of("url", url("&currentSchema=nowhere")))::position)
                .hasMessageContaining("no schema");
    }

    @Test
    void aMissingSynchronousStandbyIsNamedAsTheCause() throws Exception {
        var copy = open(Map.of("timeout", "2"));
        copy.apply(List.of(), FIRST);
        try {
            reload("synchronous_standby_names", "absent");
            // The server's checkpointer passes the new setting on to the sessions a moment later.
            await().untilAsserted(() ->
                    assertThatThrownBy(() -> copy.apply(List.of(), FIRST)).hasMessageContaining("did not answer"));

            assertThatThrownBy(copy::position).hasMessageContaining("synchronous standby");
            assertThatThrownBy(open()::position).hasMessageContaining("synchronous standby");
        } finally {
            reload("synchronous_standby_names", "");
        }
        await().ignoreExceptions().until(() -> copy.position().equals(FIRST));
    }

    @Test
    void anEarlierSessionThatLingersIsNotTakenForAnotherBackEnd() throws Exception {
        try (var relay = new Relay(PostgresServer.port())) {
            var copy = open(Map.of("url", "jdbc:postgresql://127.0.0.1:" + relay.port() + "/store", "timeout", "2"));
            copy.apply(List.of(), FIRST);
            relay.silenceAfter(0);
            assertThatThrownBy(copy::position).hasMessageContaining("did not answer");
            relay.silenceAfter(Long.MAX_VALUE);

            assertThatThrownBy(copy::position).hasMessageContaining("earlier session of this back end");
        }
    }

    @Test
    void commitsStayDurableWhenAReloadTurnsSynchronousCommitOff() throws Exception {
        var copy = filled("a");
        run("ALTER TABLE $t ADD COLUMN commit_mode text DEFAULT current_setting('synchronous_commit')");
        try {
            reload("synchronous_commit", "off");
            copy.apply(List.of(put("b", "{}")), SECOND);
            reload("synchronous_commit", "remote_apply");
            copy.apply(List.of(put("c", "{}")), SECOND);
        } finally {
            reload("synchronous_commit", "on");
        }

        assertThat(query("SELECT commit_mode FROM $t WHERE record_key > 'a' ORDER BY record_key"))
                .containsExactly("on", "remote_apply");
    }

    @Test
    void aSessionThatTheServerEndedIsReplacedWithinTheCall() throws Exception {
        var copy = filled("a");

        endSession();
        assertThat(keys(copy, "")).containsExactly("a");
        endSession();
        copy.apply(List.of(put("b", "{}")), SECOND);

        assertThat(keys(copy, "")).containsExactly("a", "b");
    }

    @Test
    void aRefusedRecordDoesNotCostTheSessionAndItsLock() throws Exception {
        var copy = filled("a");
        run("ALTER TABLE $t ADD CHECK (record_key <> 'bad')");
        List<String> before = query(SESSIONS);

        assertThatThrownBy(() -> copy.apply(List.of(put("bad", "{}")), SECOND))
                .isInstanceOf(RecordRefusedException.class);

        assertThat(copy.position()).isEqualTo(FIRST);
        assertThat(query(SESSIONS)).hasSize(1).isEqualTo(before);
    }

    @ParameterizedTest
    @ValueSource(strings = {"IST", "Nowhere/Known"})
    void aTimeZoneThatTheServerDoesNotKnowStillLogsInAndStaysTheJvms(String id) throws Exception {
        var copy = open();
        TimeZone before = TimeZone.getDefault();
        var unknown = new SimpleTimeZone(19_800_000, id);
        TimeZone.setDefault(unknown);
        try {
            assertThat(copy.position()).isEqualTo(Position.NONE);
            assertThat(TimeZone.getDefault()).isEqualTo(unknown);
        } finally {
            TimeZone.setDefault(before);
        }
    }

    @Test
    void aReadOnlyDatabaseIsRead() throws Exception {
        filled("a").close();
        var copy = open(Map.of("url", url("&options=-c default_transaction_read_only=on")));

        assertThat(copy.position()).isEqualTo(FIRST);
        assertThat(copy.collections()).containsExactly("people");
        assertThat(keys(copy, "")).containsExactly("a");
        assertThatThrownBy(() -> copy.apply(List.of(put("b", "{}")), SECOND))
                .isExactlyInstanceOf(IOException.class)
                .hasMessageContaining("read-only");
    }

    private String url(String options) throws IOException {
        return PostgresServer.url("store?ApplicationName=" + table + options);
    }

    private void endSession() throws Exception {
        assertThat(query(SESSIONS.replace("pid", "pg_terminate_backend(pid)"))).containsExactly("t");
        await().until(() -> query(SESSIONS).isEmpty());
    }

    private void reload(String setting, String value) throws Exception {
        run("ALTER SYSTEM SET " + setting + " = '" + value + "'");
        run("SELECT pg_reload_conf()");
        await().until(() -> query("SHOW " + setting).equals(List.of(value)));
    }
}
