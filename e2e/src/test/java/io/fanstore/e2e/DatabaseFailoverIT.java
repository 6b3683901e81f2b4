package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.Document;
import io.fanstore.api.Filter;
import io.fanstore.api.Query;
import io.fanstore.api.Storage;
import io.fanstore.api.StoredRecord;
import io.fanstore.testing.PostgresProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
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
    void anIndexThatHadTheLostWritesAnswersAsAScanDoes(@TempDir Path other) throws Exception {
        try (var writer = indexingHost(folder);
                var reader = indexingHost(other)) {
            writer.ok(store.command("share"));
            reader.ok(store.command("join"));
            Storage storage = writer.storage();
            List.of("changed", "deleted", "kept").forEach(key -> storage.put("c", key, withValue(1)));
            Site.soon()
                    .until(() -> standby.query("SELECT key FROM " + store.schema() + ".records")
                                    .size()
                            == 3);
            cutOffStandby();
            // An index that kept these would miss the two records that are about to be as they were.
            storage.put("c", "changed", withValue(2));
            storage.delete("c", "deleted");
            storage.put("c", "lost", withValue(1));
            assertIndexesAnswerAsAScan(List.of(writer, reader), "kept", "lost");
            reader.close();

            primary.kill();
            standby.promote();

            Site.soon().until(() -> storage.get("c", "deleted").isPresent());
            assertThat(keysWith(storage, 1)).containsExactly("changed", "deleted", "kept");
            // The reader's index was saved before the failover, and the head is past it when it is opened again.
            List.of("new", "newer", "newest", "lost").forEach(key -> storage.put("c", key, withValue(2)));
            assertIndexesAnswerAsAScan(List.of(writer, reader.start()), "changed", "deleted", "kept");
        }
    }

    @Test
    void afterALaggingStandbyTakesOverTheCopiesThatWereAheadBringTheLostWritesBack() throws Exception {
        try (var hosts = new HostProcesses(folder, store, "a", "b")) {
            Installation a = hosts.get("a").fanstore;
            Installation b = hosts.get("b").fanstore;
            a.ok("put", "c", "kept", "{}", "--wait");
            Site.soon().until(() -> store.copyIn(standby).size() == 1);
            cutOffStandby();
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

    private void cutOffStandby() throws IOException {
        standby.set("primary_conninfo", "");
        Site.soon()
                .until(() ->
                        primary.query("SELECT pid FROM pg_stat_replication").isEmpty());
    }

    private static Site indexingHost(Path folder) throws IOException, InterruptedException {
        var site = new Site(folder);
        site.configure("fanstore.index", "c=v\n");
        return site.start();
    }

    /** Asks at once, and again when the index is certain to be in use. */
    private static void assertIndexesAnswerAsAScan(List<Site> hosts, String... keysWithOne) {
        for (Site host : hosts) {
            Storage storage = host.storage();
            assertThat(keysWith(storage, 1)).containsExactly(keysWithOne);
            host.ok("indexes", "--wait");
            List<StoredRecord> all = storage.scan("c", "").toList();
            for (int value : List.of(1, 2)) {
                assertThat(storage.find("c", Filter.eq("v", value)))
                        .isEqualTo(all.stream()
                                .filter(record -> record.document().equals(withValue(value)))
                                .toList());
            }
            assertThat(storage.find("c", Query.all().sortBy("v")))
                    .isEqualTo(all.stream()
                            .sorted(Comparator.comparing(
                                    record -> record.document().toJson()))
                            .toList());
        }
    }

    private static List<String> keysWith(Storage storage, int value) {
        return storage.find("c", Filter.eq("v", value)).map(StoredRecord::key).toList();
    }

    private static Document withValue(int value) {
        return Document.of(Map.of("v", value));
    }
}
