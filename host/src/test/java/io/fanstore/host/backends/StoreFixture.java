package io.fanstore.host.backends;

import static org.awaitility.Awaitility.await;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Batch;
import io.fanstore.api.Commit;
import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.api.StoredRecord;
import io.fanstore.api.backend.Connection;
import io.fanstore.host.journal.sqlite.SqliteJournal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A store on a real journal, with short time limits, to which tests attach back ends. */
abstract class StoreFixture {

    static final Duration LONG = Duration.ofSeconds(30);
    static final Duration SHORT = Duration.ofMillis(100);
    static final Limits LIMITS = new Limits(
            Duration.ofMillis(100),
            Duration.ofMillis(1),
            Duration.ofSeconds(2),
            LONG,
            Duration.ofMillis(500),
            Duration.ofMillis(5),
            10,
            1_000);

    private static final Logger QUIET = Logger.getLogger("quiet");

    @TempDir
    Path home;

    SqliteJournal journal;
    Backends backends;
    LocalStorage storage;
    CopyTools tools;
    final MemoryConnection one = new MemoryConnection();
    final MemoryConnection two = new MemoryConnection();
    private final Map<String, Backend> attached = new HashMap<>();

    @BeforeEach
    void start() {
        QUIET.setUseParentHandlers(false);
        journal = new SqliteJournal(home.resolve("journal"));
        backends = new Backends(journal, LIMITS, System.getLogger(QUIET.getName()));
        storage = new LocalStorage(backends, home.resolve("data"));
        tools = new CopyTools(backends, home.resolve("aside"));
    }

    @AfterEach
    void stop() {
        backends.close();
        journal.close();
    }

    void restart() {
        stop();
        start();
    }

    Path journalFile() {
        return home.resolve("journal/journal.db");
    }

    /** Restarts, as do the next two, with no back end attached. */
    void loseJournal() throws IOException {
        stop();
        Files.delete(journalFile());
        start();
    }

    byte[] backUpJournal() throws IOException {
        stop();
        byte[] backup = Files.readAllBytes(journalFile());
        start();
        return backup;
    }

    void putBackJournal(byte[] backup) throws IOException {
        stop();
        Files.write(journalFile(), backup);
        start();
    }

    Backend attach(String name, Connection connection, String... collections) {
        var backend = new Backend(
                name,
                "memory",
                List.of(),
                List.of(collections),
                home.resolve("data").resolve(name),
                connection);
        attached.put(name, backend);
        backends.attach(backend);
        return backend;
    }

    void detach(String name) {
        backends.detach(attached.get(name));
    }

    Commit put(String key, int n) {
        return storage.put("c", key, document(n));
    }

    void putMany(int count) {
        var batch = new Batch();
        IntStream.range(0, count).forEach(n -> batch.put("c", "key-" + n, document(n)));
        storage.write(batch);
    }

    void fillTwoCopies() {
        attach("one", one);
        attach("two", two);
        putMany(300);
        storage.sync(LONG);
    }

    BackendStatus status(String name) {
        return storage.backends().stream()
                .filter(status -> status.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    BackendStatus awaitState(String name, BackendStatus.State state) {
        return await().pollInterval(Duration.ofMillis(5))
                .atMost(LONG)
                .until(() -> status(name), status -> status.state() == state);
    }

    Map<RecordId, Document> inJournal() {
        return storage.collections().keySet().stream()
                .flatMap(collection -> storage.scan(collection, ""))
                .collect(Collectors.toMap(StoredRecord::id, StoredRecord::document));
    }

    static RecordId id(String key) {
        return new RecordId("c", key);
    }

    static Document document(int n) {
        return Document.of(Map.of("n", n));
    }
}
