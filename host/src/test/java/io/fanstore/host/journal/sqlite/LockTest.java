package io.fanstore.host.journal.sqlite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import org.junit.jupiter.api.Test;

/** One host at a time writes to a journal. */
class LockTest extends JournalFixture {

    @Test
    void aSecondHostIsKeptOut() throws Exception {
        assertThat(run(process(), "put")).singleElement().asString().contains("another host is using");

        journal.close();
        assertThat(run(process(), "put")).containsExactly("ok");
    }

    @Test
    void aSecondJournalInThisProcessIsKeptOutAndLeavesTheLockHeld() throws Exception {
        try (var second = new SqliteJournal(folder)) {
            assertThat(second.fault().orElseThrow()).contains("another host is using");
            assertThatThrownBy(second::draftEmpty).hasMessageContaining("another host is using");
        }

        assertThat(run(process(), "put")).singleElement().asString().contains("another host is using");
    }

    @Test
    void aJournalThatCannotBeLockedIsNotOpenedOnTheSecondTryEither() throws Exception {
        journal.close();

        assertThat(run(process().injecting("fcntl", "error=ENOLCK", folder.resolve(".lock")), "put", "put"))
                .hasSize(2)
                .allSatisfy(line -> assertThat(line).contains("cannot be locked"));
    }

    @Test
    void aWriterThatGotPastTheLockLosesNoRecord() throws Exception {
        put("a");
        Files.delete(folder.resolve(".lock"));
        assertThat(run(process(), "put")).containsExactly("ok");

        assertThatThrownBy(() -> put("b")).hasMessageContaining("changes that this host does not know of");
        assertThatThrownBy(() -> journal.skipTo(100)).hasMessageContaining("changes that this host does not know of");
        assertThat(journal.fault()).isPresent();
        reopen();
        assertThat(keys()).containsExactly("a", "other");
    }
}
