package io.fanstore.host.journal.postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.fanstore.api.Position;
import io.fanstore.host.journal.Epoch;
import io.fanstore.host.journal.Positions;
import io.fanstore.sql.Sql;
import io.fanstore.testing.Relay;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A move's statements meet others that it does not know of. Any journal will do as the source. */
class JournalMoveTest {
    private final PostgresJournal source =
            Stores.open(Stores.create(Stores.at(Stores.server().url(), Stores.newSchema())));
    private final String schema = Stores.newSchema();
    private final Location target = Stores.at(Stores.server().url(), schema);

    @AfterEach
    void close() {
        source.close();
    }

    @Test
    void aPageThatArrivesLateDoesNotUndoALaterWrite() throws IOException {
        try (var relay = new Relay(Stores.server().port());
                var move = new JournalMove(source, Stores.at(relay.url(), schema))) {
            Stores.put(source, "comes-late");
            relay.delay("comes-late");
            move.copyChanges(rows -> {});
            Stores.put(source, "comes-late");
            move.copyChanges(rows -> {});

            relay.deliverLate();
            finish(move);
        }

        assertThat(JournalMove.putInForce(target, source.head())).isTrue();
        try (var moved = Stores.open(target)) {
            assertThat(moved.changesByAge(0, 10).rows())
                    .isEqualTo(source.changesByAge(0, 10).rows());
        }
    }

    /** A home and a copy of it may both be shared to one schema. */
    @Test
    void aMoveDoesNotClearASchemaThatIsBeingPutInForce() throws Exception {
        Stores.put(source, "a");
        try (var move = new JournalMove(source, target)) {
            finish(move);
        }
        try (var other = Stores.server().connect("store")) {
            other.setAutoCommit(false);
            new Sql(other).run("UPDATE " + schema + ".store SET state = 'live'");
            var second = CompletableFuture.runAsync(() -> new JournalMove(source, target).close());
            await().pollInterval(Duration.ofMillis(10))
                    .until(() -> !Stores.server()
                            .query("SELECT pid FROM pg_stat_activity WHERE wait_event_type = 'Lock'")
                            .isEmpty());

            other.commit();

            assertThat(second).failsWithin(Duration.ofSeconds(30)).withThrowableOfType(ExecutionException.class);
        }
        try (var moved = Stores.open(target)) {
            assertThat(Stores.keys(moved)).containsExactly("a");
        }
    }

    private void finish(JournalMove move) {
        Position head = source.head();
        move.finish(List.of(new Epoch(0, "0"), new Epoch(1, Positions.epochOf(head))), "host");
    }
}
