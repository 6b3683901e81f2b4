package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.Document;
import io.fanstore.api.Storage;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;

/** Writes new records without pause until it is told to finish. A write that fails, fails the test. */
final class SteadyWriter implements AutoCloseable {

    private final String collection;
    private final AtomicInteger written = new AtomicInteger();
    private final FutureTask<Void> task;
    private volatile boolean finishing;

    SteadyWriter(Storage storage, String collection) {
        this.collection = collection;
        task = new FutureTask<>(
                () -> {
                    while (!finishing) {
                        storage.put(collection, "k" + written.get(), Document.of(Map.of("n", written.get())));
                        written.incrementAndGet();
                    }
                },
                null);
        new Thread(task, "steady-writer").start();
        Site.soon().until(() -> written.get() > 0);
    }

    /** Stops writing, and checks that a back end has every record whose write returned. */
    void assertAllReach(Site site, String backend) throws ExecutionException, InterruptedException {
        close();
        site.ok("sync");
        assertThat(site.ok("export", collection, "--from", backend).lines().count())
                .isEqualTo(written.get());
        site.ok("verify", backend);
    }

    @Override
    public void close() throws ExecutionException, InterruptedException {
        finishing = true;
        task.get();
    }
}
