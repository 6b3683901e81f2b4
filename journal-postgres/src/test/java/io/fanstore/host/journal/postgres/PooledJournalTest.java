package io.fanstore.host.journal.postgres;

import io.fanstore.testing.PgBouncer;
import java.io.IOException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;

/** The contract, through PgBouncer in transaction mode. */
class PooledJournalTest extends PostgresJournalTest {
    private static PgBouncer pooler;

    @BeforeAll
    static void startPooler() throws IOException {
        pooler = new PgBouncer(Stores.server());
    }

    @AfterAll
    static void stopPooler() throws IOException {
        if (pooler != null) {
            pooler.close();
        }
    }

    @Override
    String url() {
        return pooler.url();
    }
}
