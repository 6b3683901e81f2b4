package io.fanstore.host.journal.postgres;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class LeaseTableTest {
    private static final Duration LONG = Duration.ofHours(1);

    private final PostgresJournal journal =
            Stores.open(Stores.create(Stores.at(Stores.server().url(), Stores.newSchema())));
    private final LeaseTable leases = journal.cluster().leases();

    @AfterEach
    void close() {
        journal.close();
    }

    @Test
    void aRenewalThatComesAfterTheReleaseDoesNotBringTheLeaseBack() {
        long term = leases.take("copy", LONG).orElseThrow();
        leases.release("copy", term);

        assertThat(leases.renew("copy", term, LONG)).isFalse();
        assertThat(leases.take("copy", LONG).orElseThrow()).isGreaterThan(term);
    }

    /** Two running hosts have one id for a moment if a home has been cloned. */
    @Test
    void aLeaseIsNotGivenTwiceEvenToOneHost() {
        long term = leases.take("copy", Duration.ZERO).orElseThrow();
        assertThat(leases.renew("copy", term, LONG)).isTrue();

        assertThat(leases.take("copy", LONG)).isEmpty();
    }
}
