package io.fanstore.e2e;

import static io.fanstore.api.admin.BundleStatus.State.ACTIVE;
import static io.fanstore.api.admin.BundleStatus.State.FAILED;
import static io.fanstore.api.admin.BundleStatus.State.IGNORED;
import static io.fanstore.api.admin.BundleStatus.State.ROLLED_BACK;
import static io.fanstore.api.admin.BundleStatus.State.WAITING;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.admin.BundleStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What {@code bundles}, {@code add} and {@code remove} say. The tests share a host, bad bundles and all. */
class DiagnosisIT {

    @TempDir
    static Path folder;

    private static Site site;

    @BeforeAll
    static void start() throws Exception {
        site = new Site(folder).start();
    }

    @AfterAll
    static void stop() {
        site.close();
    }

    @AfterEach
    void theBackEndsAreUnharmed() {
        site.ok("put", "notes", "k", "{}", "--wait");
        assertThat(site.storage().backends())
                .extracting(BackendStatus::state)
                .containsOnly(BackendStatus.State.IN_SYNC);
    }

    static Stream<Arguments> badFiles() throws IOException {
        return Stream.of(
                bad(
                        "package.jar",
                        named("package").imports("org.absent;version=2.5"),
                        WAITING,
                        "is waiting for the package org.absent (version 2.5.0 or later): add a bundle that exports it"),
                bad("bundle.jar", named("bundle").header("Require-Bundle", "absent"), WAITING, "the bundle absent"),
                bad("fragment.jar", named("fragment").header("Fragment-Host", "absent"), WAITING, "the bundle absent"),
                bad(
                        "service.jar",
                        named("service").references("absent"),
                        WAITING,
                        "service java.lang.Runnable (kind=absent)"),
                bad(
                        "future.jar",
                        named("future").imports("io.fanstore.api;version=\"[9,10)\""),
                        WAITING,
                        "upgrade Fanstore"),
                bad(
                        "ee.jar",
                        named("ee").header("Require-Capability", "osgi.ee;filter:=\"(&(osgi.ee=JavaSE)(version=99))\""),
                        FAILED,
                        "needs Java 99"),
                bad("class.jar", named("class").activator().compiledForJava(98), FAILED, "needs Java 98"),
                bad("component.jar", named("component").provides("x").compiledForJava(97), FAILED, "needs Java 97"),
                bad(
                        "start.jar",
                        named("start").activator().fault("start throws"),
                        FAILED,
                        "failed to start (no licence key)"),
                bad(
                        "activate.jar",
                        named("activate").provides("y").fault("activate throws"),
                        FAILED,
                        "(no licence key)"),
                bad(
                        "xml.jar",
                        named("xml").component().entry("OSGI-INF/probe.xml", "<"),
                        FAILED,
                        "no component that can be read"),
                bad(
                        "settings.jar",
                        named("settings").component("configuration-policy='require'", ""),
                        WAITING,
                        "write etc/settings.cfg"),
                bad("plain.jar", Plugin.plainJar(), IGNORED, "is a plain jar"),
                bad("bundle.zip", named("zip"), IGNORED, "is not named *.jar"),
                bad("host.jar", named("io.fanstore.host").activator(), IGNORED, "the host already runs"),
                Arguments.of("page.jar", "<html>404</html>".getBytes(UTF_8), IGNORED, "is not a jar"));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("badFiles")
    void aFileThatDoesNotRunIsExplainedInOneSentence(String file, byte[] bytes, BundleStatus.State state, String reason)
            throws IOException {
        site.drop(file, bytes);

        BundleStatus status = site.status(file);

        assertThat(status.reason())
                .startsWith(file + " ")
                .contains(reason, ": ")
                .hasLineCount(1);
        assertThat(status.state()).isEqualTo(state);
    }

    @Test
    void waitingBundlesStartByThemselvesAsWhatTheyNeedArrives() throws IOException {
        site.drop("top.jar", named("top").references("awaited").imports("middle"));
        site.drop("middle.jar", Plugin.library("middle", "middle", "1").imports("bottom"));
        assertThat(site.status("top.jar").reason()).contains("the package middle from middle");

        site.drop("bottom.jar", Plugin.library("bottom", "bottom", "1"));
        site.drop("awaited.jar", named("awaited").provides("awaited"));

        site.awaitUnprompted("top.jar", ACTIVE);
    }

    @Test
    void aBundleWithItsManifestLastWorks() throws IOException {
        assertThat(site.deploy("rezipped.jar", named("rezipped").component().manifestLast())
                        .state())
                .isEqualTo(ACTIVE);
        assertThat(site.events("rezipped")).containsExactly("activate 1.0.0");
    }

    @Test
    void aFailureThatSettingsCauseOrMendShowsAtOnce() throws IOException {
        site.deploy("moody.jar", named("moody").provides("moody"));

        site.configure("moody", "refuse=postgres://ada:hunter2@db");
        assertThat(site.status("moody.jar").state()).isEqualTo(FAILED);
        assertThat(site.status("moody.jar").reason()).contains("refused with postgres://ada:****@db");

        site.configure("moody", "");
        assertThat(site.status("moody.jar").state()).isEqualTo(ACTIVE);
    }

    @Test
    void droppingAFailedJarAgainTriesItAgain() throws IOException {
        Plugin plugin = named("again").activator().fault("start throws");
        site.deploy("again.jar", plugin);

        site.deploy("again.jar", plugin);

        assertThat(site.events("again")).containsExactly("start 1.0.0", "start 1.0.0");
    }

    @Test
    void bundlesThatHangAreReportedWhileDeploymentsAndWritesGoOn() throws IOException {
        site.deploy("slow.jar", named("slow").activator());
        site.deploy("clingy.jar", named("clingy").activator().fault("stop hangs"));
        site.deploy("stuck.jar", named("stuck").component().fault("deactivate hangs"));
        site.ok("config", "deploy", "timeout=3600");
        try {
            site.drop("slow.jar", Plugin.named("slow", "2").component().fault("activate hangs"));
            site.drop("clingy.jar", Plugin.named("clingy", "2").activator());
            site.drop("frozen.jar", named("frozen").activator().fault("start hangs"));
            Files.delete(site.deployed("stuck.jar"));
            Site.soon()
                    .until(() -> site.events("stuck").size() == 2
                            && site.events("slow").size() == 3);

            site.drop("meanwhile.jar", named("meanwhile").component());
            site.awaitUnprompted("meanwhile.jar", ACTIVE);
            theBackEndsAreUnharmed();

            site.configure("fanstore.deploy", "timeout=2");
            site.awaitUnprompted("slow.jar", ROLLED_BACK);
            assertThat(site.status("slow.jar").reason()).contains("did not start within 2 s, so version 1.0.0 runs");
            assertThat(site.status("frozen.jar").reason()).contains("did not start within 2 s");
            assertThat(site.status("stuck.jar").reason()).contains("did not stop within 2 s");
            assertThat(site.status("clingy.jar").state()).isEqualTo(ACTIVE);
            assertThat(site.status("clingy.jar").reason()).contains("version 1.0.0 did not stop");
        } finally {
            Files.createFile(site.home().resolve("release"));
            site.ok("config", "deploy", "--delete");
        }
        Site.soon()
                .until(() -> site.bundles("stuck").isEmpty()
                        && site.bundles("frozen").isEmpty()
                        && site.bundles("slow").size() == 1);
    }

    @Test
    void addAndRemoveReportTheOutcome() throws IOException {
        Files.write(
                folder.resolve("mine-1.0.jar"),
                named("org.example.mine").activator().bytes());
        Files.write(
                folder.resolve("other.jar"),
                Plugin.named("org.example.mine", "2").imports("org.absent").bytes());

        assertThat(site.ok("add", "mine-1.0.jar")).isEqualTo("mine-1.0.jar 1.0.0 is active\n");
        Installation.Result refused = site.run("add", "other.jar");
        assertThat(refused.status()).isEqualTo(1);
        assertThat(refused.err()).contains("org.absent");
        assertThat(site.run("add", "nosuch").err()).contains("text, xml");

        assertThat(site.ok("remove", "mine")).isEqualTo("removed mine-1.0.jar\nremoved other.jar\n");
        assertThat(site.bundles("org.example.mine")).isEmpty();
        assertThat(site.run("remove", "../events").status()).isEqualTo(1);
        assertThat(site.home().resolve("events")).exists();
    }

    private static Plugin named(String name) {
        return Plugin.named(name, "1");
    }

    private static Arguments bad(String file, Plugin plugin, BundleStatus.State state, String reason)
            throws IOException {
        return Arguments.of(file, plugin.bytes(), state, reason);
    }
}
