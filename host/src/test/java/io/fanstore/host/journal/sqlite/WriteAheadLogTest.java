package io.fanstore.host.journal.sqlite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.fanstore.api.Batch;
import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.host.journal.JournalRecovery.Draft;
import io.fanstore.host.journal.JournalRecovery.Unreadable;
import io.fanstore.host.journal.Row;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class WriteAheadLogTest extends JournalFixture {

    private static final Document LARGE = Document.of(Map.of("text", "x".repeat(2 << 20)));

    @Test
    void everyCommitIsSyncedToAWriteAheadLog() {
        assertThat(journal.database().<Long>exclusively(sql -> sql.number("PRAGMA synchronous")))
                .as("FULL")
                .isEqualTo(2);
        assertThat(journal.database()
                        .<List<String>>exclusively(sql -> sql.list("PRAGMA journal_mode", row -> row.getString(1))))
                .containsExactly("wal");
    }

    @Test
    void aLogThatIsDeletedStopsWritesAndWhatItHeldIsSaved() throws IOException {
        put("a");
        Files.delete(log());

        assertThatThrownBy(() -> put("b"))
                .hasMessageContainingAll("journal.db-wal", "deleted or replaced while in use");
        assertThat(journal.fault().orElseThrow()).contains("deleted or replaced while in use");
        assertThat(keys()).containsExactly("a");
        Path afterACrash = Files.createDirectory(scratch.resolve("crashed"));
        Files.copy(file(), afterACrash.resolve("journal.db"));
        try (var restarted = new SqliteJournal(afterACrash)) {
            assertThat(restarted.counts()).isEqualTo(Map.of("c", 1L));
        }
    }

    @Test
    void aLogThatAnotherSqliteHasClearedAwayStopsWrites() throws Exception {
        put("a");
        // Closing a file cancels this process's locks on it, so the other SQLite believes that it is alone.
        Files.copy(file(), scratch.resolve("backup.db"));
        Files.copy(folder.resolve("journal.db-shm"), scratch.resolve("backup.db-shm"));
        assertThat(run(process(), "plain-sqlite")).containsExactly("1");
        assumeTrue(Files.notExists(log()), "this system keeps the locks");

        assertThatThrownBy(() -> put("b")).hasMessageContaining("deleted or replaced while in use");
        reopen();
        assertThat(keys()).containsExactly("a");
    }

    @Test
    void aFileThatIsPutBackBesideALaterLogIsRefusedUntouchedUntilTheLogIsDeleted() throws Exception {
        put("a");
        byte[] backup = backUp();
        run(process(), "put", "crash");
        Files.write(file(), backup);
        byte[] laterLog = Files.readAllBytes(log());
        reopen();

        assertThatThrownBy(this::keys).hasMessageContainingAll("does not belong with", "journal.db-wal");
        assertThat(journal.isDamaged()).isTrue();
        try (Draft draft = journal.draftFromWhatIsReadable(rows -> {})) {
            assertThat(draft.journal().counts()).isEqualTo(Map.of("c", 1L));
            assertThat(unreadable(draft))
                    .containsExactly(new Unreadable(2, Long.MAX_VALUE, Optional.empty(), Set.of()));
        }
        journal.close();
        assertThat(file()).hasBinaryContent(backup);
        assertThat(log()).hasBinaryContent(laterLog);

        Files.delete(log());
        reopen();
        assertThat(keys()).containsExactly("a");
    }

    @Test
    void aFileFromEarlierInTheSameRunIsRefusedAndTheRightOneIsNot() throws IOException {
        put("a");
        Path early = Files.createDirectory(scratch.resolve("early"));
        Files.copy(file(), early.resolve("journal.db"));
        for (int n = 0; n < 40; n++) {
            putLarge(n);
        }
        Path late = Files.createDirectory(scratch.resolve("late"));
        Files.copy(file(), late.resolve("journal.db"));
        Files.copy(log(), late.resolve("journal.db-wal"));
        Files.copy(log(), early.resolve("journal.db-wal"));

        try (var mixed = new SqliteJournal(early);
                var matching = new SqliteJournal(late)) {
            assertThat(mixed.fault().orElseThrow()).contains("does not belong with");
            assertThat(matching.head()).isEqualTo(journal.head());
        }
    }

    @Test
    void crashesOneAfterAnotherAreNotTakenForAFileThatWasPutBack() throws Exception {
        journal.close();
        assertThat(run(process(), "put", "crash")).containsExactly("ok");
        assertThat(run(process(), "put", "crash")).containsExactly("ok");
        reopen();

        assertThat(journal.head().sequence()).isEqualTo(2);
    }

    @Test
    void theLogStaysBoundedWhileReadsOverlapWithoutABreak() throws Exception {
        put("a");
        var writing = new AtomicBoolean(true);
        var readsBegun = new AtomicLong();
        // Each read goes on until a later one has begun, so there is never a moment without one.
        Callable<Void> reader = () -> {
            while (writing.get()) {
                journal.history().inSnapshot((head, horizon, sql) -> {
                    long mine = readsBegun.incrementAndGet();
                    await().pollInSameThread()
                            .pollInterval(Duration.ofMillis(5))
                            .forever()
                            .until(() -> readsBegun.get() > mine || !writing.get());
                    return head;
                });
            }
            return null;
        };
        ExecutorService threads = Executors.newFixedThreadPool(2);
        List<Future<Void>> readers = List.of(threads.submit(reader), threads.submit(reader));
        long largest = 0;
        try {
            await().until(() -> readsBegun.get() > 0);
            for (int n = 0; n < 80; n++) {
                putLarge(n);
                largest = Math.max(largest, Files.size(log()));
            }
        } finally {
            writing.set(false);
            threads.shutdown();
        }
        for (Future<Void> ended : readers) {
            ended.get();
        }

        assertThat(largest).isLessThan(100_000_000);
    }

    @Test
    void getsInAQuietTimeNeitherMissTheNextWriteNorKeepTheLogFromBeingShortened() {
        var id = new RecordId("c", "a");
        for (int round = 0; round < 3; round++) {
            long version = put("a").version();
            for (int n = 0; n < 3; n++) {
                assertThat(journal.get(id).map(Row::sequence)).contains(version);
            }
        }
        put("b");

        assertThat(journal.database().<Long>exclusively(sql -> sql.number("PRAGMA wal_checkpoint(TRUNCATE)")))
                .as("busy")
                .isZero();
    }

    private void putLarge(int n) {
        journal.write(new Batch().put("large", "" + n, LARGE).steps());
    }
}
