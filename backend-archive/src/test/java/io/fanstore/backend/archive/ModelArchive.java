package io.fanstore.backend.archive;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.api.backend.Entry;
import io.fanstore.api.backend.Moment;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** An archive with tiny segments and a clock of its own, beside plain maps of each state that it was told to keep. */
final class ModelArchive {
    static final Duration KEEP = Duration.ofSeconds(100);

    final MemoryBucket bucket = new MemoryBucket();
    final NavigableMap<Instant, Map<RecordId, Document>> kept = new TreeMap<>();
    final NavigableMap<RecordId, Document> present = new TreeMap<>();
    Instant now = Instant.parse("2030-01-01T00:00:00Z");
    ArchiveCopy copy;

    private final Tuning tuning;
    private final Duration keep;
    private long sequence;
    private boolean hasUnkeptChanges;

    ModelArchive(Tuning tuning, Duration keep) {
        this.tuning = tuning;
        this.keep = keep;
        restart();
    }

    void restart() {
        bucket.stepsLeft = Long.MAX_VALUE;
        copy = new ArchiveCopy(() -> new Archive(bucket, keep, tuning, () -> now), Optional.empty());
    }

    /** Sends a page a second later. After a kill it learns from the position, as the host does, whether the page arrived. */
    void send(Collection<Change> changes, boolean isKept) throws IOException {
        now = now.plusSeconds(1);
        List<Change> page =
                changes.stream().sorted(Comparator.comparing(Change::id)).toList();
        var position = new Position("s", ++sequence);
        try {
            if (isKept) {
                copy.applyAndKeep(page, position);
            } else {
                copy.apply(page, position);
            }
        } catch (MemoryBucket.Killed killed) {
            restart();
            if (!copy.position().equals(position)) {
                return;
            }
        }
        for (Change change : page) {
            present.compute(change.id(), (id, old) -> change instanceof Change.Put put ? put.document() : null);
        }
        hasUnkeptChanges |= !page.isEmpty();
        if (isKept && (hasUnkeptChanges || kept.isEmpty())) {
            kept.put(now, Map.copyOf(present));
            hasUnkeptChanges = false;
        }
    }

    void sendRandom(Random random, boolean isKept) throws IOException {
        var page = new HashMap<RecordId, Change>();
        int from = random.nextInt(200);
        int width = random.nextBoolean() ? 200 : 5;
        for (int i = random.nextInt(10) == 0 ? 120 : random.nextInt(8); i > 0; i--) {
            int n = (from + random.nextInt(width)) % 200;
            var id = new RecordId(n < 3 ? "a" : n < 150 ? "a-b" : "c", "k\\\"\u00e9/" + n);
            page.put(
                    id,
                    random.nextInt(4) == 0
                            ? new Change.Delete(id)
                            : new Change.Put(id, Document.of(Map.of("n", random.nextInt()))));
        }
        send(page.values(), isKept);
    }

    /** Does what the host does for a repair. */
    void repair() throws IOException {
        copy.salvage(new Position("s", 0));
        Map<RecordId, Document> wanted = Map.copyOf(present);
        var page = new HashMap<RecordId, Change>();
        read(null).keySet().forEach(id -> page.put(id, new Change.Delete(id)));
        wanted.forEach((id, document) -> page.put(id, new Change.Put(id, document)));
        send(page.values(), true);
    }

    /** Returns the records at a time, or with null the present ones. */
    Map<RecordId, Document> read(Instant time) throws IOException {
        var records = new HashMap<RecordId, Document>();
        for (String collection : time == null ? copy.collections() : copy.collectionsAt(time)) {
            String from = "";
            while (true) {
                List<Entry> page =
                        time == null ? copy.scan(collection, from, 40) : copy.scanAt(time, collection, from, 40);
                if (page.isEmpty()) {
                    break;
                }
                page.forEach(entry -> records.put(new RecordId(collection, entry.key()), entry.document()));
                from = page.get(page.size() - 1).key() + " ";
            }
            assertThat(from).as("a key in " + collection).isNotEmpty();
        }
        return records;
    }

    List<Instant> history() throws IOException {
        var times = new ArrayList<Instant>();
        for (List<Moment> page = copy.history(Instant.EPOCH);
                !page.isEmpty();
                page = copy.history(times.get(times.size() - 1).plusNanos(1))) {
            page.forEach(moment -> times.add(moment.time()));
        }
        return times;
    }

    List<String> damages() throws IOException {
        var found = new ArrayList<String>();
        for (Optional<String> next = Optional.of(""); next.isPresent(); ) {
            try {
                next = copy.checkPast(next.get());
            } catch (DamagedCopyException damage) {
                found.add(damage.getMessage());
                next = damage.resumeKey();
            }
        }
        return found;
    }

    void assertEveryListedTimeIsRight() throws IOException {
        for (Instant time : history()) {
            assertThat(copy.momentAt(time.plusMillis(999)).time()).isEqualTo(time);
            assertThat(read(time)).as("the records at %s", time).isEqualTo(kept.get(time));
        }
        assertThat(read(null)).isEqualTo(present);
        assertThat(damages()).isEmpty();
    }

    Manifest manifest() throws IOException {
        return ArchiveJson.readManifest(bucket.files.get(Bucket.MANIFEST), "");
    }

    Set<String> neededFiles() throws IOException {
        var names = new TreeSet<String>();
        manifest().ownFiles().forEach(file -> names.add(file.name()));
        for (ClosedGeneration closed : manifest().earlier()) {
            names.add(closed.index().name());
            closed.read(bucket).files().forEach(file -> names.add(file.name()));
        }
        return names;
    }
}
