package io.fanstore.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** A PostgreSQL on loopback that syncs every commit, and one table in it with an autocommit upsert for each put. */
final class PlainPostgres implements AutoCloseable {
    private final EmbeddedPostgres server;
    private final Queue<PreparedStatement> idle = new ConcurrentLinkedQueue<>();
    private final java.sql.Connection forQueries;

    PlainPostgres(Path folder) throws IOException, SQLException {
        server = EmbeddedPostgres.builder()
                .setDataDirectory(folder)
                .setPGStartupWait(Duration.ofMinutes(1))
                .setServerConfig("listen_addresses", "127.0.0.1")
                .setServerConfig("unix_socket_directories", "''")
                .setServerConfig("fsync", "on")
                .setServerConfig("synchronous_commit", "on")
                .start();
        forQueries = DriverManager.getConnection(url());
        try (Statement statement = forQueries.createStatement()) {
            statement.execute("CREATE TABLE plain (key text COLLATE \"C\" PRIMARY KEY, document bytea NOT NULL)");
        }
        if (!finds("SELECT WHERE current_setting('fsync') = 'on'")) {
            throw new IOException("the server does not sync");
        }
    }

    String url() {
        return "jdbc:postgresql://127.0.0.1:" + server.getPort() + "/postgres?user=postgres";
    }

    /** Each writer has a connection of its own, with the statement prepared. */
    void put(String key, String json) throws SQLException {
        PreparedStatement upsert = idle.poll();
        if (upsert == null) {
            upsert = DriverManager.getConnection(url())
                    .prepareStatement(
                            "INSERT INTO plain VALUES (?, ?) ON CONFLICT (key) DO UPDATE SET document = excluded.document");
        }
        upsert.setString(1, key);
        upsert.setBytes(2, json.getBytes(UTF_8));
        upsert.executeUpdate();
        idle.add(upsert);
    }

    /** Tells whether a query gives a row. One whose table is not there yet gives none. */
    boolean finds(String query) {
        try (Statement statement = forQueries.createStatement();
                ResultSet rows = statement.executeQuery(query)) {
            return rows.next();
        } catch (SQLException e) {
            if ("42P01".equals(e.getSQLState())) {
                return false;
            }
            throw new IllegalStateException(e);
        }
    }

    /** The server ends the connections. */
    @Override
    public void close() throws IOException {
        server.close();
    }
}
