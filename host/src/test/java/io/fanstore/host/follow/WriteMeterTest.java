package io.fanstore.host.follow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.api.backend.Connection;
import io.fanstore.host.fixture.MemoryConnection;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WriteMeterTest {

    private static final List<Change> CHANGES = List.of(
            new Change.Put(new RecordId("c", "key"), Document.parse("{\"n\":1}")),
            new Change.Delete(new RecordId("c", "other")));

    private final WriteTally tally = new WriteTally(System.nanoTime());

    @Test
    void aBackEndsOwnCountIsTakenEvenForAWriteThatFails() {
        var count = new AtomicLong(500);
        var meter = new WriteMeter(
                new MemoryConnection() {
                    @Override
                    public OptionalLong totalBytesWritten() {
                        return OptionalLong.of(count.get());
                    }
                },
                tally);

        assertThatThrownBy(() -> meter.measure(CHANGES, () -> {
                    count.addAndGet(3);
                    throw new IOException("full");
                }))
                .hasMessage("full");
        assertThat(tally.total()).isEqualTo(3);
    }

    @Test
    void aBackEndThatDoesNotKnowTheQuestionIsTakenToWriteItsKeysAndDocuments() throws IOException {
        var proxy = (Connection) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Connection.class}, (self, method, arguments) -> null);

        new WriteMeter(proxy, tally).measure(CHANGES, () -> {});

        assertThat(tally.total()).isEqualTo(15);
    }

    @Test
    void whatItsThreadWritesCountsWhereTheSystemSays(@TempDir Path folder) throws IOException {
        assumeTrue(Files.isReadable(Path.of("/proc/thread-self/io")));

        new WriteMeter(new MemoryConnection(), tally)
                .measure(CHANGES, () -> Files.write(folder.resolve("copy"), new byte[70_000]));

        assertThat(tally.total()).isEqualTo(70_000);
    }

    @Test
    void theRateIsThatOfTheLastFiveMinutes() {
        var fromZero = new WriteTally(0);

        fromZero.add(3_000, seconds(1));
        assertThat(fromZero.perSecond(seconds(9))).isEqualTo(300);
        fromZero.add(6_000, seconds(200));
        assertThat(fromZero.perSecond(seconds(299))).isEqualTo(30);
        assertThat(fromZero.perSecond(seconds(300))).isEqualTo(20);
        assertThat(fromZero.perSecond(seconds(86_400))).isZero();
        assertThat(fromZero.total()).isEqualTo(9_000);
    }

    private static long seconds(int seconds) {
        return Duration.ofSeconds(seconds).toNanos();
    }
}
