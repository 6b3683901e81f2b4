package io.fanstore.e2e;

import static io.fanstore.api.admin.BundleStatus.State.ACTIVE;
import static io.fanstore.api.admin.BundleStatus.State.FAILED;
import static io.fanstore.api.admin.BundleStatus.State.ROLLED_BACK;
import static io.fanstore.api.admin.BundleStatus.State.SUPERSEDED;
import static io.fanstore.api.admin.BundleStatus.State.WAITING;
import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.admin.BundleStatus;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Upgrades on a running host. The tests share it, and each has bundles of its own. */
class UpgradeIT {

    private static final String XML = "io.fanstore.backend.xml";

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

    @Test
    void aBackEndIsUpgradedRolledBackAndDowngradedWhileWritersSeeNoError() throws Exception {
        try (var writer = new SteadyWriter(site.storage(), "upgrades")) {
            assertThat(site.deploy("newer.jar", Plugin.backend("xml").version("90"))
                            .state())
                    .isEqualTo(ACTIVE);
            assertThat(site.status("backend-xml.jar").state()).isEqualTo(SUPERSEDED);
            assertThat(site.status("backend-xml.jar").reason()).contains("version 90.0.0 in newer.jar");
            assertThat(site.activeVersions(XML)).containsExactly("90.0.0");

            site.drop(
                    "newer.jar", Plugin.backend("xml").version("91").activator().fault("start throws"));
            assertThat(site.status("newer.jar").state()).isEqualTo(ROLLED_BACK);
            assertThat(site.activeVersions(XML)).containsExactly("90.0.0");

            site.ok("remove", "newer.jar");
            assertThat(site.status("backend-xml.jar").state()).isEqualTo(ACTIVE);
            assertThat(site.bundles(XML)).hasSize(1);
            writer.assertAllReach(site, "xml");
        }
    }

    @Test
    void anOverwriteIsNoticedUnpromptedAndActivatesOnceAfterTheOldVersionHasStopped() throws IOException {
        site.deploy("once.jar", Plugin.named("once", "1").provides("once"));

        site.drop("once.jar", Plugin.named("once", "2").provides("once"));

        Site.soon().until(() -> site.events("once").contains("activate 2.0.0"));
        assertThat(site.status("once.jar")).isEqualTo(new BundleStatus("once.jar", ACTIVE, "2.0.0", ""));
        assertThat(site.events("once")).containsExactly("activate 1.0.0", "deactivate 1.0.0", "activate 2.0.0");
    }

    @ParameterizedTest
    @ValueSource(strings = {"rebuilt", "single;singleton:=true"})
    void aRebuiltJarOfTheSameVersionReplacesTheRunningOne(String name) throws IOException {
        String bare = name.replaceFirst(";.*", "");
        site.deploy(bare + ".jar", Plugin.named(name, "1").activator());

        assertThat(site.deploy(
                                bare + ".jar",
                                Plugin.named(name, "1").activator().header("Build", "2"))
                        .state())
                .isEqualTo(ACTIVE);

        assertThat(site.bundles(bare))
                .singleElement()
                .matches(bundle -> "2".equals(bundle.getHeaders().get("Build")));
    }

    @Test
    void renamingTouchingAndCopyingAJarRestartNothing() throws IOException {
        site.deploy("still.jar", Plugin.named("still", "1").activator());

        Files.move(site.deployed("still.jar"), site.deployed("moved.jar"));
        assertThat(site.status("moved.jar").state()).isEqualTo(ACTIVE);
        site.drop("twin.jar", Files.readAllBytes(site.deployed("moved.jar")));

        assertThat(List.of(
                        site.status("moved.jar").state(),
                        site.status("twin.jar").state()))
                .containsExactlyInAnyOrder(ACTIVE, SUPERSEDED);
        assertThat(site.events("still")).containsExactly("start 1.0.0");
    }

    @Test
    void aChangeThatSendsNoEventIsFoundByTheRescan() throws IOException {
        Path elsewhere = Files.write(
                folder.resolve("linked.jar"), Plugin.named("linked", "1").bytes());
        Files.createSymbolicLink(site.deployed("linked.jar"), elsewhere);
        assertThat(site.status("linked.jar").state()).isEqualTo(ACTIVE);

        Files.write(elsewhere, Plugin.named("linked", "2").bytes());

        Site.soon().until(() -> site.activeVersions("linked").equals(List.of("2.0.0")));
    }

    @Test
    void theOldVersionServesWhileACopyStalls() throws IOException {
        site.deploy("stall.jar", Plugin.named("stall", "1").activator());
        byte[] next = Plugin.named("stall", "2").activator().bytes();

        try (OutputStream copy = Files.newOutputStream(site.deployed("stall.jar"))) {
            assertThat(site.status("stall.jar").state()).isEqualTo(WAITING);
            copy.write(next, 0, next.length - 30);
            assertThat(site.status("stall.jar").reason())
                    .contains("is not a complete archive, so version 1.0.0 runs in its place");
            assertThat(site.events("stall")).containsExactly("start 1.0.0");
            copy.write(next, next.length - 30, 30);
        }

        site.awaitUnprompted("stall.jar", ACTIVE);
        assertThat(site.events("stall")).containsExactly("start 1.0.0", "stop 1.0.0", "start 2.0.0");
    }

    @Test
    void anUpgradeThatDoesNotResolveNeverStopsTheOldVersionAndRunsOnceItCan() throws IOException {
        site.deploy("needy.jar", Plugin.named("needy", "1").activator());

        BundleStatus status =
                site.deploy("needy.jar", Plugin.named("needy", "2").activator().imports("later;version=\"[2,3)\""));

        assertThat(status.state()).isEqualTo(ROLLED_BACK);
        assertThat(status.reason())
                .contains("the package later (version 2.0.0 or later, below 3.0.0)", "version 1.0.0 runs");
        assertThat(site.events("needy")).containsExactly("start 1.0.0");

        site.drop("later.jar", Plugin.library("later", "later", "2.1"));
        site.awaitUnprompted("needy.jar", ACTIVE);
        assertThat(site.activeVersions("needy")).containsExactly("2.0.0");
    }

    static Stream<Arguments> badUpgrades() throws IOException {
        return Stream.of(
                Arguments.of(
                        "thrower", Plugin.named("thrower", "2").activator().fault("start throws"), "no licence key"),
                Arguments.of(
                        "eager", Plugin.named("eager", "2").component().fault("activate throws"), "no licence key"),
                Arguments.of(
                        "lazy", Plugin.named("lazy", "2").provides("lazy").fault("activate throws"), "no licence key"),
                Arguments.of(
                        "modern", Plugin.named("modern", "2").provides("modern").compiledForJava(97), "Java 97"),
                Arguments.of("lonely", Plugin.named("lonely", "2").references("nobody"), "(kind=nobody)"),
                Arguments.of("garbled", Plugin.named("garbled", "2").imports("a;version=x"), "could not be installed"),
                Arguments.of(
                        "classless",
                        Plugin.named("classless", "2").header("Bundle-Activator", "a.B"),
                        "a.B is missing"));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("badUpgrades")
    void aBadUpgradeIsRolledBackWithItsCauseAndACorrectedOneIsPickedUp(String name, Plugin bad, String cause)
            throws IOException {
        String file = name + ".jar";
        site.deploy(file, Plugin.named(name, "1").component());

        BundleStatus status = site.deploy(file, bad);

        assertThat(status.state()).isEqualTo(ROLLED_BACK);
        assertThat(status.reason()).contains(cause, "version 1.0.0 runs in its place");
        assertThat(site.activeVersions(name)).containsExactly("1.0.0");

        site.drop(file, Plugin.named(name, "2").component());
        site.awaitUnprompted(file, ACTIVE);
        assertThat(site.activeVersions(name)).containsExactly("2.0.0");
    }

    @Test
    void aRolledBackUpgradeIsTriedAgainWhenItsServiceOrItsSettingsArrive() throws IOException {
        site.deploy("client.jar", Plugin.named("client", "1").component());
        site.deploy("fussy.jar", Plugin.named("fussy", "1").component());
        assertThat(site.deploy("client.jar", Plugin.named("client", "2").references("server"))
                        .state())
                .isEqualTo(ROLLED_BACK);
        assertThat(site.deploy("fussy.jar", Plugin.named("fussy", "2").component("configuration-policy='require'", ""))
                        .state())
                .isEqualTo(ROLLED_BACK);

        site.drop("server.jar", Plugin.named("server", "1").provides("server"));
        site.configure("fussy", "a=b");

        site.awaitUnprompted("client.jar", ACTIVE);
        site.awaitUnprompted("fussy.jar", ACTIVE);
    }

    @Test
    void librariesStandSideBySideAndTakingOneOutLeavesItsUserWaiting() throws IOException {
        site.drop("both-1.jar", Plugin.library("both", "both", "1"));
        site.drop("both-2.jar", Plugin.library("both", "both", "2"));
        site.drop("old-user.jar", Plugin.named("old.user", "1").activator().imports("both;version=\"[1,2)\""));
        site.deploy("new-user.jar", Plugin.named("new.user", "1").activator().imports("both;version=\"[2,3)\""));
        assertThat(site.activeVersions("both")).containsExactlyInAnyOrder("1.0.0", "2.0.0");
        assertThat(site.status("old-user.jar").state()).isEqualTo(ACTIVE);

        site.ok("remove", "both-1.jar");

        assertThat(site.status("old-user.jar").state()).isEqualTo(WAITING);
        assertThat(site.events("new.user")).containsExactly("start 1.0.0");
        site.drop("both-1.jar", Plugin.library("both", "both", "1"));
        site.awaitUnprompted("old-user.jar", ACTIVE);
    }

    @Test
    void aLibraryUpgradeIsRolledBackIfItWouldStopItsUsers() throws IOException {
        site.drop("shared.jar", Plugin.library("shared", "shared", "1"));
        site.deploy("reader.jar", Plugin.named("reader", "1").component().imports("shared;version=\"[1,2)\""));

        BundleStatus tooNew = site.deploy("shared.jar", Plugin.library("shared", "shared", "2"));
        assertThat(tooNew.state()).isEqualTo(ROLLED_BACK);
        assertThat(tooNew.reason()).contains("which reader.jar needs");
        assertThat(site.events("reader")).containsExactly("activate 1.0.0");

        BundleStatus broken = site.deploy(
                "shared.jar", Plugin.library("shared", "shared", "1.1").entry("shared/broken", ""));
        assertThat(broken.state()).isEqualTo(ROLLED_BACK);
        assertThat(broken.reason()).contains("broke reader.jar", "the library is broken");
        assertThat(site.status("reader.jar").state()).isEqualTo(ACTIVE);

        site.deploy("shared.jar", Plugin.library("shared", "shared", "2"));
        site.deploy("reader.jar", Plugin.named("reader", "2").component().imports("shared;version=\"[2,3)\""));
        assertThat(site.activeVersions("shared")).containsExactly("2.0.0");
        assertThat(site.activeVersions("reader")).containsExactly("2.0.0");
    }

    @Test
    void aBackEndKeepsItsNameThroughAnUpgradeWhileAnotherWantsIt() throws IOException {
        BundleStatus rival =
                site.deploy("rival.jar", Plugin.backend("text").name("rival").activator());
        assertThat(rival.state()).isEqualTo(FAILED);
        assertThat(rival.reason()).contains("text is already taken");

        // As cp leaves it at first. That frees no name, so the rival is not to be tried.
        List<String> tries = site.events("rival");
        site.drop("backend-text.jar", new byte[0]);
        assertThat(site.status("rival.jar").state()).isEqualTo(FAILED);
        assertThat(site.events("rival")).isNotEmpty().isEqualTo(tries);

        assertThat(site.deploy("backend-text.jar", Plugin.backend("text").version("90"))
                        .state())
                .isEqualTo(ACTIVE);
        assertThat(site.status("rival.jar").state()).isEqualTo(FAILED);

        site.ok("remove", "text");
        assertThat(site.status("rival.jar").state()).isEqualTo(ACTIVE);
    }
}
