package io.fanstore.host.journal.postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.fanstore.api.Batch;
import io.fanstore.api.Change;
import io.fanstore.api.Commit;
import io.fanstore.api.Condition;
import io.fanstore.api.Document;
import io.fanstore.api.OutcomeUnknownException;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.host.journal.JournalContract;
import io.fanstore.host.journal.Row;
import io.fanstore.host.journal.Staging;
import io.fanstore.sql.Sql;
import io.fanstore.testing.PostgresProcess;
import io.fanstore.testing.Relay;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The server goes away, is replaced, or turns out not to hold the store. */
class OutageTest {
    private static final Duration SHORT = Duration.ofSeconds(3);
    private static final Duration SHORTEST = Duration.ofSeconds(1);

    private final String schema = Stores.newSchema();

    @Test
    void aWriteWhoseAnswerIsLostIsMadeOnceAndSucceeds() throws IOException {
        try (var relay = new Relay(Stores.server().port());
                var journal = Stores.open(Stores.create(through(relay)))) {
            relay.cutBeforeAnswerTo(".write(");
            Commit commit = journal.write(new Batch()
                    .put("c", "a", Document.parse("{}"), Condition.ABSENT)
                    .steps());
            relay.cutBeforeAnswerTo(".commit_staged(");
            try (Staging staging = journal.stage()) {
                staging.add(new Change.Put(new RecordId("c", "b"), Document.parse("{}")), 1);
                assertThat(staging.commit()).isEqualTo(new Commit(2, 2));
            }

            assertThat(relay.cuts()).isEqualTo(2);
            assertThat(commit).isEqualTo(new Commit(1, 1));
            assertThat(journal.head().sequence()).isEqualTo(2);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void soIsOneWithoutAConditionWhicheverHostWroteLast(boolean anotherWroteLast) throws IOException {
        try (var relay = new Relay(Stores.server().port());
                var journal = Stores.open(Stores.create(through(relay)));
                var other = Stores.open(Stores.at(Stores.server().url(), schema))) {
            Stores.put(journal, "a");
            Stores.put(anotherWroteLast ? other : journal, "b");
            journal.head();
            relay.cutBeforeAnswerTo("cut-here");

            assertThat(Stores.put(journal, "cut-here").sequence()).isEqualTo(3);

            assertThat(relay.cuts()).isEqualTo(1);
            assertThat(Stores.put(other, "c").sequence()).isEqualTo(4);
        }
    }

    @Test
    void anOutageNamesTheAddressThatIsInUseNow() throws IOException {
        var relay = new Relay(Stores.server().port());
        var location = new AtomicReference<>(Stores.create(Stores.at(relay.url(), schema, SHORTEST)));
        try (var journal = new PostgresJournal(location::get, "host")) {
            try (relay;
                    var other = new Relay(Stores.server().port())) {
                location.set(Stores.at(other.url(), schema, SHORTEST));
            }

            await().atMost(Duration.ofSeconds(30))
                    .untilAsserted(
                            () -> assertThatThrownBy(journal::head).hasMessageStartingWith(location.get() + " "));
        }
    }

    @Test
    void aMissingStandbyMakesTheOutcomeUnknownAndASilentServerFailsEachCall() throws IOException {
        try (var relay = new Relay(Stores.server().port());
                var journal = Stores.open(Stores.create(through(relay)))) {
            Stores.put(journal, "a");
            Stores.server().set("synchronous_standby_names", "absent");
            try {
                await().atMost(Duration.ofSeconds(30))
                        .untilAsserted(() -> assertThatThrownBy(() -> Stores.put(journal, "b"))
                                .isInstanceOf(OutcomeUnknownException.class)
                                .hasMessageContaining("synchronous standby"));
            } finally {
                Stores.server().set("synchronous_standby_names", "");
            }

            relay.silenceAfter(0);
            assertThatThrownBy(journal::head).hasMessageContaining("does not answer");
            assertThatThrownBy(journal::counts).hasMessageContaining("does not answer");
            assertThat(journal.fault()).isPresent();

            relay.silenceAfter(Long.MAX_VALUE);
            await().until(() -> journal.outage().isEmpty());
            Stores.put(journal, "c");
            await().until(() -> journal.fault().isEmpty());
        }
    }

    @Test
    void aRestartOfTheServerIsNoFailoverAndAWriteThatNeverReachedItHasPlainlyFailed() throws IOException {
        try (var server = PostgresProcess.create();
                var journal = Stores.open(Stores.create(Stores.at(server.url(), schema, SHORT)))) {
            Position before = Stores.put(journal, "a");
            server.close();
            await().until(() -> journal.outage().isPresent());

            assertThatThrownBy(() -> Stores.put(journal, "b"))
                    .isExactlyInstanceOf(StorageException.class)
                    .hasMessageContaining("cannot be reached")
                    .hasMessageNotContaining(PostgresProcess.PASSWORD);

            server.start();
            assertThat(Stores.put(journal, "c").sequence()).isEqualTo(2);
            assertThat(journal.hasInHistory(before)).isTrue();
            await().until(() -> journal.fault().isEmpty());
        }
    }

    @Test
    void afterAFailoverNoNumberIsGivenAgainEvenByAHostThatNeverSawTheLostWrites() throws IOException {
        try (var primary = PostgresProcess.create();
                var standby = primary.createStandby()) {
            Position kept;
            Position lost;
            try (var journal = Stores.open(Stores.create(Stores.at(primary.url(), schema)))) {
                kept = Stores.put(journal, "kept");
                await().ignoreExceptions()
                        .until(() -> standby.query("SELECT key FROM " + schema + ".records")
                                        .size()
                                == 1);
                standby.promote();
                lost = Stores.put(journal, "lost");
            }

            try (var journal = Stores.open(Stores.at(standby.url(), schema))) {
                assertThat(Stores.put(journal, "new").sequence()).isGreaterThan(lost.sequence());
                assertThat(Stream.of(kept, lost).map(journal::hasInHistory)).containsExactly(true, false);
                assertThat(journal.gaps().mayHaveLost(kept.sequence())).isFalse();
                assertThat(journal.gaps().mayHaveLost(lost.sequence())).isTrue();
                assertThat(Stores.keys(journal)).containsExactly("kept", "new");
            }
        }
    }

    @Test
    void aDumpThatIsPutBackUnderARunningHostIsNoticed() throws IOException {
        try (var journal = Stores.open(Stores.create(Stores.at(Stores.server().url(), schema)))) {
            Stores.put(journal, "kept");
            JournalContract.Backup backup = Stores.backUp(schema);
            Position lost = Stores.put(journal, "lost");

            backup.putBack();

            assertThat(Stores.put(journal, "new").sequence()).isGreaterThan(lost.sequence());
            assertThat(journal.hasInHistory(lost)).isFalse();
        }
    }

    @Test
    void anEmptyOrForeignSchemaIsNeverTakenForTheStore() throws IOException {
        Location location = Stores.at(Stores.server().url(), schema);
        try (var journal = Stores.open(location)) {
            assertThatThrownBy(() -> Stores.put(journal, "a")).hasMessageContaining("holds no Fanstore store");
            Stores.create(location);
            Stores.put(journal, "a");

            Stores.server().run("store", "DROP SCHEMA " + schema + " CASCADE");
            assertThatThrownBy(() -> Stores.keys(journal)).hasMessageContaining("no longer holds this store");

            Stores.create(location);
            assertThatThrownBy(() -> journal.get(new RecordId("c", "a")))
                    .hasMessageContaining("no longer holds this store");
            assertThatThrownBy(() -> Stores.put(journal, "b")).hasMessageContaining("no longer holds this store");
        }
    }

    @Test
    void aWriterWaitsOutALargeWriteButNotALockThatNobodyExplains() throws Exception {
        try (var journal = Stores.open(Stores.create(Stores.at(Stores.server().url(), schema, SHORT)));
                var other = Stores.server().connect("store")) {
            other.setAutoCommit(false);
            new Sql(other).run("SELECT FROM " + schema + ".store FOR UPDATE");
            assertThatThrownBy(() -> Stores.put(journal, "refused"))
                    .isExactlyInstanceOf(StorageException.class)
                    .hasMessageContaining("is locked");

            new Sql(other).run("SELECT " + schema + ".announce_large_write()");
            var patient = CompletableFuture.supplyAsync(() -> Stores.put(journal, "patient"));
            var tries = new HashSet<String>();
            await().atMost(Duration.ofSeconds(30)).until(() -> {
                tries.addAll(Stores.server()
                        .query("SELECT xact_start FROM pg_stat_activity WHERE wait_event_type = 'Lock'"));
                // Each try waits half a second, so this many are past the timeout.
                return tries.size() > 2 * SHORT.toSeconds() + 1;
            });
            other.commit();

            assertThat(patient.get().sequence()).isEqualTo(1);
        }
    }

    @Test
    void aWriteThatArrivesAfterItWasSentAgainIsNotMadeTwice() throws IOException {
        try (var relay = new Relay(Stores.server().port());
                var journal = Stores.open(Stores.create(through(relay)))) {
            Stores.put(journal, "a");
            relay.delay("comes-late");
            Stores.put(journal, "comes-late");
            journal.write(new Batch().delete("c", "comes-late").steps());

            relay.deliverLate();

            assertThat(journal.head().sequence()).isEqualTo(3);
            assertThat(journal.get(new RecordId("c", "comes-late")).flatMap(Row::record))
                    .isEmpty();
        }
    }

    /** A load balancer sends no write to a host that reports a fault, so the fault must end without one. */
    @Test
    void theFaultOfAFailedWriteEndsWithItsCause() throws Exception {
        try (var journal = Stores.open(Stores.create(Stores.at(Stores.server().url(), schema, SHORTEST)));
                var other = Stores.server().connect("store")) {
            other.setAutoCommit(false);
            new Sql(other).run("SELECT FROM " + schema + ".store FOR UPDATE");
            assertThatThrownBy(() -> Stores.put(journal, "refused")).hasMessageContaining("is locked");
            assertThat(journal.fault()).isPresent();

            other.commit();

            await().until(() -> journal.fault().isEmpty());
        }
    }

    /** Once a standby has been missing for a while, small statements meet the locks of those that wait for it. */
    @Test
    void anImportDoesNotWaitForAMissingStandbyForEver() throws Exception {
        try (var journal = Stores.open(Stores.create(Stores.at(Stores.server().url(), schema, SHORTEST)));
                var other = Stores.server().connect("store");
                Staging staging = journal.stage()) {
            other.setAutoCommit(false);
            new Sql(other).run("SELECT FROM " + schema + ".store FOR UPDATE");
            staging.add(new Change.Put(new RecordId("c", "a"), Document.parse("{}")), 1);
            Stores.server().set("synchronous_standby_names", "absent");
            try {
                var commit = CompletableFuture.supplyAsync(staging::commit);
                await().until(() -> !Stores.server()
                        .query("SELECT pid FROM pg_stat_activity WHERE wait_event = 'SyncRep'")
                        .isEmpty());

                assertThatThrownBy(() -> Stores.put(journal, "b")).hasMessageContaining("is locked");

                assertThat(commit)
                        .failsWithin(Duration.ofSeconds(20))
                        .withThrowableOfType(ExecutionException.class)
                        .withMessageContainingAll("nothing was written", "synchronous standby");
            } finally {
                Stores.server().set("synchronous_standby_names", "");
                other.rollback();
            }
        }
    }

    private Location through(Relay relay) {
        return Stores.at(relay.url(), schema, SHORT);
    }
}
