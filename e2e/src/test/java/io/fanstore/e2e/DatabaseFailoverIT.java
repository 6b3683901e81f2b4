package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.testing.PostgresProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The primary dies and its standby is promoted, under real host processes whose URL names both. */
class DatabaseFailoverIT {
    @TempDir
    Path folder;

    private PostgresProcess primary;
    private PostgresProcess standby;
    private SharedStore store;

    @BeforeEach
    void startServers() throws IOException {
        primary = PostgresProcess.create();
        standby = primary.createStandby();
        store = new SharedStore(
                "jdbc:postgresql://127.0.0.1:%d,127.0.0.1:%d/store".formatted(primary.port(), standby.port()));
    }

    @AfterEach
    void stopServers() throws IOException {
        primary.close();
        standby.close();
    }

    @Test
    void aSynchronousStandbyTakesOverUnderLoadWithNothingLost() throws Exception {
        primary.set("synchronous_standby_names", "standby");
        try (var hosts = new HostProcesses(folder, store, "a", "b");
                var counter = new Counter(hosts)) {
            counter.letCount();

            primary.kill();
            standby.promote();
            counter.letCount();

            counter.assertNoUpdateIsLostOrMadeTwice();
            hosts.assertCopiesAreRight();
        }
    }

    @Test
    void afterALaggingStandbyTakesOverTheCopiesThatWereAheadBringTheLostWritesBack() throws Exception {
        try (var hosts = new HostProcesses(folder, store, "a", "b")) {
            Installation a = hosts.get("a").fanstore;
            Installation b = hosts.get("b").fanstore;
            a.ok("put", "c", "kept", "{}", "--wait");
            Site.soon().until(() -> store.copyIn(standby).size() == 1);
            standby.set("primary_conninfo", "");
            Site.soon()
                    .until(() ->
                            primary.query("SELECT pid FROM pg_stat_replication").isEmpty());
            a.ok("put", "c", "lost", "{}");
            a.ok("put", "c", "both", "v=lost", "--wait");
            b.ok("sync");
            String lostVersion =
                    hosts.get("a").get("/v1/collections/c/records/both").header("ETag");

            primary.kill();
            standby.promote();
            for (String key : List.of("new", "both", "newer")) {
                b.ok("put", "c", key, "v=new");
            }

            assertThat(a.ok("list", "c").lines()).containsExactly("both", "kept", "new", "newer");
            assertThat(hosts.get("a")
                            .send("PUT", "/v1/collections/c/records/both", "{}", "If-Match", lostVersion)
                            .status())
                    .isEqualTo(412);
            for (String host : List.of("a", "b")) {
                Site.soon().until(() -> hosts.backend(host, "text").get("state"), "conflict"::equals);
            }
            assertThat((String) hosts.backend("a", "text").get("reason"))
                    .contains("changes 2 to 3 that a failover has lost");

            Installation.Result restore = a.run("restore", "text", "--yes");

            assertThat(restore.lines())
                    .as(restore.err())
                    .containsExactly("add c/lost", "the journal matches text: 1 added, 0 changed, 0 deleted");
            assertThat(restore.err()).contains("1 of the records in text have been written again");
            assertThat(b.ok("list", "c").lines()).containsExactly("both", "kept", "lost", "new", "newer");
            assertThat(b.ok("get", "c", "both")).contains("new");
            assertThat(a.sh("cat home/data/.aside/text-*/c.jsonl").out()).contains("\"v\":\"lost\"");
            hosts.assertCopiesAreRight();
        }
    }
}
