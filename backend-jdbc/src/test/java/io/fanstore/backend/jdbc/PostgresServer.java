package io.fanstore.backend.jdbc;

import io.fanstore.testing.PostgresProcess;
import java.io.IOException;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;

/** The one PostgreSQL that all tests of this module share. */
final class PostgresServer {
    static final String USER = PostgresProcess.USER;
    static final String PASSWORD = PostgresProcess.PASSWORD;

    private static PostgresProcess server;

    private PostgresServer() {}

    static synchronized PostgresProcess process() throws IOException {
        if (server == null) {
            server = PostgresProcess.create();
        }
        return server;
    }

    static int port() throws IOException {
        return process().port();
    }

    static String url(String database) throws IOException {
        return process().url(database);
    }

    static Map<String, String> settings(String table) throws IOException {
        return new HashMap<>(Map.of("url", url("store"), "user", USER, "password", PASSWORD, "table", table));
    }

    static java.sql.Connection connect(String database) throws IOException, SQLException {
        return process().connect(database);
    }

    static void run(String database, String statement) throws IOException {
        process().run(database, statement);
    }

    static void start() throws IOException {
        process().start();
    }

    static void stop() throws IOException {
        process().close();
    }
}
