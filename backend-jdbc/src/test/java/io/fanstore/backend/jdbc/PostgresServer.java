package io.fanstore.backend.jdbc;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import org.postgresql.Driver;

/** A real PostgreSQL on loopback, shared by all tests. Every role but postgres needs its password. */
final class PostgresServer {

    static final String USER = "writer";
    static final String PASSWORD = "s3cret &%word";

    private static EmbeddedPostgres server;
    private static Path data;
    private static int port;

    private PostgresServer() {}

    static synchronized int port() throws IOException {
        if (data == null) {
            data = Files.createTempDirectory(Path.of("target").toAbsolutePath(), "postgres");
            start();
            run("postgres", "CREATE ROLE " + USER + " LOGIN PASSWORD '" + PASSWORD + "'");
            run("postgres", "CREATE DATABASE store OWNER " + USER);
        }
        return port;
    }

    static String url(String database) throws IOException {
        return "jdbc:postgresql://127.0.0.1:" + port() + "/" + database;
    }

    static Map<String, String> settings(String table) throws IOException {
        return new HashMap<>(Map.of("url", url("store"), "user", USER, "password", PASSWORD, "table", table));
    }

    static java.sql.Connection connect(String database) throws IOException, SQLException {
        return new Driver().connect(url(database) + "?user=postgres", new Properties());
    }

    static void run(String database, String statement) throws IOException {
        try (var connection = connect(database)) {
            new Sql(connection).run(statement);
        } catch (SQLException e) {
            throw new IOException(e);
        }
    }

    static void start() throws IOException {
        try {
            // The back end takes the driver out of DriverManager, where EmbeddedPostgres looks for it.
            if (!Driver.isRegistered()) {
                Driver.register();
            }
        } catch (SQLException e) {
            throw new IOException(e);
        }
        server = builder()
                .setDataDirectory(data)
                .setCleanDataDirectory(false)
                .setPort(port)
                .setPGStartupWait(Duration.ofMinutes(1))
                .setServerConfig("listen_addresses", "127.0.0.1")
                .setServerConfig("unix_socket_directories", "''")
                .setDataDirectoryCustomizer(PostgresServer::askForPasswords)
                .start();
        port = server.getPort();
    }

    /** The library turns synchronous_commit off on the command line, where no reload could change it. */
    private static EmbeddedPostgres.Builder builder() throws IOException {
        var builder = EmbeddedPostgres.builder();
        try {
            Field settings = EmbeddedPostgres.Builder.class.getDeclaredField("config");
            settings.setAccessible(true);
            ((Map<?, ?>) settings.get(builder)).remove("synchronous_commit");
        } catch (ReflectiveOperationException e) {
            throw new IOException(e);
        }
        return builder;
    }

    static void stop() throws IOException {
        server.close();
    }

    private static void askForPasswords(File folder) {
        try {
            Files.writeString(
                    folder.toPath().resolve("pg_hba.conf"),
                    "host all postgres 127.0.0.1/32 trust\nhost all all 127.0.0.1/32 scram-sha-256\n");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
