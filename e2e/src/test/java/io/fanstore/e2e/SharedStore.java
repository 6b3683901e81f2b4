package io.fanstore.e2e;

import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.testing.PostgresProcess;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;

/** A schema in a real PostgreSQL, and the settings that make homes its hosts. */
record SharedStore(String url, String schema) {
    private static final AtomicInteger SCHEMAS = new AtomicInteger();

    SharedStore(String url) {
        this(url, "store_" + SCHEMAS.incrementAndGet());
    }

    /** Returns the words of the command {@code share} or {@code join}. */
    String[] command(String name) {
        return new String[] {
            name, url, "--user", PostgresProcess.USER, "--password", PostgresProcess.PASSWORD, "--schema", schema
        };
    }

    String journalSettings() {
        return login(url) + "schema=" + schema + "\n";
    }

    /** Returns the table of the store's SQL copy. */
    String table() {
        return schema + "_copy";
    }

    String copySettings() {
        return login(url) + "table=" + table() + "\n";
    }

    /** Reads the SQL copy as another program would. */
    Map<RecordId, Document> copyIn(PostgresProcess server) throws IOException {
        return server.query("SELECT collection || '/' || record_key || '/' || document FROM " + table()).stream()
                .map(row -> row.split("/", 3))
                .collect(Collectors.toMap(row -> new RecordId(row[0], row[1]), row -> Document.parse(row[2])));
    }

    private static String login(String url) {
        return "url=%s\nuser=%s\npassword=%s\n".formatted(url, PostgresProcess.USER, PostgresProcess.PASSWORD);
    }
}
