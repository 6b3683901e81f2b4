package io.fanstore.e2e.disk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Batch;
import io.fanstore.api.Condition;
import io.fanstore.api.ConditionFailedException;
import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.api.StoredRecord;
import io.fanstore.backend.files.FileConnection;
import io.fanstore.backend.files.Format;
import io.fanstore.backend.files.volume.Contents;
import io.fanstore.backend.files.volume.Volume;
import io.fanstore.backend.files.volume.VolumeProvider;
import io.fanstore.backend.text.TextFormat;
import io.fanstore.backend.xml.XmlFormat;
import io.fanstore.host.follow.Backend;
import io.fanstore.host.follow.Followers;
import io.fanstore.host.follow.Limits;
import io.fanstore.host.home.Home;
import io.fanstore.host.journal.sqlite.SqliteJournal;
import io.fanstore.host.store.LocalStorage;
import io.fanstore.host.store.StoreGate;
import io.fanstore.testkit.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Does random things to a real journal and two file back ends on failing disks, and holds them to a plain map. The seed
 * fixes what is done, though not how the followers' threads interleave with it.
 *
 * <p>{@code -Dmodel.seeds=N} runs more seeds.
 */
class ModelTest {

    private static final int STEPS = 400;
    private static final Duration PATIENCE = Duration.ofSeconds(60);
    private static final Limits LIMITS = new Limits(
            Duration.ofMillis(50), Duration.ofMillis(1), PATIENCE, PATIENCE, PATIENCE, Duration.ofMillis(1), 5, 60);
    private static final Logger QUIET = Logger.getLogger("quiet");

    @TempDir
    Path folder;

    private final Map<RecordId, Document> model = new TreeMap<>();
    private final List<Copy> copies = List.of(new Copy("txt", new TextFormat()), new Copy("xml", new XmlFormat()));
    private Random random;
    private Path journalFolder;
    private SqliteJournal journal;
    private StoreGate gate;
    private Followers followers;
    private LocalStorage storage;

    static LongStream seeds() {
        return LongStream.rangeClosed(1, Long.getLong("model.seeds", 4));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void noWriteIsLostAndEveryCopyEndsUpEqualToTheJournal(long seed) throws IOException {
        QUIET.setUseParentHandlers(false);
        random = new Random(seed);
        journalFolder = folder.resolve("journal");
        start();
        try {
            for (int step = 0; step < STEPS; step++) {
                act(copies.get(random.nextInt(copies.size())));
            }
            check();
        } finally {
            stop();
        }
    }

    private void act(Copy copy) throws IOException {
        switch (random.nextInt(24)) {
            case 0 -> copy.remove();
            case 1, 2 -> copy.add();
            case 3 -> copy.volume.failAfter(random.nextInt(30), 1 + random.nextInt(20));
            case 4 -> storage.unuse(copy.name);
            case 5, 6 -> storage.use(copy.name);
            case 7 -> copy.backUpOrGoBack();
            case 8 -> restart();
            case 9 -> cutPower();
            case 10 -> check();
            case 11 -> write(10, false);
            case 12, 13, 14, 15 -> write(1 + random.nextInt(40), true);
            default -> write(1, true);
        }
    }

    private void write(int changes, boolean conditionHolds) {
        var batch = new Batch();
        var next = new TreeMap<>(model);
        for (int i = 0; i < changes; i++) {
            RecordId id = random.nextInt(4) == 0
                    ? new RecordId("tiny", "k" + random.nextInt(2))
                    : new RecordId("big", "k" + random.nextInt(150));
            boolean truthful = conditionHolds || i < changes - 1;
            Condition condition = next.containsKey(id) == truthful ? Condition.PRESENT : Condition.ABSENT;
            if (random.nextInt(3) == 0) {
                batch.delete(id.collection(), id.key(), condition);
                next.remove(id);
            } else {
                String padding = "x".repeat(random.nextInt(12) == 0 ? 90_000 : 0);
                next.put(
                        id, Document.of(new TreeMap<>(Map.of("padding", padding, "sample", Samples.document(random)))));
                batch.put(id.collection(), id.key(), next.get(id), condition);
            }
        }
        if (conditionHolds) {
            storage.write(batch);
            model.clear();
            model.putAll(next);
        } else {
            assertThatThrownBy(() -> storage.write(batch)).isInstanceOf(ConditionFailedException.class);
        }
    }

    /** What sync has promised must be there after a power cut, with no help from the journal. */
    private void check() throws IOException {
        for (Copy copy : copies) {
            copy.add();
            storage.use(copy.name);
            copy.volume.heal();
        }
        storage.sync(PATIENCE);
        assertHolds(
                "the journal",
                storage.collections().keySet().stream()
                        .flatMap(collection -> storage.scan(collection, ""))
                        .collect(Collectors.toMap(StoredRecord::id, StoredRecord::document)));
        for (Copy copy : copies) {
            copy.remove();
            copy.volume.cutPower(random);
            try (FileConnection alone = copy.open()) {
                assertHolds(copy.name, Contents.of(alone));
            }
            copy.add();
        }
    }

    private void assertHolds(String who, Map<RecordId, Document> records) {
        assertThat(records.keySet()).as(who).containsExactlyInAnyOrderElementsOf(model.keySet());
        assertThat(model.keySet())
                .as("records that differ in " + who)
                .allMatch(id -> model.get(id).equals(records.get(id)));
    }

    /** The disks die in mid-write, and the journal is taken as it lies, without being closed. */
    private void cutPower() throws IOException {
        copies.forEach(copy -> copy.volume.failAfter(random.nextInt(25), Long.MAX_VALUE));
        write(20, true);
        storage.settle(PATIENCE);
        followers.close();
        Path survivor = Files.createTempDirectory(folder, "journal");
        for (String file : List.of("journal.db", "journal.db-wal")) {
            Files.copy(journalFolder.resolve(file), survivor.resolve(file));
        }
        stop();
        copies.forEach(copy -> copy.volume.cutPower(random));
        journalFolder = survivor;
        start();
    }

    private void restart() throws IOException {
        stop();
        start();
    }

    private void start() {
        journal = new SqliteJournal(journalFolder);
        var home = new Home(folder);
        System.Logger log = System.getLogger(QUIET.getName());
        gate = new StoreGate(journal, home, log);
        followers = new Followers(journal, gate, home, LIMITS, log);
        storage = new LocalStorage(journal, gate, followers, followers, home);
        copies.forEach(Copy::add);
    }

    private void stop() throws IOException {
        for (Copy copy : copies) {
            copy.remove();
        }
        followers.close();
        gate.close();
        journal.close();
    }

    private final class Copy {
        final String name;
        final Format format;
        final Volume volume = new Volume();
        final Path root = new VolumeProvider(volume).path("/copy");
        Backend attached;
        Volume.Node backup;

        Copy(String name, Format format) {
            this.name = name;
            this.format = format;
        }

        FileConnection open() {
            return new FileConnection(format, name, root);
        }

        void add() {
            if (attached == null) {
                attached = new Backend(name, name, List.of(), List.of(), folder, open());
                followers.attach(attached);
            }
        }

        void remove() throws IOException {
            if (attached != null) {
                followers.detach(attached);
                ((FileConnection) attached.connection()).close();
                attached = null;
            }
        }

        /** Swaps the copy with an earlier one, which at first is none at all. */
        void backUpOrGoBack() throws IOException {
            remove();
            Volume.Node present = volume.root.names.get("copy");
            volume.set(new Volume.Slot(volume.root, "copy"), backup);
            volume.sync(volume.root);
            backup = present == null ? null : volume.copyOf(present);
        }
    }
}
