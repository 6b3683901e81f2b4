package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/** Clients that each put and delete keys of their own, without pause, until they are told to finish. */
final class HttpLoad {
    private final HttpHost host;
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final List<Future<?>> clients = new ArrayList<>();
    private final Map<String, String> acknowledged = new ConcurrentHashMap<>();
    private final AtomicLong writes = new AtomicLong();
    private final long startedAt = System.nanoTime();
    private volatile boolean finishing;

    HttpLoad(HttpHost host, int count) {
        this.host = host;
        IntStream.range(0, count).forEach(client -> clients.add(threads.submit(() -> write(client))));
        threads.shutdown();
    }

    /** Returns once the time has passed and each client has, on average, written again; or once one has failed. */
    void runFor(Duration time) {
        long enough = writes.get() + clients.size();
        await().pollDelay(time)
                .atMost(time.plus(Installation.PATIENCE))
                .until(() -> writes.get() >= enough || clients.stream().anyMatch(Future::isDone));
    }

    /** Returns the records that the store must now hold, or throws the first error that a client met. */
    Map<String, String> finish() throws InterruptedException, ExecutionException {
        finishing = true;
        for (Future<?> client : clients) {
            client.get();
        }
        System.out.printf(
                "%d clients made %d writes in %.1f s without an error, leaving %d records%n",
                clients.size(), writes.get(), (System.nanoTime() - startedAt) / 1e9, acknowledged.size());
        return acknowledged;
    }

    private void write(int client) {
        var random = new Random(client);
        for (int n = 0; !finishing; n++) {
            String key = random.nextInt(n / 2 + 1) + "-" + client;
            String path = "/v1/collections/load/records/" + key;
            HttpHost.Answer answer;
            int expected;
            if (acknowledged.containsKey(key) && random.nextInt(4) == 0) {
                answer = host.send("DELETE", path, "");
                acknowledged.remove(key);
                expected = 204;
            } else {
                String document = "{\"n\":" + n + ",\"text\":\"" + "x".repeat(180) + "\"}";
                answer = host.send("PUT", path, document);
                expected = acknowledged.put(key, document) == null ? 201 : 200;
            }
            assertThat(answer.status()).as(answer.body()).isEqualTo(expected);
            writes.incrementAndGet();
        }
    }
}
