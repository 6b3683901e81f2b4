package io.fanstore.host.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.BackendStatus.State;
import io.fanstore.api.Batch;
import io.fanstore.api.Position;
import io.fanstore.host.fixture.StoreFixture;
import io.fanstore.host.journal.sqlite.SqliteJournal;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The home remembers which store it holds. */
class StoreGateTest extends StoreFixture {
    @Test
    void aLostJournalIsRefusedWithNoCopyInSightUntilTheStoreIsGivenUp() throws IOException {
        put("a", 1);
        loseJournal();
        restart();

        assertThatThrownBy(() -> storage.get("c", "a"))
                .hasMessageContainingAll("run restore NAME", "delete " + storeFile());
        assertThatThrownBy(() -> put("b", 1)).hasMessageContaining("the journal is missing");
        assertThatThrownBy(() -> storage.sync(LONG)).hasMessageContaining("the journal is missing");
        assertThat(storage.fault()).isPresent();

        stop();
        Files.delete(storeFile());
        start();
        assertThat(put("b", 1).version()).isEqualTo(1);
    }

    @Test
    void theHomeKnowsItsStoreBeforeTheFirstWriteIsAcknowledged() {
        followers.close();

        put("a", 1);

        assertThat(storeFile())
                .content()
                .contains("\"state\":\"open\"", journal.head().toString());
    }

    @Test
    void aLostStoreOpensWhenItsJournalIsPutBack() throws IOException {
        put("a", 1);
        byte[] backup = backUpJournal();
        loseJournal();
        assertThat(storage.fault()).isPresent();

        putBackJournal(backup);

        assertThat(put("b", 2).version()).isEqualTo(2);
    }

    @Test
    void theJournalOfAnotherStoreIsNeitherServedNorFollowed(@TempDir Path other) throws IOException {
        put("a", 1);
        try (var foreign = new SqliteJournal(other)) {
            foreign.write(new Batch().put("c", "theirs", document(1)).steps());
        }
        putBackJournal(Files.readAllBytes(other.resolve("journal.db")));
        attach("one", one);

        assertThatThrownBy(() -> storage.get("c", "a")).hasMessageContaining("that of another store");
        awaitState("one", State.FAILING);
        assertThat(one.records).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "''|cannot be read",
                "{\"format\":1,\"state\":\"open\"|cannot be read",
                "{\"format\":1,\"state\":\"open\",\"exact\":true}|last-write is missing",
                "{\"format\":1,\"state\":\"ajar\",\"exact\":true,\"last-write\":\":0\"}|no state ajar",
                "{\"format\":2}|a newer version"
            })
    void aNoteThatCannotBeReadIsNamedAndLeftAlone(String content, String reason) throws IOException {
        put("a", 1);
        stop();
        Files.writeString(storeFile(), content);
        start();

        assertThatThrownBy(() -> put("b", 1))
                .hasMessageContainingAll(storeFile().toString(), reason);
        restart();
        assertThat(storeFile()).hasContent(content);
    }

    @Test
    void theFrozenNotesOfFormat1AreUnderstood() throws IOException {
        stop();
        Files.createDirectories(storeFile().getParent());
        for (String name : List.of("store.json", "backends.json")) {
            try (InputStream sample = getClass().getResourceAsStream("/state-format-1/" + name)) {
                Files.write(storeFile().resolveSibling(name), sample.readAllBytes());
            }
        }
        start();

        assertThat(gate.state())
                .isEqualTo(new StoreState.Rebuilding(
                        new StoreState.LastWrite(Position.parse("5f0c9a7e41d2b368.9b1e44c0:300"), true),
                        "text",
                        Position.NONE));
        attach("xml", one);
        attach("text", two);
        assertThat(status("xml").state()).isEqualTo(State.UNUSED);
        assertThat(followers.copy("text").refused()).isEqualTo(2);
    }
}
