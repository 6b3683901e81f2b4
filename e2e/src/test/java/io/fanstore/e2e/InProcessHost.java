package io.fanstore.e2e;

import io.fanstore.api.Storage;
import io.fanstore.launcher.Distribution;
import io.fanstore.launcher.Host;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarFile;

/** The built distribution's bundles on a Felix in the test's own JVM, without Gogo. Commands can reach it too. */
final class InProcessHost implements AutoCloseable {

    private final Host host;

    /** Starts a host on {@code home} in the given folder. */
    InProcessHost(Path folder) throws IOException, InterruptedException {
        Path system = Files.createDirectories(folder.resolve("system"));
        try (DirectoryStream<Path> jars = Files.newDirectoryStream(Installation.ROOT.resolve("system"), "*.jar")) {
            for (Path jar : jars) {
                Path copy = system.resolve(jar.getFileName());
                if (!jar.endsWith("api.jar") && !jar.getFileName().toString().contains("gogo") && !Files.exists(copy)) {
                    Files.copy(jar, copy);
                }
            }
        }
        List<String> api;
        try (var jar = new JarFile(Installation.ROOT.resolve("system/api.jar").toFile())) {
            api = List.of(jar.getManifest().getMainAttributes().getValue("Export-Package"));
        }
        host = Host.embed(folder.resolve("home"), new Distribution(system, Installation.ROOT.resolve("bundles"), api));
    }

    Storage storage() {
        return service(Storage.class);
    }

    <S> S service(Class<S> type) {
        return host.service(type).orElseThrow();
    }

    @Override
    public void close() {
        host.close();
    }
}
