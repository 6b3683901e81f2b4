package io.fanstore.host.follow;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.BackendStatus.State;
import io.fanstore.api.Position;
import io.fanstore.host.fixture.MemoryConnection;
import io.fanstore.host.fixture.StoreFixture;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OutsideFolderTest extends StoreFixture {
    private Path directory;

    @BeforeEach
    void fillACopyOnAnotherDisk(@TempDir Path disk) throws IOException {
        directory = Files.createDirectory(disk.resolve("copy"));
        Files.createFile(directory.resolve("records"));
        attachOutside(one);
        storage.await(put("a", 1), LONG);
        restart();
        Files.delete(directory.resolve("records"));
    }

    @Test
    void aCopyWhoseFolderHasGoneIsFailingUntilItReturns() throws IOException {
        attachOutside(two);

        assertThat(awaitState("far", State.FAILING).reason()).contains(directory + " has gone", "repair far");
        assertThat(two.position).isEqualTo(Position.NONE);

        two.becomeLike(one);
        Files.createFile(directory.resolve("records"));
        awaitState("far", State.IN_SYNC);
    }

    @Test
    void repairFillsItAnew() {
        attachOutside(two);
        awaitState("far", State.FAILING);

        copies.repair("far", records -> {});

        assertThat(two.records).isEqualTo(inJournal());
    }

    private void attachOutside(MemoryConnection connection) {
        attach(new Backend("far", "memory", List.of(), List.of(), directory, connection));
    }
}
