package io.fanstore.http;

import io.fanstore.api.Position;
import io.fanstore.api.Storage;
import java.util.List;
import java.util.Map;

/**
 * The collections and their sizes, for a page that asks every second. Counting reads a whole index, so it is done only
 * after a write, and for at most a twentieth of the time.
 */
final class CollectionCounts {
    private static final int REST_FACTOR = 20;

    private final Storage storage;
    private List<Map<String, Object>> collections = List.of();
    private Position countedAt = Position.NONE;
    private long restUntil = System.nanoTime();

    CollectionCounts(Storage storage) {
        this.storage = storage;
    }

    synchronized List<Map<String, Object>> recent() {
        Position position = storage.position();
        long start = System.nanoTime();
        if (!position.equals(countedAt) && start - restUntil >= 0) {
            collections = ListingRoutes.collections(storage, Grant.EVERYTHING);
            countedAt = position;
            restUntil = start + REST_FACTOR * (System.nanoTime() - start);
        }
        return collections;
    }
}
