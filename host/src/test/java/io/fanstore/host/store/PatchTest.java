package io.fanstore.host.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Condition;
import io.fanstore.api.ConditionFailedException;
import io.fanstore.api.Document;
import io.fanstore.api.StoredRecord;
import io.fanstore.host.fixture.StoreFixture;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PatchTest extends StoreFixture {
    @Test
    void sixteenWritersOfDifferentFieldsLoseNone() throws Exception {
        storage.put("c", "k", Document.parse("{}"));
        List<Callable<Object>> writers = IntStream.range(0, 16)
                .mapToObj(writer -> Executors.callable(() -> {
                    for (int n = 1; n <= 10; n++) {
                        storage.patch("c", "k", Document.of(Map.of("f" + writer, n)));
                    }
                }))
                .toList();

        ExecutorService pool = Executors.newFixedThreadPool(16);
        for (Future<Object> writer : pool.invokeAll(writers)) {
            writer.get();
        }
        pool.shutdown();

        assertThat(storage.get("c", "k").orElseThrow().document().toMap().values())
                .hasSize(16)
                .containsOnly(10L);
    }

    @Test
    void aPatchGetsThroughWhileOthersKeepPuttingTheRecord() throws Exception {
        put("k", 0);
        var done = new AtomicBoolean();
        ExecutorService pool = Executors.newCachedThreadPool();
        for (int writer = 0; writer < 8; writer++) {
            pool.execute(() -> {
                while (!done.get()) {
                    put("k", 0);
                }
            });
        }
        try {
            for (int n = 0; n < 10; n++) {
                Future<?> patch = pool.submit(() -> storage.patch("c", "k", document(1)));
                assertThat(patch).succeedsWithin(LONG);
            }
        } finally {
            done.set(true);
            pool.shutdown();
            assertThat(pool.awaitTermination(30, TimeUnit.SECONDS)).isTrue();
        }
    }

    @Test
    void aPatchNeedsItsRecordAndItsVersion() {
        StoredRecord first = storage.insert("c", document(1));
        Condition unchanged = Condition.version(first.version());

        StoredRecord second = storage.patch("c", first.key(), document(2), unchanged);

        assertThatThrownBy(() -> storage.patch("c", first.key(), document(3), unchanged))
                .isInstanceOf(ConditionFailedException.class);
        assertThat(storage.patch("c", "absent", document(1))).isEmpty();
        assertThat(storage.scan("c", "")).containsExactly(second);
    }
}
