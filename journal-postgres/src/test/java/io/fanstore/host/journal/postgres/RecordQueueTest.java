package io.fanstore.host.journal.postgres;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.RecordId;
import io.fanstore.host.journal.Journal;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class RecordQueueTest {
    private static final RecordId ID = new RecordId("c", "k");

    @Test
    void aHostWaitsForTheTurnOfAnotherAndNoHolderTakesThatForARequest() {
        Location location = Stores.create(Stores.at(Stores.server().url(), Stores.newSchema()));
        try (PostgresJournal one = Stores.open(location);
                PostgresJournal other = Stores.open(location)) {
            CompletableFuture<Journal.Turn> second;
            try (Journal.Turn first = one.awaitTurn(ID)) {
                second = CompletableFuture.supplyAsync(() -> other.awaitTurn(ID));

                assertThat(other.hasQueue(ID)).isTrue();
                assertThat(other.hasQueue(new RecordId("c", "another"))).isFalse();
                assertThat(other.cluster().requests().open()).isEmpty();
                assertThat(second).isNotDone();
            }
            second.join().close();

            assertThat(one.hasQueue(ID)).isFalse();
        }
    }
}
