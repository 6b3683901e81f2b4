package io.fanstore.host.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.fanstore.api.Batch;
import io.fanstore.api.Document;
import io.fanstore.api.Filter;
import io.fanstore.api.Query;
import io.fanstore.api.QueryPage;
import io.fanstore.api.StoredRecord;
import io.fanstore.api.admin.Finding;
import io.fanstore.host.copies.Restore;
import io.fanstore.host.fixture.MemoryConnection;
import io.fanstore.host.fixture.StoreFixture;
import io.fanstore.host.home.Home;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class IndexTest extends StoreFixture {
    private static final Map<String, List<String>> SETTINGS = Map.of("c", List.of("a", "b.x", "n"));
    private static final String LONG_TEXT = "\"" + "y".repeat(Values.KEPT_BYTES);
    private static final List<String> SCALARS = List.of(
            "1",
            "1.0",
            "\"1\"",
            "2",
            "-3e2",
            "true",
            "null",
            "\"\"",
            "\"é\\n\"",
            "\"x'; --\"",
            LONG_TEXT + "\"",
            LONG_TEXT + "a\"",
            LONG_TEXT + "b\"");

    private interface Mishap {
        void happen() throws IOException;
    }

    private Random random = new Random(0);

    /** For a longer run, give {@code -Dquery.seeds=100}. */
    static LongStream seeds() {
        return LongStream.rangeClosed(1, Long.getLong("query.seeds", 1));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void indexedAnswersEqualThoseOfAScanWhateverHappens(long seed) throws Exception {
        random = new Random(seed);
        write(1_500);
        byte[] oldJournal = backUpJournal();
        for (int event = 0; event < 8; event++) {
            switch (event) {
                case 1 -> restart();
                case 2 -> deleteIndexFiles();
                case 3 -> restoreAfterWrites();
                case 4 -> putBackJournal(oldJournal);
                case 5 -> damageWhileStopped();
                case 6 -> purgeWhileStopped();
                case 7 -> rebuildLostJournal();
                default -> write(100);
            }
            storage.indexes().configure(SETTINGS);
            compareWithScans(3);
            awaitReady();
            write(20);
            compareWithScans(20);
        }
    }

    @Test
    void aLookupAfterARestartReadsNoRecordButItsOwn() throws Exception {
        putMany(300);
        storage.indexes().configure(SETTINGS);
        awaitReady();
        restart();
        put("new", 7);
        storage.indexes().configure(SETTINGS);

        // The finder checks that the store is open once at the start, and before each read of the journal.
        var checks = new AtomicInteger();
        var finder = new Finder(journal, checks::incrementAndGet, storage.indexes(), new Home(home));

        assertThat(finder.find("c", Query.where(Filter.eq("n", 7))).map(StoredRecord::key))
                .containsExactly("key-7", "new");
        assertThat(checks).hasValue(3);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aSortedStreamGivesEachRecordOnceWhileTheyMoveAhead(boolean loseIndex) throws Exception {
        putMany(100);
        storage.indexes().configure(SETTINGS);
        awaitReady();

        var keys = new ArrayList<String>();
        Iterator<StoredRecord> found =
                storage.find("c", Query.all().sortBy("n")).iterator();
        while (found.hasNext()) {
            keys.add(found.next().key());
            put(keys.get(keys.size() - 1), 1_000 + keys.size());
            assertThat(storage.count("c", Query.where(Filter.eq("n", 1_000 + keys.size()))))
                    .isOne();
            if (loseIndex && keys.size() == 10) {
                deleteIndexFiles();
            }
        }

        assertThat(keys).hasSize(100).doesNotHaveDuplicates();
    }

    @Test
    void aSortWithALimitGoesOnIfItsFirstRecordsAreDeletedMeanwhile() {
        putMany(500);
        Iterator<StoredRecord> found =
                storage.find("c", Query.all().sortBy("n").limit(2)).iterator();
        assertThat(found.next().key()).isEqualTo("key-0");
        var batch = new Batch();
        IntStream.range(0, 400).forEach(n -> batch.delete("c", "key-" + n));
        storage.write(batch);

        assertThat(found.next().key()).isEqualTo("key-400");
    }

    @Test
    void anIndexThatCannotBeWrittenSaysSoAndQueriesScan() throws Exception {
        putMany(10);
        Files.writeString(Files.createDirectories(home.resolve("cache")).resolve("index"), "not a folder");
        storage.indexes().configure(SETTINGS);

        await().until(() -> storage.indexes().statuses().get(0).reason().contains("check the disk"));
        assertThat(storage.find("c", Filter.eq("n", 3))).hasSize(1);
    }

    private void awaitReady() throws InterruptedException {
        assertThat(storage.indexes().awaitBuilt(LONG)).isTrue();
        assertThat(storage.indexes().statuses()).allMatch(index -> index.state() == IndexStatus.State.READY);
    }

    private Path indexFile() {
        return home.resolve("cache/index/index-c.db");
    }

    private void deleteIndexFiles() throws IOException {
        IndexFile.delete(indexFile());
    }

    /** Changes keys and leaves the file's structure whole, which SQLite would not notice. */
    private void damageWhileStopped() throws IOException {
        stop();
        byte[] bytes = Files.readAllBytes(indexFile());
        for (int at = 0; at < bytes.length - 1; at++) {
            if (bytes[at] == 'k' && bytes[at + 1] == '1') {
                bytes[at + 1] = '2';
            }
        }
        Files.write(indexFile(), bytes);
        start();
    }

    private void purgeWhileStopped() {
        restart();
        write(200);
        journal.purge(journal.headHint());
    }

    private void restoreAfterWrites() throws Exception {
        restoreFromACopy(() -> write(50));
    }

    private void rebuildLostJournal() throws Exception {
        restoreFromACopy(() -> {
            loseJournal();
            storage.indexes().configure(SETTINGS);
        });
    }

    private void restoreFromACopy(Mishap mishap) throws Exception {
        var copy = new MemoryConnection();
        String name = "copy" + random.nextInt(1_000_000);
        attach(name, copy);
        storage.unuse(name);
        detach(name);
        mishap.happen();
        attach(name, copy);
        assertThat(copies.restore(
                                name,
                                true,
                                new Restore.Listener() {
                                    @Override
                                    public void differs(Finding finding) {}

                                    @Override
                                    public void lost(String what) {}

                                    @Override
                                    public void notice(String message) {}
                                },
                                count -> {})
                        .done())
                .isTrue();
    }

    private void write(int changes) {
        var batch = new Batch();
        for (int change = 0; change < changes; change++) {
            String collection = random.nextInt(20) == 0 ? "other" : "c";
            String key = "k" + random.nextInt(4_000);
            if (random.nextInt(8) == 0) {
                batch.delete(collection, key);
            } else {
                batch.put(
                        collection,
                        key,
                        Document.parse("{\"a\":%s,\"b\":{\"x\":%s},\"n\":%s,\"u\":%s}"
                                .formatted(value(), value(), random.nextInt(300), random.nextInt(40))));
            }
        }
        storage.write(batch);
    }

    private String value() {
        return switch (random.nextInt(8)) {
            case 0 -> "[" + value() + "," + value() + "]";
            case 1 -> "{}";
            default -> pick(SCALARS);
        };
    }

    private Filter filter() {
        String field = pick(List.of("a", "b.x", "n", "n", "u"));
        String operand = field.equals("n") ? Integer.toString(random.nextInt(300)) : pick(SCALARS);
        boolean isText = operand.startsWith("\"");
        List<String> operators = isText
                ? List.of(":=", ":ne:=", ":gt:=", ":gte:=", ":lt:=", ":lte:=", ":prefix:=")
                : List.of("=", "=", ":=", ":ne=", ":gt=", ":gte=", ":lt=", ":lte=");
        return Filter.parse(field + pick(operators) + operand);
    }

    private void compareWithScans(int queries) {
        var layout = new Home(home);
        var scanner =
                new Finder(journal, () -> {}, new Indexes(journal, () -> {}, followers::holdFromHead, layout), layout);
        for (int n = 0; n < queries; n++) {
            Query query = Query.where(Stream.generate(this::filter)
                            .limit(random.nextInt(3))
                            .toList())
                    .keyPrefix(pick(List.of("", "", "k1")));
            query = random.nextBoolean() ? query : query.sortBy(pick(List.of("a", "b.x", "n", "u")));
            query = random.nextBoolean() ? query : query.reversed();
            query = query.limit(pick(List.of(3, 70, 5_000)));

            QueryPage first = storage.findPage("c", query);
            assertThat(first).as("%s", query).isEqualTo(scanner.findPage("c", query));
            if (first.next().isPresent()) {
                Query second = query.after(first.next().get());
                assertThat(storage.findPage("c", second)).as("%s", second).isEqualTo(scanner.findPage("c", second));
            }
        }
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
