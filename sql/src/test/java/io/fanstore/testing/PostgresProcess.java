package io.fanstore.testing;

import static org.awaitility.Awaitility.await;

import io.fanstore.sql.Sql;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;
import org.postgresql.Driver;

/** A real PostgreSQL on loopback, with a database {@code store} that {@link #USER} owns and needs a password for. */
public final class PostgresProcess implements AutoCloseable {
    public static final String USER = "writer";
    public static final String PASSWORD = "s3cret &%word";

    private final Path data;
    private EmbeddedPostgres server;
    private int port;

    private PostgresProcess(Path data) {
        this.data = data;
    }

    /** Creates a server in a new folder under {@code target}, and starts it. */
    public static PostgresProcess create() throws IOException {
        var created = new PostgresProcess(newFolder());
        created.start();
        created.run("postgres", "CREATE ROLE " + USER + " LOGIN PASSWORD '" + PASSWORD + "'");
        created.run("postgres", "CREATE DATABASE store OWNER " + USER);
        return created;
    }

    /** Starts a streaming standby, for which this server is stopped for a moment. */
    public PostgresProcess createStandby() throws IOException {
        close();
        var standby = new PostgresProcess(newFolder());
        try (Stream<Path> files = Files.walk(data)) {
            for (Path file : files.skip(1).toList()) {
                Files.copy(file, standby.data.resolve(data.relativize(file)), StandardCopyOption.COPY_ATTRIBUTES);
            }
        }
        Files.createFile(standby.data.resolve("standby.signal"));
        start();
        standby.start();
        standby.set("primary_conninfo", "host=127.0.0.1 user=postgres application_name=standby port=" + port);
        await().atMost(Duration.ofMinutes(1))
                .until(() -> query("SELECT state FROM pg_stat_replication").equals(List.of("streaming")));
        return standby;
    }

    public int port() {
        return port;
    }

    public String url() {
        return url("store");
    }

    public String url(String database) {
        return "jdbc:postgresql://127.0.0.1:" + port + "/" + database;
    }

    /** Connects as the superuser. */
    public java.sql.Connection connect(String database) throws SQLException {
        return new Driver().connect(url(database) + "?user=postgres", new Properties());
    }

    public void run(String database, String statements) throws IOException {
        try (var connection = connect(database);
                var statement = connection.createStatement()) {
            statement.execute(statements);
        } catch (SQLException e) {
            throw new IOException(e);
        }
    }

    /** Returns the first column of a query in the database {@code store}. */
    public List<String> query(String query) throws IOException {
        try (var connection = connect("store")) {
            return new Sql(connection).list(query, row -> row.getString(1));
        } catch (SQLException e) {
            throw new IOException(e);
        }
    }

    /** Changes a setting of the running server, and returns once new sessions have it. */
    public void set(String setting, String value) throws IOException {
        run("postgres", "ALTER SYSTEM SET " + setting + " = '" + value + "'");
        run("postgres", "SELECT pg_reload_conf()");
        await().until(() -> query("SHOW " + setting).equals(List.of(value)));
    }

    public void promote() throws IOException {
        // A query that waited for the promotion could be cancelled by the replay of the last changes.
        query("SELECT pg_promote(false)");
        await().atMost(Duration.ofMinutes(1))
                .ignoreExceptions()
                .until(() -> query("SELECT 1 WHERE NOT pg_is_in_recovery()").size() == 1);
    }

    /** Ends the server's processes at once, as a power cut would. */
    public void kill() throws IOException {
        long pid = Long.parseLong(
                Files.readAllLines(data.resolve("postmaster.pid")).get(0));
        ProcessHandle main = ProcessHandle.of(pid).orElseThrow();
        List<ProcessHandle> all =
                Stream.concat(Stream.of(main), main.descendants()).toList();
        all.forEach(ProcessHandle::destroyForcibly);
        await().until(() ->
                all.stream().noneMatch(process -> process.info().command().isPresent()));
        Files.delete(data.resolve("postmaster.pid"));
        close();
    }

    /** Starts the server again, on the port that it had. */
    public void start() throws IOException {
        try {
            // The product takes the driver out of DriverManager, where EmbeddedPostgres looks for it.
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
                .setDataDirectoryCustomizer(PostgresProcess::askForPasswords)
                .start();
        port = server.getPort();
    }

    @Override
    public void close() throws IOException {
        server.close();
    }

    private static Path newFolder() throws IOException {
        return Files.createTempDirectory(Path.of("target").toAbsolutePath(), "postgres");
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

    private static void askForPasswords(File folder) {
        try {
            Files.writeString(folder.toPath().resolve("pg_hba.conf"), """
                    host all postgres 127.0.0.1/32 trust
                    host replication postgres 127.0.0.1/32 trust
                    host all all 127.0.0.1/32 scram-sha-256
                    """);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
