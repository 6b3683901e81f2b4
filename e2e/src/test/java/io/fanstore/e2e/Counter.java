package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/** Clients that add to one counter by conditional writes over HTTP, through whichever hosts are running. */
final class Counter implements AutoCloseable {
    private static final String PATH = "/v1/collections/counters/records/one";

    private final HostProcesses hosts;
    private final List<FutureTask<Void>> clients = new ArrayList<>();
    private final Set<Long> acknowledged = ConcurrentHashMap.newKeySet();
    private final AtomicLong unknown = new AtomicLong();
    private volatile boolean finishing;

    Counter(HostProcesses hosts) {
        this.hosts = hosts;
        assertThat(hosts.all().get(0).send("PUT", PATH, "{\"n\":0}").status()).isBetween(200, 204);
        for (int i = 0; i < 3; i++) {
            int client = i;
            var task = new FutureTask<Void>(() -> run(client), null);
            clients.add(task);
            new Thread(task, "counter-client").start();
        }
    }

    /** Waits until some more additions have been acknowledged. */
    void letCount() {
        int enough = acknowledged.size() + 30;
        Site.soon()
                .until(() -> acknowledged.size() >= enough || clients.stream().anyMatch(FutureTask::isDone));
    }

    /** Returns how many additions got no answer, or the answer that their outcome is unknown. */
    long unknown() {
        return unknown.get();
    }

    /** Stops the clients, and checks that the counter has every addition once. */
    void assertNoUpdateIsLostOrMadeTwice() throws ExecutionException, InterruptedException {
        close();
        for (HttpHost host : hosts.all()) {
            assertThat((Long) host.get(PATH).json().get("n"))
                    .isBetween((long) acknowledged.size(), acknowledged.size() + unknown.get());
        }
    }

    @Override
    public void close() throws ExecutionException, InterruptedException {
        finishing = true;
        for (FutureTask<Void> client : clients) {
            client.get();
        }
    }

    private void run(int client) {
        while (!finishing) {
            List<HttpHost> running = hosts.all();
            try {
                addOne(running.get(client % running.size()));
            } catch (CompletionException hostWasKilled) {
                // Its read failed, and nothing was written.
            }
            // Flat out, the clients would take the processors from the hosts that are starting, and from other tests.
            LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(40_000_000));
        }
    }

    private void addOne(HttpHost host) {
        HttpHost.Answer read = host.get(PATH);
        if (read.status() == 503) {
            return;
        }
        assertThat(read.status()).as(read.body()).isEqualTo(200);
        long next = (Long) read.json().get("n") + 1;
        try {
            HttpHost.Answer write = host.send("PUT", PATH, "{\"n\":" + next + "}", "If-Match", read.header("ETag"));
            if (write.status() / 100 == 2) {
                assertThat(acknowledged.add(next))
                        .as("%d is reached once", next)
                        .isTrue();
            } else if (write.status() == 500 && "unknown".equals(write.json().get("outcome"))) {
                unknown.incrementAndGet();
            } else {
                assertThat(write.status()).as(write.body()).isIn(412, 503);
            }
        } catch (CompletionException hostWasKilled) {
            unknown.incrementAndGet();
        }
    }
}
