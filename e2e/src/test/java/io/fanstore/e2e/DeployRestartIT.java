package io.fanstore.e2e;

import static io.fanstore.api.admin.BundleStatus.State.ACTIVE;
import static io.fanstore.api.admin.BundleStatus.State.FAILED;
import static io.fanstore.api.admin.BundleStatus.State.IGNORED;
import static io.fanstore.api.admin.BundleStatus.State.ROLLED_BACK;
import static io.fanstore.api.admin.BundleStatus.State.SUPERSEDED;
import static io.fanstore.api.admin.BundleStatus.State.WAITING;
import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.admin.BundleStatus;
import io.fanstore.launcher.Distribution;
import io.fanstore.launcher.Host;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.osgi.framework.Bundle;

/** The deploy folder as a whole, and across restarts. */
class DeployRestartIT {

    @TempDir
    Path folder;

    private Site site;

    @BeforeEach
    void prepare() {
        site = new Site(folder);
    }

    @AfterEach
    void stop() {
        site.close();
    }

    @Test
    void changesMadeWhileTheHostIsDownComeOutAsTheyWouldHaveWhileItRan() throws Exception {
        site.start();
        for (String name : List.of("swapped", "beside", "broken", "earlier", "cut", "gone", "paused")) {
            site.drop(name + ".jar", Plugin.named(name, "1").activator());
        }
        site.drop("lib.jar", Plugin.library("lib", "lib", "1"));
        site.deploy("user.jar", Plugin.named("user", "1").activator().imports("lib;version=\"[1,2)\""));
        site.deploy("earlier.jar", Plugin.named("earlier", "2").activator().fault("start throws"));
        site.bundles("paused").get(0).stop();
        site.close();

        Files.delete(site.deployed("swapped.jar"));
        Files.delete(site.deployed("gone.jar"));
        site.drop("swapped-2.jar", Plugin.named("swapped", "2").activator());
        site.drop("beside-2.jar", Plugin.named("beside", "2").activator());
        site.drop("broken.jar", Plugin.named("broken", "2").component().fault("activate throws"));
        site.drop("cut.jar", Arrays.copyOf(Plugin.named("cut", "2").activator().bytes(), 20));
        site.drop("lib.jar", Plugin.library("lib", "lib", "2"));
        site.drop("a-rival.jar", Plugin.backend("xml").name("a.rival"));
        site.restart();

        assertState(ACTIVE, "swapped-2.jar", "beside-2.jar", "user.jar", "backend-xml.jar");
        assertState(SUPERSEDED, "beside.jar");
        assertState(ROLLED_BACK, "broken.jar", "earlier.jar", "lib.jar");
        assertState(WAITING, "cut.jar", "paused.jar");
        assertState(FAILED, "a-rival.jar");
        for (String name : List.of("broken", "earlier", "cut", "lib")) {
            assertThat(site.activeVersions(name)).as(name).containsExactly("1.0.0");
        }
        assertThat(site.events("beside")).containsExactly("start 1.0.0", "stop 1.0.0", "start 2.0.0");
        assertThat(site.bundles("gone")).isEmpty();

        Bundle paused = site.bundles("paused").get(0);
        assertThat(site.status("paused.jar").reason()).contains("is stopped", "start " + paused.getBundleId());
        paused.start();
        site.restart();
        assertThat(site.status("paused.jar").state()).isEqualTo(ACTIVE);
    }

    @Test
    void theFolderMayBeEmptyMissingOrMadeAgain() throws Exception {
        Path deploy = Files.createDirectories(site.deployed(""));
        site.start();
        assertThat(site.ok("bundles", "--json")).isEqualTo("[]\n");
        for (String passedOver : List.of("a.jar.crdownload", "a.jar.part", "a.jar~", ".a.jar", "#a.jar#")) {
            site.drop(passedOver, Plugin.named("a", "2").activator());
        }
        site.drop("a.jar", Plugin.named("a", "1").activator());
        site.awaitUnprompted("a.jar", ACTIVE);
        assertThat(site.ok("bundles", "--json"))
                .isEqualTo("[{\"file\":\"a.jar\",\"state\":\"active\",\"version\":\"1.0.0\",\"reason\":\"\"}]\n");

        Site.delete(deploy);
        Site.soon().until(() -> site.bundles("a").isEmpty());
        site.drop("b.jar", Plugin.named("b", "1").activator());
        site.awaitUnprompted("b.jar", ACTIVE);

        Site.delete(deploy);
        site.restart();
        assertThat(deploy).isEmptyDirectory();
        assertThat(site.home().resolve("state/bundles")).isEmptyDirectory();
    }

    @Test
    void aNewReleaseRefreshesOnlyTheShippedJarsThatWereLeftAlone() throws Exception {
        Path shipped = Files.createDirectory(folder.resolve("bundles"));
        var release = new Distribution(Installation.ROOT.resolve("system"), shipped, List.of());
        List<String> files = List.of("backend-text.jar", "backend-xml.jar", "added.jar", "changed.jar");
        for (String file : files) {
            Files.write(
                    shipped.resolve(file), Plugin.named(file, "1").activator().bytes());
        }
        try (Host host = Host.embed(site.home(), release)) {
            Files.delete(site.deployed("backend-xml.jar"));
            Files.copy(shipped.resolve("added.jar"), site.deployed("added.jar"));
            Files.copy(shipped.resolve("changed.jar"), site.deployed("changed.jar"));
            Site.soon()
                    .until(() -> !site.events("added.jar").isEmpty()
                            && !site.events("changed.jar").isEmpty());
        }
        site.drop("changed.jar", Plugin.named("changed.jar", "1.5").activator());
        Files.delete(site.home().resolve("events"));

        for (String file : files) {
            Files.write(
                    shipped.resolve(file), Plugin.named(file, "2").activator().bytes());
        }
        try (Host host = Host.embed(site.home(), release)) {
            assertThat(Files.readAllLines(site.home().resolve("events")))
                    .containsExactlyInAnyOrder(
                            "backend-text.jar start 2.0.0", "added.jar start 2.0.0", "changed.jar start 1.5.0");
        }
    }

    @Test
    void anAllowListAdmitsOnlyTheJarsOnIt() throws Exception {
        Plugin listed = Plugin.named("a", "1").activator();
        Plugin unlisted = Plugin.named("a", "2").activator();
        Path list = Files.createDirectories(site.home().resolve("etc")).resolve("allowed.sha256");
        Files.writeString(list, sum(listed) + "  a.jar\n");
        site.drop("a.jar", listed);
        site.drop("stranger.jar", Plugin.named("stranger", "1").activator());
        site.start();
        assertThat(site.status("stranger.jar").state()).isEqualTo(IGNORED);
        assertThat(site.events("stranger")).isEmpty();

        assertThat(site.deploy("a.jar", unlisted).reason()).contains("not on the allow-list", sum(unlisted));
        Files.writeString(list, "");
        assertThat(site.status("a.jar").reason()).contains("lists no sums");
        assertThat(site.events("a")).containsExactly("start 1.0.0");

        Files.writeString(list, sum(unlisted));
        site.awaitUnprompted("a.jar", ACTIVE);
        Files.writeString(list, sum(listed));
        Site.soon().until(() -> site.bundles("a").isEmpty());
    }

    @Test
    void aStoppedHostLeavesNoThreads() throws Exception {
        Set<Thread> before = Thread.getAllStackTraces().keySet();
        site.start().deploy("a.jar", Plugin.named("a", "1").component());

        site.close();

        assertThat(site.events("a")).endsWith("deactivate 1.0.0");
        Site.soon()
                .untilAsserted(() -> assertThat(Thread.getAllStackTraces().keySet())
                        .filteredOn(thread -> !before.contains(thread))
                        .noneMatch(thread -> thread.getName().matches("fanstore.*|FileSystemWatchService")));
    }

    @Test
    void aBundleThatHangsKeepsNeitherTheJournalFromClosingNorTheNextStartWaiting() throws Exception {
        try (var fanstore = new Installation(folder)) {
            site.configure("fanstore.deploy", "timeout=2");
            Installation.Running host = fanstore.serve();
            site.drop("frozen.jar", Plugin.named("frozen", "1").activator().fault("start hangs"));
            fanstore.ok("put", "notes", "k", "n:=1");
            assertThat(fanstore.table("bundles").get("frozen.jar").get("state")).isEqualTo("failed");
            Predicate<Path> writeAheadLog = file -> file.toString().endsWith("-wal");
            assertThat(site.home().resolve("journal")).isDirectoryContaining(writeAheadLog);

            host.process().destroy();

            host.end();
            assertThat(site.home().resolve("journal")).isDirectoryNotContaining(writeAheadLog);
        }
        site.start();
        assertThat(site.status("frozen.jar").reason()).contains("did not start within");
        assertThat(site.events("frozen")).hasSize(1);
        assertThat(site.ok("get", "notes", "k")).contains("1");
    }

    private void assertState(BundleStatus.State state, String... files) {
        for (String file : files) {
            assertThat(site.status(file).state()).as(file).isEqualTo(state);
        }
    }

    private static String sum(Plugin plugin) throws IOException, NoSuchAlgorithmException {
        return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(plugin.bytes()));
    }
}
