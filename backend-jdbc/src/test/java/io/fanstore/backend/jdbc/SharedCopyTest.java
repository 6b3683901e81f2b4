package io.fanstore.backend.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.fanstore.api.Position;
import io.fanstore.testing.PgBouncer;
import java.io.IOException;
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
