package io.fanstore.testing;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;

/** A real PgBouncer on loopback, in transaction mode. It gives each transaction another of its few sessions. */
public final class PgBouncer implements AutoCloseable {
    private final Path folder;
    private final int port;
    private final Process process;

    /** Starts it in front of a server, or skips the test if it is not installed. */
    public PgBouncer(PostgresProcess server) throws IOException {
        Path program = Programs.need("pgbouncer");
        InetAddress loopback = InetAddress.getLoopbackAddress();
        try (var free = new ServerSocket(0, 1, loopback)) {
            port = free.getLocalPort();
        }
        // It refuses to run as root, and another user must then be able to read its files.
        boolean isRoot = System.getProperty("user.name").equals("root");
        folder = Files.createTempDirectory("pgbouncer");
        Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxr-xr-x"));
        Path users = Files.writeString(
                folder.resolve("users"), "\"%s\" \"%s\"%n".formatted(PostgresProcess.USER, PostgresProcess.PASSWORD));
        Path settings = Files.writeString(folder.resolve("settings.ini"), """
                [databases]
                * = host=127.0.0.1 port=%d
                [pgbouncer]
                listen_addr = 127.0.0.1
                listen_port = %d
                unix_socket_dir =
                auth_type = scram-sha-256
                auth_file = %s
                pool_mode = transaction
                default_pool_size = 6
                min_pool_size = 3
                server_round_robin = 1
                %s
                """.formatted(
                        server.port(), port, users, isRoot ? "user = nobody" : ""));
        process = new ProcessBuilder(program.toString(), settings.toString())
                .redirectErrorStream(true)
                .redirectOutput(Path.of("target/pgbouncer.log").toFile())
                .start();
        await().ignoreExceptions().until(() -> {
            new Socket(loopback, port).close();
            return true;
        });
    }

    public String url() {
        return "jdbc:postgresql://127.0.0.1:" + port + "/store";
    }

    @Override
    public void close() throws IOException {
        process.destroyForcibly().onExit().join();
        Files.delete(folder.resolve("users"));
        Files.delete(folder.resolve("settings.ini"));
        Files.delete(folder);
    }
}
