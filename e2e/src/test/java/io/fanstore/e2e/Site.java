package io.fanstore.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Storage;
import io.fanstore.api.admin.BundleStatus;
import io.fanstore.api.admin.Deployments;
import io.fanstore.console.Caller;
import io.fanstore.console.Console;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.awaitility.core.ConditionFactory;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;

/** A home as an operator sees it, with a host in the test's JVM that can be stopped and started. */
final class Site implements AutoCloseable {

    private final Path folder;
    private InProcessHost host;

    /** Prepares a home, and does not start it. */
    Site(Path folder) {
        this.folder = folder;
    }

    static ConditionFactory soon() {
        return await().pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(10))
                .atMost(Installation.PATIENCE)
                .ignoreExceptions();
    }

    Site start() throws IOException, InterruptedException {
        host = new InProcessHost(folder);
        return this;
    }

    /** Stops and starts, without the cache, which users may delete. */
    void restart() throws IOException, InterruptedException {
        close();
        delete(home().resolve("cache"));
        start();
    }

    Path home() {
        return folder.resolve("home");
    }

    Path deployed(String file) {
        return home().resolve("deploy").resolve(file);
    }

    Storage storage() {
        return host.storage();
    }

    /** Writes a jar in place, as {@code cp} does, and does not wait. */
    void drop(String file, Plugin plugin) throws IOException {
        drop(file, plugin.bytes());
    }

    void drop(String file, byte[] bytes) throws IOException {
        Files.createDirectories(home().resolve("deploy"));
        Files.write(deployed(file), bytes);
    }

    /** Drops a jar, and returns what became of it. */
    BundleStatus deploy(String file, Plugin plugin) throws IOException {
        drop(file, plugin);
        return status(file);
    }

    void configure(String pid, String text) throws IOException {
        Files.writeString(Files.createDirectories(home().resolve("etc")).resolve(pid + ".cfg"), text);
    }

    /** Returns the state of a file once the folders have been dealt with. */
    BundleStatus status(String file) {
        ok("bundles");
        return unprompted(file).orElseThrow();
    }

    /** Returns the state of a file without asking the host to look at the folder. */
    Optional<BundleStatus> unprompted(String file) {
        BundleContext context = hostContext();
        return context.getService(context.getServiceReference(Deployments.class)).bundles().stream()
                .filter(status -> status.file().equals(file))
                .findFirst();
    }

    void awaitUnprompted(String file, BundleStatus.State state) {
        soon().untilAsserted(() ->
                assertThat(unprompted(file).map(BundleStatus::state)).contains(state));
    }

    Optional<BackendStatus> backend(String name) {
        return storage().backends().stream()
                .filter(backend -> backend.name().equals(name))
                .findFirst();
    }

    /** Returns what the probes of a bundle have been through, such as {@code start 1.0.0}. */
    List<String> events(String name) throws IOException {
        Path file = home().resolve("events");
        return (Files.exists(file) ? Files.readAllLines(file) : List.<String>of())
                .stream()
                        .filter(line -> line.startsWith(name + " "))
                        .map(line -> line.substring(name.length() + 1))
                        .toList();
    }

    /** Returns the framework's bundles of one name. */
    List<Bundle> bundles(String name) {
        return Stream.of(hostContext().getBundles())
                .filter(bundle -> name.equals(bundle.getSymbolicName()))
                .toList();
    }

    List<String> activeVersions(String name) {
        return bundles(name).stream()
                .filter(bundle -> bundle.getState() == Bundle.ACTIVE)
                .map(bundle -> bundle.getVersion().toString())
                .toList();
    }

    Installation.Result run(String... words) {
        var caller = new Operator(folder, new ByteArrayOutputStream(), new ByteArrayOutputStream());
        try (Console.Session session = host.service(Console.class).open(caller)) {
            int status = session.run(List.of(words));
            return new Installation.Result(
                    status, caller.out().toString(UTF_8), caller.err().toString(UTF_8));
        }
    }

    Console.Completed complete(String line, int cursor) {
        var caller = new Operator(folder, new ByteArrayOutputStream(), new ByteArrayOutputStream());
        try (Console.Session session = host.service(Console.class).open(caller)) {
            return session.complete(line, cursor);
        }
    }

    String ok(String... words) {
        Installation.Result result = run(words);
        assertThat(result.status()).as(result::toString).isZero();
        return result.out();
    }

    static void delete(Path tree) throws IOException {
        try (Stream<Path> paths = Files.walk(tree)) {
            for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(path);
            }
        }
    }

    @Override
    public void close() {
        if (host != null) {
            host.close();
        }
    }

    BundleContext hostContext() {
        return FrameworkUtil.getBundle(host.service(Console.class).getClass()).getBundleContext();
    }

    private record Operator(Path directory, ByteArrayOutputStream out, ByteArrayOutputStream err) implements Caller {
        @Override
        public boolean outIsTerminal() {
            return false;
        }

        @Override
        public boolean errIsTerminal() {
            return false;
        }

        @Override
        public Input open(String file) throws IOException {
            return new Input(Files.newInputStream(directory.resolve(file)), -1);
        }
    }
}
