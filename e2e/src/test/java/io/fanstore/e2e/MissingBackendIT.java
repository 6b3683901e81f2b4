package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.backend.Connection;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What {@code backends} says of a known back end that is not running, although its jar is in the deploy folder. */
class MissingBackendIT {
    private static final String JAR = "backend-xml.jar";

    private Site site;

    @BeforeEach
    void start(@TempDir Path folder) throws Exception {
        site = new Site(folder).start();
        site.ok("put", "notes", "k", "{}", "--wait");
    }

    @AfterEach
    void stop() {
        site.close();
    }

    @Test
    void oneWhoseActivationThrowsIsFailingWithThatCauseAndHoldsUpAWait() throws Exception {
        site.ok("config", "xml~spare", "tags=spare");
        site.ok("sync");
        site.ok("remove", "xml");

        String type = "<property name='" + Connection.TYPE + "' value='xml'/>";
        site.deploy("any.jar", Plugin.named("any", "1").component("", type).fault("activate throws"));

        assertMissing("xml", BackendStatus.State.FAILING, "any.jar failed to activate any (no licence key)");
        assertMissing("spare", BackendStatus.State.ABSENT, "its bundle or its settings file is gone");
        Installation.Result wait = site.run("sync", "--timeout", "1");
        assertThat(wait.status()).isEqualTo(1);
        assertThat(wait.err()).contains("failed to activate");
    }

    @Test
    void oneWhoseBundleThrowsOrDoesNotResolveIsFailing() throws Exception {
        site.ok("remove", "xml");
        assertMissing("xml", BackendStatus.State.ABSENT, "put it back");

        site.deploy(JAR, Plugin.backend("xml").activator().fault("start throws"));
        assertMissing("xml", BackendStatus.State.FAILING, JAR + " failed to start (no licence key)");

        site.deploy(JAR, Plugin.backend("xml").imports("org.absent"));
        assertMissing("xml", BackendStatus.State.FAILING, JAR + " is waiting for the package org.absent");
    }

    @Test
    void oneThatTheOperatorStoppedIsAbsentAndHoldsUpNoWait() throws Exception {
        site.bundles("io.fanstore.backend.xml").get(0).stop();

        assertMissing("xml", BackendStatus.State.ABSENT, JAR + " is stopped: run `start");
        site.ok("put", "notes", "k2", "{}", "--wait");
    }

    private void assertMissing(String name, BackendStatus.State state, String reason) {
        Site.soon().untilAsserted(() -> {
            BackendStatus status = site.backend(name).orElseThrow();
            assertThat(status.reason()).contains(reason);
            assertThat(status.state()).isEqualTo(state);
        });
    }
}
