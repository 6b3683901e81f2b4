package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.BackendStatus.State;
import io.fanstore.api.Document;
import io.fanstore.testing.PostgresProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A shared copy, as the commands of a host see it that has no back end for it. Two other hosts have. */
class SharedCopyIT {
    private static PostgresProcess server;

    private final SharedStore store = new SharedStore(server.url());
    private Path folder;
    private Site a;
    private Site b;
    private Site bystander;

    @BeforeAll
    static void startServer() throws IOException {
        server = PostgresProcess.create();
    }

    @AfterAll
    static void stopServer() throws IOException {
        server.close();
    }

    @BeforeEach
    void start(@TempDir Path temporary) throws Exception {
        folder = temporary;
        a = host("a", "share");
        b = host("b", "join");
        bystander = host("c", "join");
        for (Site site : List.of(a, b)) {
            site.configure("fanstore.backend.jdbc", store.copySettings());
            site.ok("add", "jdbc");
            site.ok("sync");
        }
        bystander.ok("put", "c", "one", "n=1", "--wait");
    }

    @AfterEach
    void stop() {
        Stream.of(a, b, bystander).forEach(Site::close);
    }

    @Test
    void waitsAndChoicesReachItsHolder() throws Exception {
        assertThat(store.copyIn(server)).hasSize(1);
        assertThat(bystander.ok("backends")).containsPattern("jdbc +jdbc +in-sync +0 +a");

        bystander.ok("put", "c", "two", "n=2");
        bystander.ok("unuse", "jdbc");
        bystander.ok("put", "c", "three", "n=3", "--wait");
        assertThat(store.copyIn(server)).hasSize(2);
        assertThat(b.backend("jdbc").orElseThrow().state()).isEqualTo(State.UNUSED);

        b.ok("use", "jdbc");
        bystander.ok("sync");
        assertThat(store.copyIn(server)).hasSize(3);

        for (Site site : List.of(a, b)) {
            site.ok("config", "jdbc", "write-budget=1kB", "max-lag=" + (site.equals(a) ? "10m" : "11m"));
        }
        Site.soon().until(() -> {
            bystander.storage().put("c", "three", Document.of(Map.of("text", "x".repeat(700_000))));
            return bystander.ok("backends", "--json").contains("\"resting\":true");
        });
        assertThat(bystander.backend("jdbc").orElseThrow().reason()).isEmpty();
        bystander.ok("put", "c", "four", "n=4", "--wait");
        assertThat(store.copyIn(server)).hasSize(4);

        server.run("store", "ALTER TABLE " + store.table() + " ADD CHECK (record_key <> 'refused')");
        Installation.Result refused = bystander.run("put", "c", "refused", "{}", "--wait");
        assertThat(refused.status()).isEqualTo(1);
        assertThat(refused.err()).contains("jdbc (failing", "it refused c/refused");
        assertThat(bystander.run("verify", "jdbc").out()).contains("refused c/refused");
    }

    @Test
    void itIsReadVerifiedRepairedAndRestoredFrom() throws Exception {
        assertThat(bystander.ok("export", "c", "--from", "jdbc")).isEqualTo(bystander.ok("export", "c"));
        server.run("store", "INSERT INTO " + store.table() + " VALUES ('c', 'extra', '{}'), ('c', 'invalid', '[]')");

        assertThat(bystander.run("verify", "jdbc").out()).contains("extra c/extra", "damaged");
        assertThat(b.backend("jdbc").orElseThrow().reason()).startsWith("verify found");
        bystander.ok("repair", "jdbc");
        assertThat(store.copyIn(server)).hasSize(1);

        server.run("store", "INSERT INTO " + store.table() + " VALUES ('c', 'adopted', '{}')");
        assertThat(bystander.ok("restore", "jdbc", "--yes")).startsWith("add c/adopted");
        assertThat(b.ok("get", "c", "adopted", "--from", "jdbc")).isEqualTo("{}\n");
        a.ok("verify");
    }

    @Test
    void itIsHandedOnAndAWaitFailsWhileTheHostsThatHaveItAreDown() throws Exception {
        a.ok("remove", "jdbc");
        bystander.ok("put", "c", "two", "{}", "--wait");
        assertThat(bystander.ok("backends", "--json")).contains("\"host\":\"b\"");

        b.close();
        Installation.Result wait = bystander.run("put", "c", "three", "{}", "--wait", "--timeout", "1");
        assertThat(wait.err()).contains("no host follows it: start b");
        assertThat(bystander.run("verify", "jdbc").err()).contains("no host follows it");
        assertThat(bystander.ok("hosts", "--json"))
                .contains("{\"name\":\"b\",\"state\":\"down\",\"version\":\"1.1.0\"");
        assertThat(bystander.ok("backends", "--all-hosts"))
                .containsPattern("text +text +absent +\\d+ +b +its host is down");
        assertThat(bystander.run("hosts", "--forget", "a").err()).contains("a is up");

        bystander.ok("hosts", "--forget", "b");
        assertThat(bystander.run("sync").err()).contains("jdbc is absent");
        bystander.ok("forget", "jdbc");
        assertThat(a.backend("jdbc")).isEmpty();
    }

    @Test
    void aHostWithOtherSettingsIsToldAndLeavesItAloneUntilAllAgree() throws Exception {
        b.ok("config", "jdbc", "collections=other");
        assertThat(b.ok("backends"))
                .contains("b does not follow it, because its settings differ from those of a in collections");

        a.close();
        assertThat(b.run("sync", "--timeout", "1").err()).contains("no host follows it: start a");
        assertThat(store.copyIn(server)).hasSize(1);

        a.start().ok("config", "jdbc", "collections=other");
        a.ok("sync");
        assertThat(store.copyIn(server)).isEmpty();
        assertThat(b.backend("jdbc").orElseThrow().reason()).isEmpty();
    }

    @Test
    void aFolderIsSharedBySettingEvenWithABackEndThatKnowsNothingOfHosts() throws Exception {
        Path common = folder.resolve("common");
        for (Site site : List.of(a, b)) {
            site.configure(FaultyBackend.PID, "shared=true\ndirectory=" + common);
            new FaultyBackend(site).deploy(FaultyBackend.Settings.MAKE_A_NEW_INSTANCE);
            site.ok("sync");
        }

        a.close();
        bystander.ok("put", "c", "two", "{}", "--wait");

        assertThat(OutsideReader.lines(common.resolve("c"))).containsOnlyKeys("one", "two");
    }

    private Site host(String name, String command) throws Exception {
        var site = new Site(folder.resolve(name));
        site.configure("fanstore.host", "name=" + name);
        site.start().ok(store.command(command));
        return site;
    }
}
