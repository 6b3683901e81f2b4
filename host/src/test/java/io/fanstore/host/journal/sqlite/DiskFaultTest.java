package io.fanstore.host.journal.sqlite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Batch;
import io.fanstore.api.Condition;
import io.fanstore.api.ConditionFailedException;
import io.fanstore.api.Document;
import io.fanstore.api.OutcomeUnknownException;
import io.fanstore.api.StorageException;
import io.fanstore.host.journal.JournalRecovery.Draft;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DiskFaultTest extends JournalFixture {

    @Test
    void aWriteWhoseSyncFailsHasAnUnknownOutcome() throws Exception {
        journal.close();

        // The first syncs are let through, so that the fault meets a commit of records.
        String[] steps = Stream.concat(Collections.nCopies(10, "put").stream(), Stream.of("crash"))
                .toArray(String[]::new);
        List<String> outcomes = run(process().injecting("fsync,fdatasync", "error=EIO:when=10+", log()), steps);
        reopen();

        assertThat(outcomes.get(9)).startsWith("OutcomeUnknownException").contains("may or may not have been made");
        assertThat(journal.head().sequence())
                .as("the write that failed is there after the crash")
                .isEqualTo(Collections.frequency(outcomes, "ok") + 1);
    }

    @Test
    void anImportWhoseSyncFailsHasAnUnknownOutcome() throws Exception {
        journal.close();
        run(process().injecting("fsync,fdatasync", "error=EIO:when=65535", log()), "put", "crash");
        long syncsOfTheFirstWrite = Files.readAllLines(scratch.resolve("strace.txt")).stream()
                .filter(line -> line.contains("sync("))
                .count();
        reopen();
        journal.close();

        assertThat(run(
                        process().injecting("fsync,fdatasync", "error=EIO:when=" + (syncsOfTheFirstWrite + 1), log()),
                        "put",
                        "import",
                        "put"))
                .satisfiesExactly(
                        before -> assertThat(before).isEqualTo("ok"),
                        failed -> assertThat(failed).startsWith("OutcomeUnknownException"),
                        after -> assertThat(after).isEqualTo("ok"));
    }

    @Test
    void aFullDiskIsAFaultUntilRecordsCanBeWrittenAgain() {
        put("a");
        limitPages(1);
        var large = new Batch().put("c", "large", Document.of(Map.of("text", "x".repeat(100_000))));

        assertThatThrownBy(() -> journal.write(large.steps()))
                .isNotInstanceOf(OutcomeUnknownException.class)
                .hasMessageContaining("is full");
        assertThatThrownBy(() -> journal.write(
                        new Batch().put("c", "a", EMPTY, Condition.ABSENT).steps()))
                .isInstanceOf(ConditionFailedException.class);
        assertThat(journal.fault().orElseThrow()).contains("is full");
        assertThat(keys()).containsExactly("a");

        limitPages(1_000_000);
        journal.write(large.steps());
        assertThat(journal.fault()).isEmpty();
    }

    @Test
    void damageThatAReadMeetsIsAFaultUntilTheJournalIsReplaced() throws IOException {
        put("a");
        byte[] damaged = backUp();
        // The third page is the root of the index of keys.
        Arrays.fill(damaged, 2 * 4096, 3 * 4096, (byte) 0);
        Files.write(file(), damaged);
        reopen();
        assertThat(journal.fault()).isEmpty();

        assertThatThrownBy(this::keys).hasMessageContaining("is damaged");
        assertThat(journal.fault().orElseThrow()).contains("is damaged");

        try (Draft draft = journal.draftFromWhatIsReadable(rows -> {})) {
            draft.replace();
        }
        assertThat(journal.fault()).isEmpty();
        assertThat(keys()).containsExactly("a");
    }

    @Test
    void aStagingThatCannotBeSetUpLeavesNoFile() throws IOException {
        Files.writeString(folder.resolve("staging-1.db"), "not a database ".repeat(100));

        assertThatThrownBy(journal::stage).isInstanceOf(StorageException.class);

        assertThat(folder).isDirectoryNotContaining("glob:**/staging*");
        journal.stage().close();
    }

    @Test
    void anImportKeepsItsTemporaryFilesOutOfTheSystemsFolder() throws Exception {
        journal.close();
        Path systems = Files.createDirectory(scratch.resolve("tmp"));
        Files.setLastModifiedTime(systems, FileTime.fromMillis(0));

        assertThat(run(process().withVariable("SQLITE_TMPDIR", systems.toString()), "import", "import"))
                .containsExactly("ok", "ok");

        // SQLite deletes a temporary file as soon as it has opened it, which still changes the folder's time.
        assertThat(Files.getLastModifiedTime(systems).toMillis()).isZero();
    }

    /** SQLite reports this limit with the same code as a full disk. */
    private void limitPages(int pages) {
        journal.database().exclusively(sql -> sql.number("PRAGMA max_page_count = " + pages));
    }
}
