package io.fanstore.e2e;

import static java.util.function.Function.identity;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.BackendStatus.State;
import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.api.Storage;
import io.fanstore.api.StoredRecord;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import net.sf.saxon.s9api.SaxonApiException;

/** What must hold after each event of a history. */
record HistoryChecks(
        Site site, FaultyBackend faulty, History history, HistoryClients clients, Tally tally, CopyReader copies) {
    /** Reads a copy as another program would. */
    interface CopyReader {
        Map<RecordId, Document> read(String backend) throws IOException, SaxonApiException;
    }

    /** The clients must be paused. */
    void run() throws IOException, SaxonApiException {
        assertThat(faulty.overlaps())
                .as("calls to a back end that was in a call")
                .isEmpty();

        Storage storage = site.storage();
        Map<RecordId, StoredRecord> records = storage.collections().keySet().stream()
                .flatMap(collection -> storage.scan(collection, ""))
                .collect(toMap(StoredRecord::id, identity()));
        history.check(records, storage.position().sequence());

        Map<RecordId, Document> journal =
                records.values().stream().collect(toMap(StoredRecord::id, StoredRecord::document));
        assertThat(differences(clients.feedTotal(), journal))
                .as("the feed, added up")
                .isEmpty();

        for (BackendStatus backend : storage.backends()) {
            // A copy is read as soon as it claims to be in sync, so that a claim which comes too early is caught.
            State state = Site.soon().until(() -> stateOrHurry(backend.name()), now -> now != State.CATCHING_UP);
            if (state == State.IN_SYNC) {
                assertThat(differences(copies.read(backend.name()), journal))
                        .as("%s, which is in sync", backend.name())
                        .isEmpty();
                tally.add(Tally.Outcome.COPY_IN_SYNC_COMPARED);
            }
        }
    }

    private State stateOrHurry(String backend) {
        State state = site.backend(backend).orElseThrow().state();
        if (state == State.CATCHING_UP) {
            site.run("sync", "--timeout", "0");
        }
        return state;
    }

    static Map<RecordId, Document> filesOf(Path home, String backend) throws IOException, SaxonApiException {
        var records = new HashMap<RecordId, Document>();
        for (String collection : List.of(HistoryClients.BUSY, HistoryClients.QUIET, HistoryOperator.IMPORTED)) {
            Path folder = home.resolve("data").resolve(backend).resolve(collection);
            if (Files.exists(folder)) {
                (backend.equals("xml") ? OutsideReader.xml(home, collection) : OutsideReader.lines(folder))
                        .forEach((key, document) -> records.put(new RecordId(collection, key), document));
            }
        }
        return records;
    }

    private static List<String> differences(Map<RecordId, Document> other, Map<RecordId, Document> journal) {
        return Stream.concat(other.keySet().stream(), journal.keySet().stream())
                .distinct()
                .filter(id -> !Objects.equals(other.get(id), journal.get(id)))
                .map(id -> "%s is %s, and in the journal %s".formatted(id, other.get(id), journal.get(id)))
                .limit(5)
                .toList();
    }
}
