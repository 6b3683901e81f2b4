package io.fanstore.backend.jdbc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.fanstore.api.Position;
import io.fanstore.testing.PgBouncer;
import java.io.IOException;
import java.io.InputStream;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Two hosts take turns at one table. */
class SharedCopyTest extends SqlFixture {
    private static final Position THIRD = new Position("store", 3);

    @Override
    Map<String, String> settings() throws IOException {
        return PostgresServer.settings(table);
    }

    @Override
    java.sql.Connection connect() throws IOException, SQLException {
        return PostgresServer.connect("store");
    }

    @Test
    void aDeposedHolderIsRefused() throws IOException {
        assertDeposedHolderIsRefused(Map.of());
    }

    @Test
    void aDeposedHolderIsRefusedBehindAPooler() throws IOException {
        try (var pooler = new PgBouncer(PostgresServer.process())) {
            assertDeposedHolderIsRefused(Map.of("url", pooler.url()));
        }
    }

    @Test
    void theHolderOfAnotherStoreDeposesNobody() throws IOException {
        var holder = open();
        holder.takeOver("store", 1);
        holder.apply(List.of(put("a", "{}")), FIRST);

        assertThatThrownBy(() -> open().takeOver("other", 2)).hasMessageContaining("in use by another back end");

        holder.apply(List.of(put("b", "{}")), SECOND);
    }

    @Test
    void aCopyOnAServerSaysWhereItIsWithNoSecret() throws IOException {
        String url = PostgresServer.url("store");

        assertThat(open(Map.of("url", url + "?password=hunter2")).sharedLocation())
                .contains(table + " in " + url);
        assertThat(connection(home, Map.of()).sharedLocation()).isEmpty();
    }

    @Test
    void theFrozenSampleOfFormatOneOpensWholeAndItsTermCounts() throws IOException {
        try (InputStream sample = SharedCopyTest.class.getResourceAsStream("/shared-copy-format-1.sql")) {
            PostgresServer.run(
                    "store", "SET ROLE " + PostgresServer.USER + ";\n" + new String(sample.readAllBytes(), UTF_8));
        }
        String store = "0d0c0d79623b4a965ab4";
        long term = 1_797_823_847_463_863L;
        var copy = open(Map.of("table", "sample_copy"));

        assertThatThrownBy(() -> copy.takeOver(store, term - 1)).hasMessageContaining("taken over by another host");
        copy.takeOver(store, term + 1);

        assertThat(copy.position()).isEqualTo(Position.parse(store + ".0a0aeee05c979bfb:2000002"));
        assertThat(keys(copy, "")).containsExactly("ada", "zoë");
        assertThat(PostgresServer.process().query("SELECT term FROM sample_copy_terms"))
                .containsExactly("" + (term + 1));
    }

    /** The new holder leaves the position as it was, as it does in the middle of a round, so only the term can tell. */
    private void assertDeposedHolderIsRefused(Map<String, String> route) throws IOException {
        var deposed = open(route);
        deposed.takeOver("store", 1);
        deposed.apply(List.of(put("a", "{}")), FIRST);
        var holder = open(route);
        await().ignoreExceptions().untilAsserted(() -> holder.takeOver("store", 2));
        holder.apply(List.of(delete("a")), FIRST);
        holder.letGo();

        await().untilAsserted(() -> assertThatThrownBy(() -> deposed.apply(List.of(put("stale", "{}")), THIRD))
                .hasMessageContaining("taken over by another host"));
        assertThatThrownBy(() -> deposed.takeOver("store", 1)).hasMessageContaining("taken over by another host");

        holder.takeOver("store", 3);
        assertThat(keys(holder, "")).isEmpty();
    }
}
