package io.fanstore.e2e;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.Filter;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.Storage;
import io.fanstore.api.StoredRecord;
import io.fanstore.testing.PostgresProcess;
import io.fanstore.testkit.Samples;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Moving a store into PostgreSQL, and joining it there. */
class ShareIT {
    private static PostgresProcess server;

    @TempDir
    Path folder;

    private final SharedStore store = new SharedStore(server.url());

    @BeforeAll
    static void startServer() throws IOException {
        server = PostgresProcess.create();
    }

    @AfterAll
    static void stopServer() throws IOException {
        server.close();
    }

    @Test
    void aRunningStoreMovesWithItsWritesVersionsPositionsAndCopies() throws Exception {
        try (var first = new Site(folder.resolve("first")).start();
                var second = new Site(folder.resolve("second")).start()) {
            Storage storage = first.storage();
            first.configure("fanstore.backend.jdbc", store.copySettings());
            first.ok("add", "jdbc");
            Samples.hardRecords().forEach(record -> storage.put("hard", record.key(), record.document()));
            storage.put("c", "gone", Document.parse("{}"));
            Position feed = storage.position();
            storage.delete("c", "gone");
            first.ok("sync");
            first.ok("unuse", "xml");
            List<StoredRecord> before = storage.scan("hard", "").toList();
            Path part = first.home().resolve("data/text/hard/000001.txt");
            FileTime written = Files.getLastModifiedTime(part);
            String rowVersions =
                    "SELECT DISTINCT xmin::text FROM " + store.table() + " WHERE collection = 'hard' ORDER BY 1";
            List<String> rowsWritten = server.query(rowVersions);

            try (var writer = new SteadyWriter(storage, "load")) {
                assertThat(first.ok(store.command("share")))
                        .isEqualTo("the journal is now the schema " + store.schema() + " in " + store.url() + "\n");
                second.ok(store.command("join"));
                writer.assertAllReach(second, "jdbc");
            }

            assertThat(second.storage().scan("hard", "")).isEqualTo(before);
            assertThat(second.storage().changes(feed, 1, Duration.ZERO).changes())
                    .containsExactly(new Change.Delete(new RecordId("c", "gone")));
            first.ok("verify");
            second.ok("verify");
            assertThat(Files.getLastModifiedTime(part)).isEqualTo(written);
            assertThat(server.query(rowVersions)).isEqualTo(rowsWritten);
            assertThat(first.backend("xml").orElseThrow().state()).isEqualTo(BackendStatus.State.UNUSED);
            assertThat(first.home().resolve("journal"))
                    .isDirectoryContaining("glob:**/shared-*")
                    .isDirectoryNotContaining("glob:**/journal.db");
            assertThat(first.ok("config") + first.ok("config", "journal")).doesNotContain(PostgresProcess.PASSWORD);
        }
    }

    @Test
    void twoHostsLoseNoPatchAndAnIndexSeesTheWritesOfTheOther() throws Exception {
        ExecutorService pool = Executors.newCachedThreadPool();
        try (Site a = new Site(folder.resolve("a")).start();
                Site b = new Site(folder.resolve("b")).start()) {
            a.ok("put", "c", "k", "{}");
            a.ok("config", "index", "c=f1");
            a.ok("indexes", "--wait");
            a.ok(store.command("share"));
            b.ok(store.command("join"));

            List<Callable<Object>> writers = IntStream.range(0, 16)
                    .mapToObj(writer -> Executors.callable(() -> {
                        Storage storage = (writer % 2 == 0 ? a : b).storage();
                        for (int n = 1; n <= 10; n++) {
                            storage.patch("c", "k", Document.of(Map.of("f" + writer, n)));
                        }
                    }))
                    .toList();
            for (Future<Object> writer : pool.invokeAll(writers)) {
                writer.get();
            }

            assertThat(a.storage()
                            .get("c", "k")
                            .orElseThrow()
                            .document()
                            .toMap()
                            .values())
                    .hasSize(16)
                    .containsOnly(10L);
            for (int n = 100; n < 120; n++) {
                StoredRecord inserted = b.storage().insert("c", Document.of(Map.of("f1", n)));
                assertThat(a.storage().find("c", Filter.eq("f1", n))).containsExactly(inserted);
            }
        } finally {
            pool.shutdownNow();
        }
    }

    @Test
    void aShareThatIsKilledLeavesOneJournalInForceWithEveryWrite() throws Exception {
        var random = new Random(3);
        Files.writeString(
                folder.resolve("rows.csv"),
                IntStream.range(0, 20_000).mapToObj(n -> "k" + n + "\n").collect(Collectors.joining("", "key\n", "")));
        try (var fanstore = new Installation(folder)) {
            fanstore.ok("import", "rows", "rows.csv");
            Path settings = fanstore.home().resolve("etc/fanstore.journal.cfg");
            String state = "SELECT state FROM " + store.schema() + ".store";
            var seen = new HashSet<List<String>>();
            int kills = 0;
            // The first kill comes as soon as the move has begun, and each later one lets it come further.
            for (; Files.notExists(settings); kills++) {
                Installation.Running share = fanstore.start(store.command("share"));
                Site.soon()
                        .until(() -> seen.add(server.query(state))
                                || !share.process().isAlive());
                LockSupport.parkNanos(MILLISECONDS.toNanos(kills * (150L + random.nextInt(150))));
                share.process().destroyForcibly();
                share.end();
                seen.add(server.query(state));
                fanstore.ok("put", "notes", "after-" + kills, "{}");
            }

            assertThat(kills).as("some kill came before the move took effect").isGreaterThan(1);
            assertThat(fanstore.ok("list", "notes").lines()).hasSize(kills);
            assertThat(server.query("SELECT count(*) FROM " + store.schema() + ".records"))
                    .containsExactly("" + (20_000 + kills));
            fanstore.ok("verify");
        }
    }

    /** These are the states that a kill leaves just after the settings file has been written. */
    @ParameterizedTest
    @ValueSource(strings = {"ready", "live"})
    void theNextStartEndsAMoveThatHasTakenEffect(String state) throws Exception {
        try (var site = new Site(folder).start()) {
            shareAndPutTheOwnJournalBack(site);
            server.run("store", "UPDATE " + store.schema() + ".store SET state = '" + state + "'");

            site.start().ok("put", "c", "b", "{}", "--wait");

            assertThat(server.query("SELECT key FROM " + store.schema() + ".records ORDER BY seq"))
                    .containsExactly("a", "b");
            assertThat(site.home().resolve("journal/journal.db")).doesNotExist();
        }
    }

    @Test
    void aHomeWithWritesOfItsOwnNeverGivesThemUpForASettingsFile() throws Exception {
        try (var site = new Site(folder).start()) {
            shareAndPutTheOwnJournalBack(site);
            Files.delete(site.home().resolve("etc/fanstore.journal.cfg"));
            site.start().ok("put", "c", "own", "{}");
            assertThat(site.run(store.command("join")).err()).contains("has a store of its own");
            assertThat(site.run(store.command("share")).err()).contains("already holds a store");
            site.close();

            site.configure("fanstore.journal", store.journalSettings());

            assertThat(site.start().run("get", "c", "a").err()).contains("own journal has writes that are not in");
            assertThat(site.home().resolve("journal/journal.db")).exists();
        }
    }

    @Test
    void aWrongAddressChangesNothing() throws Exception {
        try (var site = new Site(folder).start()) {
            assertThat(site.run(store.command("join")).err()).contains("holds no Fanstore store");
            assertThat(site.run("join", "postgres://me:hunter2@db/store").err())
                    .contains("jdbc:postgresql://HOST")
                    .doesNotContain("hunter2");
            assertThat(site.run("share", store.url(), "--user", PostgresProcess.USER, "--password", "hunter2")
                            .err())
                    .contains("password authentication failed")
                    .doesNotContain("hunter2");
            server.run(
                    "store",
                    "CREATE SCHEMA %s AUTHORIZATION %s; CREATE TABLE %1$s.store (id text)"
                            .formatted(store.schema(), PostgresProcess.USER));
            assertThat(site.run(store.command("share")).err()).contains("is not empty");

            site.ok("put", "c", "a", "{}");
            assertThat(site.home().resolve("etc/fanstore.journal.cfg")).doesNotExist();
        }
    }

    @ParameterizedTest
    @CsvSource({"schema=fanstore, url is required", "url=jdbc:postgresql://x/y\\nshcema=a, shcema is not a setting"})
    void aFaultySettingsFileNeverFallsBackToAJournalInTheHome(String text, String cause) throws Exception {
        try (var site = new Site(folder)) {
            site.configure("fanstore.journal", text.replace("\\n", "\n"));

            assertThat(site.start().run("put", "c", "a", "{}").err()).contains(cause);
            assertThat(site.home().resolve("journal/journal.db")).doesNotExist();
        }
    }

    @Test
    void aHomeRefusesTheSharedJournalOfAnotherStore() throws Exception {
        var other = new SharedStore(server.url());
        try (var site = new Site(folder.resolve("one")).start();
                var stranger = new Site(folder.resolve("other")).start()) {
            site.ok("put", "c", "mine", "{}", "--wait");
            site.ok(store.command("share"));
            stranger.ok("put", "c", "theirs", "{}");
            stranger.ok(other.command("share"));

            site.configure("fanstore.journal", other.journalSettings());
            site.restart();

            assertThat(site.run("put", "c", "a", "{}").status()).isEqualTo(1);
            assertThat(site.run("restore", "text", "--yes").err()).contains("that of another store");
            assertThat(OutsideReader.text(site.home(), "c")).containsOnlyKeys("mine");
            assertThat(stranger.ok("list", "c")).isEqualTo("theirs\n");
            assertThat(stranger.ok("hosts").lines()).hasSize(2);
        }
    }

    @Test
    void aHomeThatWasClonedWithItsIdBecomesAHostOfItsOwn() throws Exception {
        try (var original = new Site(folder.resolve("original")).start();
                var clone = new Site(folder.resolve("clone"))) {
            original.ok(store.command("share"));
            String identity = Files.readString(original.home().resolve("state/host.json"));
            Files.writeString(
                    Files.createDirectories(clone.home().resolve("state")).resolve("host.json"), identity);
            clone.configure("fanstore.journal", store.journalSettings());
            clone.start();

            for (Site site : List.of(original, clone, original, clone)) {
                site.storage().put("c", "a", Document.parse("{}"));
            }

            assertThat(original.storage().position().sequence()).isEqualTo(4);
            Site.soon()
                    .untilAsserted(() -> assertThat(original.ok("hosts").lines().filter(line -> line.contains(" up ")))
                            .hasSize(2));
            assertThat(original.home().resolve("state/host.json")).hasContent(identity);
            assertThat(clone.home().resolve("state/host.json")).content().isNotEqualTo(identity);
        }
    }

    @Test
    void aCopyStillLacksWhatItRefusedWhenItBecomesSharedOrCeasesToBe() throws Exception {
        try (var site = new Site(folder).start()) {
            site.ok(store.command("share"));
            site.configure("fanstore.backend.jdbc", store.copySettings() + "shared=false\n");
            site.ok("add", "jdbc");
            site.ok("put", "c", "a", "{}", "--wait");
            server.run("store", "ALTER TABLE " + store.table() + " ADD CHECK (record_key = 'a')");
            assertThat(site.run("put", "c", "b", "{}", "--wait").err()).contains("it refused c/b");

            site.ok("config", "jdbc", "shared=true");
            assertThat(site.run("sync").err()).contains("it refused c/b");

            assertThat(site.run("put", "c", "c", "{}", "--wait").err()).contains("it refused c/b and 1 more");
            site.ok("config", "jdbc", "shared=false");
            String stillShared =
                    "SELECT host FROM %s.offers WHERE present UNION SELECT host FROM %1$s.leases WHERE expires > now()";
            Site.soon()
                    .until(() ->
                            server.query(stillShared.formatted(store.schema())).isEmpty());
            assertThat(site.run("sync").err()).contains("it refused c/b and 1 more");
        }
    }

    private void shareAndPutTheOwnJournalBack(Site site) throws IOException {
        site.ok("put", "c", "a", "{}");
        site.ok(store.command("share"));
        site.close();
        Path journal = site.home().resolve("journal");
        try (DirectoryStream<Path> aside = Files.newDirectoryStream(journal, "shared-*")) {
            Files.move(aside.iterator().next().resolve("journal.db"), journal.resolve("journal.db"));
        }
    }
}
