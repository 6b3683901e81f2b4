package io.fanstore.backend.jdbc;

import io.fanstore.api.backend.Connection;
import io.fanstore.testing.PgBouncer;
import io.fanstore.testkit.ConnectionContract;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;

/** The contract, through PgBouncer in transaction mode. */
class PooledContractTest extends ConnectionContract {
    private static PgBouncer pooler;

    @BeforeAll
    static void startPooler() throws IOException {
        pooler = new PgBouncer(PostgresServer.process());
    }

    @AfterAll
    static void stopPooler() throws IOException {
        if (pooler != null) {
            pooler.close();
        }
    }

    @Override
    protected Connection open(Path directory) throws IOException {
        Map<String, String> settings =
                PostgresServer.settings(directory.getFileName().toString());
        settings.put("url", pooler.url());
        return SqlFixture.connection(directory, settings);
    }
}
