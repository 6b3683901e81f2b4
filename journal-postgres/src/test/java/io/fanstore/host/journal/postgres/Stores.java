package io.fanstore.host.journal.postgres;

import io.fanstore.api.Batch;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.JournalContract;
import io.fanstore.testing.PostgresProcess;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;

/** Makes empty stores, each in a schema of its own, on one server that the tests share. */
final class Stores {
    private static final AtomicInteger SCHEMAS = new AtomicInteger();
    private static PostgresProcess server;

    private Stores() {}

    static synchronized PostgresProcess server() {
        try {
            server = server == null ? PostgresProcess.create() : server;
            return server;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static String newSchema() {
        return "store_" + SCHEMAS.incrementAndGet();
    }

    static Location at(String url, String schema, Duration timeout) {
        return new Location(url, PostgresProcess.USER, PostgresProcess.PASSWORD, schema, timeout);
    }

    static Location at(String url, String schema) {
        return at(url, schema, Duration.ofSeconds(30));
    }

    static Location create(Location location) {
        try (var database = new Database(() -> location)) {
            String id = UUID.randomUUID().toString().replace("-", "").substring(0, 20);
            Schema.create(database, new Schema.Empty(false), id, Schema.LIVE);
            database.expect(id, Schema.LIVE);
            database.write(
                    "INSERT INTO {s}.epochs VALUES (0, '0'); UPDATE {s}.store SET timeline = {s}.current_timeline()");
        }
        return location;
    }

    static PostgresJournal open(Location location) {
        return new PostgresJournal(() -> location, "host");
    }

    /** Copies a store's rows, and returns what puts them back, as a dump and its restore would. */
    static JournalContract.Backup backUp(String schema) throws IOException {
        var copy = new StringBuilder();
        var putBack = new StringBuilder();
        for (String table : List.of("store", "records", "epochs", "gaps", "writers")) {
            copy.append("CREATE TABLE public.%s_%s AS TABLE %1$s.%2$s;".formatted(schema, table));
            putBack.append("DELETE FROM %s.%s; INSERT INTO %1$s.%2$s TABLE public.%1$s_%2$s;".formatted(schema, table));
        }
        server().run("store", copy.toString());
        return () -> server().run("store", putBack.toString());
    }

    static Position put(Journal journal, String key) {
        return journal.positionAt(
                journal.write(new Batch().put("c", key, Document.parse("{}")).steps())
                        .last());
    }

    static List<String> keys(Journal journal) {
        return journal.scan("c", "", 1000).stream().map(row -> row.id().key()).toList();
    }
}
