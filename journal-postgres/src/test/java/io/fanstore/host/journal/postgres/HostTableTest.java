package io.fanstore.host.journal.postgres;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.Position;
import io.fanstore.host.journal.KnownBackend;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Two runs have one id, because a host was restarted or its home was cloned. */
class HostTableTest {
    private final PostgresJournal journal =
            Stores.open(Stores.create(Stores.at(Stores.server().url(), Stores.newSchema())));

    @AfterEach
    void close() {
        journal.close();
    }

    @Test
    void aLaterRunIsRefusedOnlyIfTheEarlierOneIsStillRunning() {
        Instant earlier = announce(null).orElseThrow();
        Instant later = announce(null).orElseThrow();
        assertThat(announce(later)).contains(later);

        assertThat(announce(earlier)).contains(earlier);

        assertThat(announce(later)).isEmpty();
        assertThat(announce(earlier)).contains(earlier);
    }

    @Test
    void aNewIdBeginsWithWhatTheOldOneKnewAndThenGoesItsOwnWay() {
        Position position = Stores.put(journal, "a");
        var known = new KnownBackend("xml", "xml", List.of(), true, position, "");
        var original = journal.backends();
        original.save(known);
        original.addRefusals("xml", Map.of(1L, "too long"));

        journal.cluster().hosts().copyOwnRowsTo("clone");
        journal.changeHost("clone");

        assertThat(journal.backends().load()).containsExactly(known);
        assertThat(journal.backends().refusals("xml", 1, 1)).isPresent();
        journal.backends().removeRefusals("xml", List.of(1L));
        assertThat(original.refusals("xml", 1, 1)).isPresent();
    }

    private Optional<Instant> announce(Instant started) {
        return journal.cluster().hosts().announce(started, "a", "1", Duration.ofHours(1), 0, "{}");
    }
}
