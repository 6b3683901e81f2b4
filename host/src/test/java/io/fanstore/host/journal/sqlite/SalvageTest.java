package io.fanstore.host.journal.sqlite;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.Batch;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.host.journal.Gaps;
import io.fanstore.host.journal.JournalRecovery.Draft;
import io.fanstore.host.journal.JournalRecovery.Unreadable;
import io.fanstore.host.journal.KnownBackend;
import io.fanstore.host.journal.Positions;
import io.fanstore.host.journal.Row;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Damages a journal's pages, and holds the draft to what the journal had. {@code -Dsalvage.seeds=N} tries more. */
class SalvageTest extends JournalFixture {

    private static final int PAGE = 4096;
    private static final long GAP_END = 1_800_000_000_000_000L;

    private static byte[] sound;
    private static List<Row> rows;
    private static Position head;
    private static KnownBackend backend;

    /** The numbers of the pages of each table and index, from 0. Those of "overflow" hold the ends of long documents. */
    private static Map<String, List<Integer>> pages;

    @BeforeAll
    static void fill(@TempDir Path folder) throws IOException {
        var random = new Random(1);
        try (var journal = new SqliteJournal(folder)) {
            for (int round = 0; round < 4; round++) {
                var batch = new Batch();
                for (int n = 0; n < 500; n++) {
                    String key = "kéy-" + random.nextInt(2000);
                    String text = "é".repeat(random.nextInt(50) == 0 ? 5000 : 30);
                    if (random.nextInt(10) == 0) {
                        batch.delete("c" + n % 2, key);
                    } else {
                        batch.put("c" + n % 2, key, Document.parse("{\"text\":\"" + text + "\",\"n\":" + n + "}"));
                    }
                }
                journal.write(batch.steps());
                journal.skipTo(round == 1 ? GAP_END : 0);
            }
            rows = journal.changesByAge(0, 5000).rows();
            head = journal.head();
            backend = new KnownBackend("xml", "xml", List.of("tag"), false, head, "");
            journal.backends().save(backend);
            journal.backends()
                    .addRefusals(
                            "xml",
                            rows.stream()
                                    .filter(SalvageTest::isRefused)
                                    .collect(Collectors.toMap(Row::sequence, row -> "no")));
            journal.open().foldKeys();
            pages = journal
                    .database()
                    .read(sql -> sql.list(
                            "SELECT iif(pagetype = 'overflow', pagetype, name), pageno - 1 FROM dbstat",
                            row -> Map.entry(row.getString(1), row.getInt(2))))
                    .stream()
                    .collect(Collectors.groupingBy(
                            Map.Entry::getKey,
                            TreeMap::new,
                            Collectors.mapping(Map.Entry::getValue, Collectors.toList())));
        }
        sound = Files.readAllBytes(folder.resolve("journal.db"));
    }

    /** The first seed damages a page of the index in part, next to the entry of a row that is lost. */
    static IntStream seeds() {
        return IntStream.concat(IntStream.of(396), IntStream.range(0, Integer.getInteger("salvage.seeds", 30)));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void everyRecordIsCarriedOverIntactOrReported(int seed) throws IOException {
        var random = new Random(seed * 7919L);
        byte[] damaged = sound.clone();
        List<String> kinds = new ArrayList<>(pages.keySet());
        kinds.addAll(Collections.nCopies(4, "records"));
        kinds.addAll(Collections.nCopies(3, "keys"));
        for (int n = random.nextInt(6); n >= 0; n--) {
            List<Integer> ofKind = pages.get(kinds.get(random.nextInt(kinds.size())));
            int from = ofKind.get(random.nextInt(ofKind.size())) * PAGE;
            int length = PAGE * (random.nextInt(4) == 0 ? 3 : 1);
            if (random.nextInt(3) == 0) {
                from += 512 * random.nextInt(8);
                length = 512;
            }
            Arrays.fill(damaged, from, Math.min(damaged.length, from + length), (byte) -random.nextInt(2));
        }

        try (Draft draft = salvage(damaged)) {
            List<Unreadable> unreadable = unreadable(draft);
            List<Row> carried = draft.journal().changesByAge(0, 5000).rows();
            assertThat(Set.copyOf(rows).containsAll(carried))
                    .as("no row is made up or altered")
                    .isTrue();
            List<Row> lost = lostBy(draft);
            assertThat(lost).allMatch(row -> unreadable.stream().anyMatch(entry -> covers(entry, row)), "is reported");
            if (!lost.isEmpty()) {
                assertThat(journal.isDamaged()).isTrue();
            }
            draft.replace();
        }
        assertThat(journal.isDamaged()).isFalse();
        put("a");
    }

    @ParameterizedTest
    @CsvSource({"records, 0", "records, -1", "overflow, 0", "overflow, -1"})
    void withASoundIndexTheLostRecordsAreNamedAndAreOnlyThoseOfThePage(String kind, byte filling) throws IOException {
        try (Draft draft = salvage(withPage(pages.get(kind).get(21), filling))) {
            assertThat(journal.isDamaged()).isTrue();
            assertThat(journal.fault()).isPresent();
            assertThat(lostBy(draft)).hasSizeBetween(1, 60);
            assertThat(unreadable(draft))
                    .containsExactlyInAnyOrderElementsOf(lostBy(draft).stream()
                            .map(row -> new Unreadable(
                                    row.sequence(),
                                    row.sequence(),
                                    Optional.of(row.id()),
                                    isRefused(row) ? Set.of("xml") : Set.of()))
                            .toList());
            assertThat(draft.journal().head()).isEqualTo(head);
        }
    }

    @ParameterizedTest
    @CsvSource({"sqlite_schema, 0", "sqlite_schema, -1", "keys, 0", "tombstones, -1"})
    void nothingIsLostWithTheHeaderTheSchemaOrAnIndex(String kind, byte filling) throws IOException {
        byte[] damaged = withPage(pages.get(kind).get(0), filling);
        try (Draft draft = salvage(damaged)) {
            assertThat(journal.isDamaged()).isTrue();
            assertThat(lostBy(draft)).isEmpty();
            assertThat(unreadable(draft)).isEmpty();
            assertThat(draft.journal().head()).isEqualTo(head);
            assertThat(draft.journal().gaps().gaps()).containsExactly(new Gaps.Gap(1000, GAP_END));
            assertThat(draft.journal().backends().load()).containsExactly(backend);
            assertThat(draft.replace().orElseThrow().resolve("journal.db")).hasBinaryContent(damaged);
        }
    }

    @Test
    void aHeaderThatIsOverwrittenUnderTheHostLosesNothing() throws IOException {
        salvage(sound).close();
        assertThat(journal.isDamaged()).isFalse();
        Files.write(file(), new byte[PAGE], StandardOpenOption.WRITE);

        assertThat(journal.isDamaged()).isTrue();
        try (Draft draft = journal.draftFromWhatIsReadable(count -> {})) {
            assertThat(lostBy(draft)).isEmpty();
        }
    }

    @Test
    void theNumbersOfTheLatestRowsStayUsedWhenTheRowsAreLost() throws IOException {
        List<Integer> records = pages.get("records");
        try (Draft draft = salvage(withPage(records.get(records.size() - 1), (byte) 0))) {
            assertThat(lostBy(draft)).contains(rows.get(rows.size() - 1));
            draft.replace();
        }
        assertThat(journal.head()).isEqualTo(head);
        assertThat(put("a").version()).isEqualTo(head.sequence() + 1);
    }

    @Test
    void aFileThatIsCutOffGivesWhatIsLeftAndHasNoKnownEnd() throws IOException {
        try (Draft draft = salvage(Arrays.copyOf(sound, sound.length / 2))) {
            assertThat(lostBy(draft)).hasSizeLessThan(rows.size() * 3 / 4);
            assertThat(unreadable(draft)).anyMatch(entry -> entry.last() == Long.MAX_VALUE);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"store", "epochs"})
    void withoutItsIdOrHistoryTheDraftIsOfANewStoreThatHasTheRows(String table) throws IOException {
        try (Draft draft = salvage(withPage(pages.get(table).get(0), (byte) -1))) {
            assertThat(lostBy(draft)).isEmpty();
            assertThat(Positions.ofSameStore(head, draft.journal().head())).isFalse();
            assertThat(draft.journal().backends().load()).containsExactly(backend.withPosition(Position.NONE));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"running", "stopped", "killed"})
    void lostRowsWhoseKeysWereNotYetFoldedAreNamedOrAfterAKillGivenAsARange(String host) throws IOException {
        salvage(sound).close();
        var batch = new Batch();
        rows.stream()
                .limit(300)
                .forEach(row -> batch.put(row.id().collection(), row.id().key(), Document.parse("{\"recent\":true}")));
        IntStream.range(0, 300).forEach(n -> batch.put("new", "key-" + n, EMPTY));
        journal.write(batch.steps());
        List<Row> written = journal.changesByAge(0, 5000).rows();
        journal.database().exclusively(sql -> sql.number("PRAGMA wal_checkpoint(TRUNCATE)"));
        byte[] content = Files.readAllBytes(file());
        String text = new String(content, ISO_8859_1);
        for (int inPage : List.of(text.indexOf("{\"recent\":true}"), text.indexOf("newkey-150{}"))) {
            Arrays.fill(content, inPage / PAGE * PAGE, (inPage / PAGE + 1) * PAGE, (byte) 0);
        }
        Files.write(file(), content, StandardOpenOption.WRITE);
        assertThat(journal.isDamaged()).isTrue();
        if (host.equals("stopped")) {
            reopen();
        }
        boolean killed = host.equals("killed");

        try (Draft draft = killed ? salvage(content) : journal.draftFromWhatIsReadable(count -> {})) {
            var lost = new ArrayList<>(written);
            lost.removeAll(Set.copyOf(draft.journal().changesByAge(0, 5000).rows()));
            List<Unreadable> unreadable = unreadable(draft);
            assertThat(lost)
                    .hasSizeBetween(2, 400)
                    .allMatch(row -> unreadable.stream().anyMatch(entry -> covers(entry, row)));
            assertThat(unreadable.stream().anyMatch(entry -> entry.id().isEmpty()))
                    .isEqualTo(killed);
        }
    }

    private Draft salvage(byte[] content) throws IOException {
        journal.close();
        Files.write(file(), content);
        reopen();
        return journal.draftFromWhatIsReadable(count -> {});
    }

    private static byte[] withPage(int page, byte filling) {
        byte[] damaged = sound.clone();
        Arrays.fill(damaged, page * PAGE, (page + 1) * PAGE, filling);
        return damaged;
    }

    private static List<Row> lostBy(Draft draft) {
        Set<Row> carried = Set.copyOf(draft.journal().changesByAge(0, 5000).rows());
        return rows.stream().filter(row -> !carried.contains(row)).toList();
    }

    private static boolean covers(Unreadable entry, Row row) {
        return entry.first() <= row.sequence()
                && row.sequence() <= entry.last()
                && entry.id().map(row.id()::equals).orElse(true);
    }

    private static boolean isRefused(Row row) {
        return row.sequence() % 5 == 0;
    }
}
