package io.fanstore.host.journal.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.fanstore.api.Position;
import io.fanstore.api.StorageException;
import io.fanstore.host.journal.Positions;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Optional;

/** Finds out what a schema holds, and creates the journal's tables in one that is empty. */
final class Schema {
    static final String READY = "ready";
    static final String LIVE = "live";

    private static final int FORMAT = 1;

    /** The first version that has the setting jit. */
    private static final int LEAST_VERSION = 11;

    private static final String LOOK = """
            SELECT current_setting('server_version_num')::integer / 10000, current_setting('server_encoding'),
                (SELECT count(*) FROM pg_class JOIN pg_namespace n ON n.oid = relnamespace WHERE nspname = ?),
                obj_description(to_regclass('{s}.store'), 'pg_class') = 'Fanstore journal',
                EXISTS (SELECT FROM pg_namespace WHERE nspname = ?)""";

    sealed interface Content {}

    record Empty(boolean exists) implements Content {}

    /** It has tables that are not a journal's. */
    record Foreign() implements Content {}

    /** It has a journal, whose state is {@link #LIVE}, {@link #READY}, or the name of a move that has not ended. */
    record Store(Position head, String state) implements Content {
        String id() {
            return Positions.storeOf(head);
        }
    }

    private Schema() {}

    static Content look(Database database, Database.Use use) {
        Location location = database.location();
        Optional<Content> notAStore = database.first(
                        use, LOOK, row -> notAStore(row, location), location.schema(), location.schema())
                .orElseThrow();
        return notAStore
                .or(() -> database.first(use, "SELECT * FROM {s}.store", row -> store(row, location)))
                .orElse(new Foreign());
    }

    /** Creates the tables of a store in one transaction. */
    static void create(Database database, Empty empty, String id, String state) {
        try (InputStream script = requireNonNull(Schema.class.getResourceAsStream("schema.sql"))) {
            database.run(
                    Database.Use.WRITE,
                    (empty.exists() ? "" : "CREATE SCHEMA {s};")
                            + new String(script.readAllBytes(), UTF_8)
                            + "INSERT INTO {s}.store (format, id, state) VALUES (?, ?, ?) RETURNING id",
                    rows -> rows,
                    FORMAT,
                    id,
                    state);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Optional<Content> notAStore(ResultSet row, Location location) throws SQLException {
        if (row.getInt(1) < LEAST_VERSION) {
            throw new StorageException("%s is on PostgreSQL %d, and the journal needs %d or later"
                    .formatted(location, row.getInt(1), LEAST_VERSION));
        }
        if (!row.getString(2).equals("UTF8")) {
            throw new StorageException(
                    "%s is in %s, which cannot hold all keys: use a database created with ENCODING 'UTF8'"
                            .formatted(location, row.getString(2)));
        }
        if (row.getBoolean(4)) {
            return Optional.empty();
        }
        return Optional.of(row.getLong(3) == 0 ? new Empty(row.getBoolean(5)) : new Foreign());
    }

    private static Content store(ResultSet row, Location location) throws SQLException {
        if (row.getInt("format") > FORMAT) {
            throw new StorageException("%s has format %d, and this version of Fanstore knows only %d: upgrade this host"
                    .formatted(location, row.getInt("format"), FORMAT));
        }
        return new Store(
                Positions.of(row.getString("id"), row.getString("epoch"), row.getLong("head")), row.getString("state"));
    }
}
