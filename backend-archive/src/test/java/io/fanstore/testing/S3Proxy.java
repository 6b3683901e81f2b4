package io.fanstore.testing;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;

/** A real S3Proxy as a process on loopback, with static keys. It keeps its objects in a folder, so they outlast a kill. */
public final class S3Proxy implements AutoCloseable {
    public static final String BUCKET = "store";
    public static final String ACCESS_KEY = "test-access-key";
    public static final String SECRET_KEY = "test-secret-key";

    /** The build puts it there. Tests run in the folder of their module. */
    private static final Path JAR = Path.of("../backend-archive/target/s3proxy.jar");

    private final Path folder;
    private final int port;
    private Process process;

    public S3Proxy(Path folder) throws IOException {
        this.folder = folder;
        try (var free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        Files.createDirectories(objects());
        Files.writeString(folder.resolve("s3proxy.conf"), """
                s3proxy.endpoint=%s
                s3proxy.authorization=aws-v2-or-v4
                s3proxy.identity=%s
                s3proxy.credential=%s
                jclouds.provider=filesystem-nio2
                jclouds.identity=unused
                jclouds.credential=unused
                jclouds.filesystem.basedir=%s
                """.formatted(
                        endpoint(), ACCESS_KEY, SECRET_KEY, folder.resolve("buckets")));
        start();
    }

    public String endpoint() {
        return "http://127.0.0.1:" + port;
    }

    /** Returns the folder that has a file for each object of the bucket. */
    public Path objects() {
        return folder.resolve("buckets").resolve(BUCKET);
    }

    /** Returns the settings of an archive under a prefix. */
    public Map<String, String> settings(String prefix) {
        return new TreeMap<>(Map.of(
                "url",
                "s3://" + BUCKET + "/" + prefix,
                "endpoint",
                endpoint(),
                "region",
                "us-east-1",
                "access-key",
                ACCESS_KEY,
                "secret-key",
                SECRET_KEY));
    }

    public void start() throws IOException {
        Path log = folder.resolve("s3proxy.log");
        process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx256m",
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseSerialGC",
                        "-Daws.disableEc2Metadata=true",
                        "-jar",
                        JAR.toString(),
                        "--properties",
                        folder.resolve("s3proxy.conf").toString())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        await().atMost(Duration.ofMinutes(1))
                .failFast("S3Proxy has ended: see " + log, () -> !process.isAlive())
                .ignoreExceptions()
                .until(() -> {
                    new Socket(InetAddress.getLoopbackAddress(), port).close();
                    return true;
                });
    }

    public void kill() {
        process.destroyForcibly().onExit().join();
    }

    @Override
    public void close() {
        kill();
    }
}
