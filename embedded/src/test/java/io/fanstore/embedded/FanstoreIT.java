package io.fanstore.embedded;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Change;
import io.fanstore.api.Changes;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.Query;
import io.fanstore.api.RecordId;
import io.fanstore.api.Storage;
import io.fanstore.api.StorageException;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.regex.Pattern;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FanstoreIT {

    private static final Duration PATIENCE = Duration.ofSeconds(60);
    private static final Path DISTRIBUTION = Path.of("../dist/target/fanstore").toAbsolutePath();
    private static final Document ADA = Document.parse("{\"name\":\"Ada\"}");

    @TempDir
    static Path shared;

    private static Fanstore host;
    private static Path home;

    @BeforeAll
    static void start() throws IOException {
        home = shared.resolve("a new home, 100%");
        host = Fanstore.start(home);
    }

    @AfterAll
    static void stop() {
        host.close();
    }

    @Test
    void aNewHomeIsPrivateAndKeepsATextCopy() throws IOException {
        host.storage().await(host.storage().put("people", "ada", ADA), PATIENCE);

        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(home)))
                .isEqualTo("rwx------");
        assertThat(home.resolve("data/text/people"))
                .isDirectoryContaining(part -> read(part).equals("ada\t" + ADA + "\n"));
    }

    @Test
    void anApplicationVerifiesACopyAndListsTheBundles() {
        host.storage().put("people", "ada", ADA);

        assertThat(host.copies().verify("text", finding -> {}, records -> {}).matches())
                .isTrue();
        assertThat(host.deployments().bundles())
                .anyMatch(bundle -> bundle.file().equals("backend-text.jar"));
    }

    @Test
    void aClosedHostSaysSoEvenForCallsWhoseClassesWereNeverLoaded(@TempDir Path folder) throws IOException {
        Storage storage;
        try (var closing = Fanstore.start(folder.resolve("home"))) {
            storage = closing.storage();
        }
        record Person(String name) {}
        List<Runnable> calls = List.of(
                () -> storage.put("c", "k", ADA),
                () -> storage.get("c", "k"),
                () -> storage.patch("c", "k", ADA),
                () -> assertThat(storage.scan("c", "").findFirst()).isEmpty(),
                () -> assertThat(storage.scanReverse("c", "").findFirst()).isEmpty(),
                () -> assertThat(storage.find("c", Query.all().sortBy("name")).findFirst())
                        .isEmpty(),
                () -> storage.findPage("c", Query.all()),
                () -> storage.count("c", Query.all()),
                () -> storage.collection("c", Person.class),
                () -> storage.changes(Position.NONE, 1, Duration.ZERO),
                () -> storage.sync(Duration.ZERO),
                storage::collections,
                storage::position);

        assertThat(calls)
                .allSatisfy(call -> assertThatThrownBy(call::run)
                        .isInstanceOf(StorageException.class)
                        .hasMessageContaining("closed"));
    }

    @Test
    void anApplicationTakesABackup() throws IOException {
        long version = host.storage().put("people", "ada", ADA).version();

        assertThat(host.backups().write(shared.resolve("b.gz")).position().sequence())
                .isEqualTo(version);
        assertThat(shared.resolve("b.gz")).isNotEmptyFile();
    }

    @Test
    void aJarDroppedIntoTheDeployFolderIsFilled() throws IOException {
        host.storage().put("early", "ada", ADA);

        Files.copy(DISTRIBUTION.resolve("bundles/backend-yaml.jar"), home.resolve("deploy/backend-yaml.jar"));

        patiently()
                .until(() -> host.storage().backends().stream()
                        .anyMatch(backend ->
                                backend.name().equals("yaml") && backend.state() == BackendStatus.State.IN_SYNC));
        assertThat(home.resolve("data/yaml/early"))
                .isDirectoryContaining(part -> read(part).contains("name: Ada"));
    }

    @Test
    void theShippedBundlesCanBeAddedByName() throws Exception {
        host.storage().put("sql", "ada", ADA);

        assertThat(command("add", "jdbc")).isZero();
        host.storage().sync(PATIENCE);

        assertThat(command("get", "sql", "ada", "--from", "jdbc")).isZero();
    }

    @Test
    void theHttpBundleHasItsLinkAndLogsToTheHome() throws Exception {
        assertThat(command("config", "http", "port=0")).isZero();
        assertThat(command("add", "http")).isZero();

        assertThat(command("link")).isZero();
        assertThat(home.resolve("log/fanstore.0.log")).content().contains("jetty-");
        assertThat(command("remove", "http")).isZero();
    }

    @Test
    void anApplicationFollowsChangesFromAPosition() {
        Storage storage = host.storage();
        storage.put("feed", "before", ADA);
        Position start = storage.position();
        storage.put("feed", "after", ADA);
        storage.delete("feed", "before");

        Changes page = storage.changes(start, 100, Duration.ZERO);

        assertThat(page.changes())
                .containsExactly(
                        new Change.Put(new RecordId("feed", "after"), ADA),
                        new Change.Delete(new RecordId("feed", "before")));
        assertThat(storage.changes(page.position(), 100, Duration.ZERO).changes())
                .isEmpty();
    }

    @Test
    void commandsReachItButCannotStopIt() throws Exception {
        assertThat(command("put", "people", "grace", "name=Grace")).isZero();
        assertThat(command("stop")).isOne();

        assertThat(host.storage().get("people", "grace")).isPresent();
    }

    @Test
    void aHomeThatCannotBeHadIsRefusedWithTheReason(@TempDir Path folder) throws IOException {
        Path file = Files.createFile(folder.resolve("file"));

        assertThatThrownBy(() -> Fanstore.start(home)).hasMessageContaining("a host is already running on " + home);
        assertThatThrownBy(() -> Fanstore.start(file)).hasMessageContaining(file + " is not a folder");
        assertThat(host.storage().put("still", "open", ADA)).isNotNull();
    }

    @Test
    void aSecondHomeIsApartAndLeavesNothingBehind(@TempDir Path other) throws Exception {
        List<Object> streams = List.of(System.in, System.out, System.err);
        // Threads inherit their group, which tells this host's from those of the host that is open beside it.
        var group = new ThreadGroup("second host");
        var work = new FutureTask<>(() -> {
            try (var second = Fanstore.start(other)) {
                second.storage().put("elsewhere", "ada", ADA);
                assertThat(List.of(System.in, System.out, System.err)).isEqualTo(streams);
                assertThat(group.activeCount()).isGreaterThan(3);
                return second.storage();
            }
        });
        new Thread(group, work).start();

        Storage closed = work.get();

        assertThat(host.storage().get("elsewhere", "ada")).isEmpty();
        assertThat(other.resolve("data/xml/elsewhere")).isNotEmptyDirectory();
        assertThatThrownBy(() -> closed.put("elsewhere", "late", ADA)).isInstanceOf(StorageException.class);
        // Less than the minute after which a forgotten pool's idle threads would end by themselves.
        await().atMost(Duration.ofSeconds(30))
                .untilAsserted(() -> assertThat(Thread.getAllStackTraces().keySet())
                        .filteredOn(thread -> group.equals(thread.getThreadGroup()))
                        .isEmpty());
    }

    @Test
    void aDamagedCacheIsMendedAndOlderVersionsAreClearedOut(@TempDir Path other) throws IOException {
        Path system = UnpackedBundles.unpack(other.resolve("cache")).system();
        Files.write(system.resolve("host.jar"), new byte[0]);
        Files.writeString(system.resolve("leftover.jar"), "not a bundle");
        Path older = Files.createDirectories(other.resolve("cache/embedded/0.9/system"));

        try (var mended = Fanstore.start(other)) {
            assertThat(mended.storage().collections()).isEmpty();
        }

        assertThat(older.getParent()).doesNotExist();
    }

    @Test
    void aSecondClassLoaderIsRefusedAndTheHomeStaysLocked() throws Exception {
        var classPath = new ArrayList<URL>();
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
            classPath.add(Path.of(entry).toUri().toURL());
        }
        try (var loader = new URLClassLoader(classPath.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
            Method start = loader.loadClass(Fanstore.class.getName()).getMethod("start", Path.class);

            assertThatThrownBy(() -> start.invoke(null, home))
                    .cause()
                    .isInstanceOf(IOException.class)
                    .hasMessageContaining("a host is already running on " + home);
        }
        assertThat(command("serve")).isOne();
        assertThat(command("list")).isZero();
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void sqlitesLibraryIsUnpackedInTheHomeAndNoPropertyIsLeftSet() throws IOException {
        assertThat(Path.of("/proc/self/maps"))
                .content()
                .containsPattern(Pattern.quote(home.toRealPath() + "/cache/") + ".*sqlitejdbc");
        assertThat(System.getProperty("org.sqlite.tmpdir")).isNull();
    }

    @ParameterizedTest
    @CsvSource({"lost, true", "damaged, true", "lost, false"})
    void aHostWithoutItsJournalSaysSoAndCanBeRestored(String mishap, boolean whileUp, @TempDir Path other)
            throws Exception {
        try (var first = Fanstore.start(other)) {
            first.storage().await(first.storage().put("people", "ada", ADA), PATIENCE);
            assertThat(first.storage().fault()).isEmpty();
        }
        Files.delete(other.resolve("journal/journal.db"));
        if (mishap.equals("damaged")) {
            Files.writeString(other.resolve("journal/journal.db"), "not a database".repeat(1000));
        }

        try (var second = Fanstore.start(other)) {
            assertThat(second.storage().fault().orElseThrow()).contains("restore");
            assertThatThrownBy(() -> second.storage().put("people", "alan", ADA))
                    .isInstanceOf(StorageException.class);
            assertThat(other.resolve("log/fanstore.0.log")).content().containsPattern("WARNING.*restore");
            if (whileUp) {
                assertThat(commandOn(other, "restore", "text", "--yes")).isZero();
                assertThat(second.storage().fault()).isEmpty();
                assertThat(second.storage().get("people", "ada")).isPresent();
            }
        }
        if (!whileUp) {
            assertThat(commandOn(other, "restore", "text", "--yes")).isZero();
        }

        try (var third = Fanstore.start(other)) {
            assertThat(third.storage().fault()).isEmpty();
            assertThat(third.storage().get("people", "ada")).isPresent();
        }
    }

    private static int command(String... words) throws Exception {
        return commandOn(home, words);
    }

    private static int commandOn(Path home, String... words) throws Exception {
        var line = new ArrayList<>(List.of(DISTRIBUTION.resolve("bin/fanstore").toString(), "--home", home.toString()));
        line.addAll(List.of(words));
        return new ProcessBuilder(line)
                .start()
                .onExit()
                .get(PATIENCE.toSeconds(), SECONDS)
                .exitValue();
    }

    private static ConditionFactory patiently() {
        return await().atMost(PATIENCE);
    }

    private static String read(Path file) {
        try {
            return Files.readString(file);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
