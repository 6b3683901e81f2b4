package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Predicate;

/** The hosts of one shared store, each a real process that serves HTTP and has the text back end and a shared SQL copy. */
final class HostProcesses implements AutoCloseable {
    private final Path folder;
    private final SharedStore store;
    private final Map<String, HttpHost> running = new ConcurrentSkipListMap<>();

    /** The first host shares its store, and the others have the settings file alone. */
    HostProcesses(Path folder, SharedStore store, String... names) throws IOException {
        this.folder = folder;
        this.store = store;
        try {
            for (String name : names) {
                create(name, name.equals(names[0]));
            }
        } catch (IOException | RuntimeException | Error e) {
            close();
            throw e;
        }
    }

    HttpHost get(String name) {
        return running.get(name);
    }

    List<HttpHost> all() {
        return List.copyOf(running.values());
    }

    void kill(String name) {
        running.remove(name).close();
    }

    HttpHost start(String name) throws IOException {
        var host = new HttpHost(folder.resolve(name));
        running.put(name, host);
        return host;
    }

    void signal(String name, String signal) {
        HttpHost host = get(name);
        assertThat(host.fanstore
                        .sh("kill -" + signal + " " + host.process.process().pid())
                        .status())
                .isZero();
    }

    /** Waits until some host that passes a test follows the SQL copy, as the given host sees it, and returns its name. */
    String awaitHolder(String seenBy, Predicate<String> test) {
        return Site.soon()
                .pollInterval(Duration.ofMillis(100))
                .until(() -> (String) backend(seenBy, "jdbc").get("host"), name -> name != null && test.test(name));
    }

    Map<?, ?> backend(String host, String name) {
        return ((List<?>) get(host).get("/v1/status").json().get("backends"))
                .stream()
                        .map(row -> (Map<?, ?>) row)
                        .filter(row -> row.get("name").equals(name))
                        .findFirst()
                        .orElseThrow();
    }

    /** Checks that each host's copies come to have every write, and to equal the journal. */
    void assertCopiesAreRight() {
        for (HttpHost host : all()) {
            host.fanstore.ok("sync", "--timeout", "60");
            assertThat(host.fanstore.ok("verify")).contains("jdbc: ", "text: ");
        }
    }

    @Override
    public void close() {
        all().forEach(HttpHost::close);
    }

    private void create(String name, boolean isFirst) throws IOException {
        Path home = folder.resolve(name).resolve("home");
        Path etc = Files.createDirectories(home.resolve("etc"));
        Path deploy = Files.createDirectories(home.resolve("deploy"));
        for (String jar : List.of("backend-text.jar", "backend-jdbc.jar")) {
            Files.copy(Installation.ROOT.resolve("bundles").resolve(jar), deploy.resolve(jar));
        }
        Files.writeString(etc.resolve("fanstore.host.cfg"), "name=" + name + "\n");
        Files.writeString(etc.resolve("fanstore.backend.jdbc.cfg"), store.copySettings());
        if (isFirst) {
            start(name).fanstore.ok(store.command("share"));
        } else {
            Files.writeString(etc.resolve("fanstore.journal.cfg"), store.journalSettings());
            start(name);
        }
    }
}
