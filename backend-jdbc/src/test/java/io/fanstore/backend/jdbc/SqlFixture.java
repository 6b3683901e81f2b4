package io.fanstore.backend.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.backend.BackendSettings;
import io.fanstore.api.backend.Connection;
import io.fanstore.api.backend.Entry;
import io.fanstore.api.backend.RecordRefusedException;
import io.fanstore.sql.Sql;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a copy of its own, and reaches it both as the back end and as another program. */
abstract class SqlFixture {

    static final Position FIRST = new Position("store", 1);
    static final Position SECOND = new Position("store", 2);

    final String table = "t" + UUID.randomUUID().toString().replace("-", "");
    private final List<SqlConnection> opened = new ArrayList<>();

    @TempDir
    Path home;

    /** Returns the settings that lead any instance to this test's copy. */
    abstract Map<String, String> settings() throws IOException;

    /** Connects as another program would. */
    abstract java.sql.Connection connect() throws IOException, SQLException;

    @AfterEach
    void closeAll() {
        opened.forEach(SqlConnection::close);
    }

    SqlConnection open() throws IOException {
        return open(Map.of());
    }

    SqlConnection open(Map<String, String> overrides) throws IOException {
        Map<String, String> properties = settings();
        properties.putAll(overrides);
        opened.add(connection(home, properties));
        return opened.get(opened.size() - 1);
    }

    static SqlConnection connection(Path home, Map<String, String> settings) {
        var properties = new HashMap<>(settings);
        properties.put(Connection.TYPE, "jdbc");
        return new SqlConnection(new SqlSettings(BackendSettings.of(properties, name -> home.toString()), properties));
    }

    SqlConnection filled(String... keys) throws IOException {
        var copy = open();
        copy.apply(Arrays.stream(keys).map(key -> put(key, "{}")).toList(), FIRST);
        return copy;
    }

    static Change put(String key, String json) {
        return new Change.Put(new RecordId("people", key), Document.parse(json));
    }

    static Change email(String key, String address) {
        return put(key, "{\"email\":\"" + address + "\"}");
    }

    static Change delete(String key) {
        return new Change.Delete(new RecordId("people", key));
    }

    /** Asserts that a page fails for one of its records, and leaves the position where it was. */
    static void assertRefuses(Connection copy, List<Change> page, String key, String reason) throws IOException {
        assertThatThrownBy(() -> copy.apply(page, SECOND))
                .isInstanceOfSatisfying(
                        RecordRefusedException.class,
                        e -> assertThat(e.id().key()).isEqualTo(key))
                .hasMessageContaining(reason);
        assertThat(copy.position()).isEqualTo(FIRST);
    }

    static List<String> keys(Connection copy, String fromKey) throws IOException {
        return copy.scan("people", fromKey, 100).stream().map(Entry::key).toList();
    }

    /** Runs a statement, with {@code $t} for this test's table. */
    void run(String statement) throws IOException, SQLException {
        try (var connection = connect()) {
            new Sql(connection).run(statement.replace("$t", table));
        }
    }

    List<String> query(String query) throws IOException, SQLException {
        try (var connection = connect()) {
            return new Sql(connection).list(query.replace("$t", table), row -> row.getString(1));
        }
    }
}
