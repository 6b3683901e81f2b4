package io.fanstore.e2e;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Batch;
import io.fanstore.api.Document;
import io.fanstore.api.StoredRecord;
import io.fanstore.e2e.Installation.Result;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A home whose host is not yet started, with a faulty back end at hand. Its records are in the collection {@code c}. */
abstract class RecoveryFixture {
    @TempDir
    Path folder;

    Site site;
    Path home;
    FaultyBackend faulty;

    private final ExecutorService threads = Executors.newCachedThreadPool();

    @BeforeEach
    void prepareAHome() throws IOException {
        site = new Site(folder);
        home = site.home();
        faulty = new FaultyBackend(site);
    }

    @AfterEach
    void stopEverything() throws IOException, InterruptedException {
        faulty.close();
        threads.shutdownNow();
        site.close();
        assertThat(threads.awaitTermination(Installation.PATIENCE.toSeconds(), TimeUnit.SECONDS))
                .isTrue();
    }

    /** Starts a host on which the faulty back end is the only one. */
    void startWithFaulty(FaultyBackend.Settings settings) throws IOException, InterruptedException {
        faulty.drop(settings);
        site.start().ok("sync");
    }

    static Document document(Object value) {
        return Document.of(Map.of("v", value));
    }

    /** Stores the records {@code k0}, {@code k1} and so on in one batch, and returns all that the store then has. */
    Map<String, Document> fill(int records) {
        var batch = new Batch();
        for (int n = 0; n < records; n++) {
            batch.put("c", "k" + n, document(n));
        }
        site.storage().write(batch);
        return records(site);
    }

    static Map<String, Document> records(Site site) {
        return site.storage().scan("c", "").collect(toMap(StoredRecord::key, StoredRecord::document));
    }

    Map<String, Document> faultyCopy() throws IOException {
        return OutsideReader.lines(home.resolve("data/faulty/c"));
    }

    BackendStatus status(String backend) {
        return site.backend(backend).orElseThrow();
    }

    <T> Future<T> begin(Callable<T> work) {
        return threads.submit(work);
    }

    Future<Result> begin(String... command) {
        return begin(() -> site.run(command));
    }

    static <T> T end(Future<T> work) throws ExecutionException, InterruptedException, TimeoutException {
        return work.get(Installation.PATIENCE.toSeconds(), TimeUnit.SECONDS);
    }

    static Result exited(int status, Result result) {
        assertThat(result.status()).as(result::toString).isEqualTo(status);
        return result;
    }
}
