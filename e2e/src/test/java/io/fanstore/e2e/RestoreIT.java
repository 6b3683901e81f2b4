package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.BackendStatus.State;
import io.fanstore.api.Condition;
import io.fanstore.api.ConditionFailedException;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.Storage;
import io.fanstore.api.StorageException;
import io.fanstore.e2e.FaultyBackend.Settings;
import io.fanstore.e2e.Installation.Result;
import io.fanstore.e2e.probe.FaultyConnection.Fault;
import java.nio.file.Files;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

/** A journal that is damaged, lost or put back loses no write unnamed, and never passes for a whole one. */
class RestoreIT extends RecoveryFixture {
    private static final String RECORDS = "/v1/collections/c/records/";

    @Test
    void clientsOverHttpLoseNothingAndFindNoRecordAbsentWhileADamagedJournalIsRebuilt() throws Exception {
        site.start();
        Map<String, Document> expected = new ConcurrentHashMap<>(fill(3_000));
        site.ok("sync");
        site.close();
        Mishaps.damageOldRecords(home);

        try (var http = new HttpHost(folder)) {
            var finishing = new AtomicBoolean();
            var refused = new AtomicInteger();
            Future<?> writer = begin(() -> {
                for (int n = 0; !finishing.get(); n++) {
                    int status = http.send(
                                    "PUT", RECORDS + "new" + n, document(n).toJson())
                            .status();
                    if (status == 201) {
                        expected.put("new" + n, document(n));
                    } else {
                        assertThat(status).isBetween(500, 599);
                        refused.incrementAndGet();
                    }
                }
                return null;
            });
            Future<?> creator = begin(() -> {
                for (int n = 0; !finishing.get(); n = (n + 1) % 3_000) {
                    assertThat(http.get(RECORDS + "k" + n).status())
                            .as("GET k" + n)
                            .isNotEqualTo(404);
                    assertThat(http.send("PUT", RECORDS + "k" + n, "{}", "If-None-Match", "*")
                                    .status())
                            .as("creating k" + n)
                            .isGreaterThanOrEqualTo(412);
                }
                return null;
            });
            Site.soon().until(() -> expected.size() > 3_020 || writer.isDone());

            Result restored = exited(0, http.fanstore.run("restore", "text", "--yes"));
            int beforeReopening = expected.size();
            Site.soon().until(() -> expected.size() > beforeReopening + 20 || writer.isDone());
            finishing.set(true);
            end(writer);
            end(creator);

            assertThat(http.send("POST", "/v1/sync", "").status()).isEqualTo(204);
            assertThat(exported(http.fanstore.ok("export", "c")))
                    .containsAllEntriesOf(expected)
                    .hasSameSizeAs(expected);
            assertThat(OutsideReader.text(home, "c")).isEqualTo(expected);
            assertThat(OutsideReader.xml(home, "c")).isEqualTo(expected);
            assertThat(restored.lines()).singleElement().asString().startsWith("the journal matches text");
            assertThat(refused).hasPositiveValue();
        }
    }

    @Test
    void aRebuildRefusesEverythingWhileItRunsAndLeavesTheJournalAsItWasIfItIsCancelled() throws Exception {
        Map<String, Document> expected = storeWithDamagedJournal();
        site.start().ok("sync");
        faulty.begin(Fault.HANGS_IN_SCAN);
        Future<Result> restore = begin("restore", "faulty", "--yes");
        faulty.awaitMet(Fault.HANGS_IN_SCAN);

        assertRefusesEverything();

        restore.cancel(true);
        Site.soon().until(() -> site.storage().get("c", "k0").isPresent());
        site.storage().put("c", "later", document(1));
        expected.put("later", document(1));
        faulty.end(Fault.HANGS_IN_SCAN);
        assertThat(exited(1, site.run("restore", "faulty")).err()).contains("damaged", "--yes");
        assertRestores(expected);
    }

    @Test
    void aHostThatIsKilledInARebuildRefusesEverythingUntilTheRestoreIsRunAgain() throws Exception {
        Map<String, Document> expected = storeWithDamagedJournal();
        try (var fanstore = new Installation(folder)) {
            Installation.Running host = fanstore.serve();
            faulty.begin(Fault.FAILS_TO_WRITE);
            fanstore.ok("put", "c", "only-in-the-journal", "v:=1");
            expected.put("only-in-the-journal", document(1));
            faulty.begin(Fault.HANGS_IN_SCAN);
            Installation.Running restore = fanstore.start("restore", "faulty", "--yes");
            faulty.awaitMet(Fault.HANGS_IN_SCAN);

            host.process().destroyForcibly();

            assertThat(restore.end().status()).isNotZero();
        }
        faulty.end(Fault.HANGS_IN_SCAN);
        site.start();
        assertRefusesEverything();
        site.ok("restore", "faulty", "--yes");
        faulty.end(Fault.FAILS_TO_WRITE);
        site.ok("sync");
        assertThat(records(site)).isEqualTo(expected);
        assertThat(faultyCopy()).isEqualTo(expected);
    }

    @Test
    void aRebuildNamesExactlyTheWritesThatAreNeitherReadableNorInTheCopy() throws Exception {
        startWithFaulty(Settings.CHANGE_IN_PLACE);
        site.ok("put", "c", "early", "v:=1", "--wait");
        faulty.begin(Fault.FAILS_TO_WRITE);
        Map<String, Document> expected = fill(1_000);
        site.close();
        Mishaps.damageOldRecords(home);

        List<String> lost = site.start()
                .ok("restore", "faulty", "--yes")
                .lines()
                .filter(line -> line.startsWith("lost "))
                .toList();

        assertThat(lost).hasSizeBetween(1, 300);
        lost.forEach(line -> assertThat(expected.remove(line.substring("lost c/".length())))
                .as(line)
                .isNotNull());
        assertThat(records(site)).isEqualTo(expected);
    }

    @Test
    void aHomeRemembersItsStoreWhenTheJournalIsLostAndTheOnlyCopyIsElsewhereAndDown() throws Exception {
        site.configure(FaultyBackend.PID, "directory=" + folder.resolve("elsewhere"));
        startWithFaulty(Settings.CHANGE_IN_PLACE);
        Map<String, Document> expected = fill(3);
        site.ok("sync");
        site.close();
        Mishaps.loseJournal(home);
        faulty.begin(Fault.FAILS_EVERY_CALL);

        site.start();
        assertRefusesEverything();
        assertThat(exited(1, site.run("restore", "faulty", "--yes")).err()).contains("its server is down");
        site.restart();
        assertRefusesEverything();

        faulty.end(Fault.FAILS_EVERY_CALL);
        assertRestores(expected);
    }

    @Test
    void deletingTheStoredStateGivesUpALostStore() throws Exception {
        Files.createDirectories(home.resolve("deploy"));
        site.start();
        fill(3);
        site.close();
        Mishaps.loseJournal(home);
        site.start();
        assertThat(exited(1, site.run("list")).err()).contains("delete " + home.resolve("state/store.json"));
        site.close();

        Files.delete(home.resolve("state/store.json"));

        site.start().ok("put", "c", "first", "v:=1");
        assertThat(records(site)).containsOnlyKeys("first");
    }

    @Test
    void aRebuiltJournalNamesTheChangesThatItLacksAndGivesNoVersionOutAgain() throws Exception {
        site.start();
        long first = put("first");
        long second = put("second");
        site.ok("sync");
        site.ok("unuse", "text", "xml");
        long third = put("third");
        site.close();
        Mishaps.loseJournal(home);

        String restored = site.start().ok("restore", "text");

        assertThat(site.storage().get("c", "k").orElseThrow().document()).isEqualTo(document("second"));
        assertNoneMatches(first, third);
        assertThat(put("fourth")).isGreaterThan(third);
        assertThat(restored).startsWith("lost changes %d to %d\n".formatted(second + 1, third));
    }

    @Test
    void aJournalThatIsPutBackGivesNoVersionOutAgainEvenWithNoCopyToShowIt() throws Exception {
        Files.createDirectories(home.resolve("deploy"));
        site.start();
        put("first");
        site.close();
        Mishaps.copyFolder(home.resolve("journal"), folder.resolve("backup"));
        site.start();
        long second = put("second");
        site.close();
        Mishaps.copyFolder(folder.resolve("backup"), home.resolve("journal"));

        site.start();
        long third = put("third");

        assertNoneMatches(second);
        assertThat(third).isGreaterThan(second);
    }

    @Test
    void aBackEndThatWasUnusedStaysSoAfterALostJournalIsRebuilt() throws Exception {
        site.start();
        Map<String, Document> before = fill(3);
        site.ok("sync");
        site.ok("unuse", "xml");
        site.close();
        Mishaps.loseJournal(home);

        site.start().ok("restore", "text");
        site.restart();
        site.ok("put", "c", "later", "v:=1", "--wait");

        assertThat(status("xml").state()).isEqualTo(State.UNUSED);
        assertThat(OutsideReader.xml(home, "c")).isEqualTo(before);
    }

    /** Leaves the host stopped, with every record in the faulty back end's copy, and returns the records. */
    private Map<String, Document> storeWithDamagedJournal() throws Exception {
        startWithFaulty(Settings.CHANGE_IN_PLACE);
        Map<String, Document> records = fill(1_000);
        site.ok("sync");
        site.close();
        Mishaps.damageOldRecords(home);
        return records;
    }

    private void assertRefusesEverything() {
        Storage storage = site.storage();
        List<ThrowingCallable> calls = List.of(
                () -> storage.put("c", "refused", document(0)),
                () -> storage.put("c", "k0", document("replaced"), Condition.ABSENT),
                () -> storage.get("c", "k0"),
                () -> storage.scan("c", "").findFirst(),
                storage::collections,
                () -> storage.changes(Position.NONE, 10, Duration.ZERO),
                () -> storage.sync(Duration.ofSeconds(1)));
        for (ThrowingCallable call : calls) {
            assertThatThrownBy(call).isExactlyInstanceOf(StorageException.class).hasMessageContaining("restore");
        }
    }

    private void assertRestores(Map<String, Document> expected) {
        String restored = site.ok("restore", "faulty", "--yes");
        assertThat(records(site)).isEqualTo(expected);
        assertThat(restored).startsWith("the journal matches faulty");
        site.ok("verify");
    }

    private long put(String value) {
        return site.storage().put("c", "k", document(value)).version();
    }

    private void assertNoneMatches(long... staleVersions) {
        for (long stale : staleVersions) {
            assertThatThrownBy(() -> site.storage().put("c", "k", document("stale"), Condition.version(stale)))
                    .isInstanceOf(ConditionFailedException.class);
        }
    }

    private static Map<String, Document> exported(String lines) {
        var records = new HashMap<String, Document>();
        lines.lines()
                .map(line -> Document.parse(line).toMap())
                .forEach(record -> records.put(
                        (String) record.get("key"), document(((Map<?, ?>) record.get("document")).get("v"))));
        return records;
    }
}
