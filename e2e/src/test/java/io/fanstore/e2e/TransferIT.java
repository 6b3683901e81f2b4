package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.e2e.Installation.Result;
import io.fanstore.testing.Programs;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Import and export as a user runs them, against one host with a heap of 256 MB. */
class TransferIT {
    private static final Path PEOPLE = Path.of("../examples/people.csv").toAbsolutePath();
    private static final Charset CYRILLIC = Charset.forName("windows-1251");

    @TempDir
    static Path folder;

    private static Installation fanstore;
    private static Installation.Running host;

    @BeforeAll
    static void start() {
        fanstore = new Installation(folder);
        host = fanstore.serve();
        assertThat(fanstore.ok("import", "people", PEOPLE.toString())).isEqualTo("imported 12 records into people\n");
    }

    @AfterAll
    static void stop() {
        fanstore.close();
    }

    @Test
    void anExportFromAnyCopyPipesBackIntoIdenticalRecords() {
        Result piped = fanstore.sh("fanstore export people --from xml --format json | fanstore import twins -");

        assertThat(piped)
                .isEqualTo(new Result(0, "imported 12 records into twins\n", "12 added, 0 replaced, 0 unchanged\n"));
        assertThat(fanstore.ok("export", "twins"))
                .isEqualTo(fanstore.ok("export", "people"))
                .startsWith(
                        "{\"key\":\"ada\",\"document\":{\"id\":\"ada\",\"name\":\"Ada Lovelace\",\"born\":\"1815\"");
    }

    @Test
    void csvIsReadyForASpreadsheet() {
        assertThat(fanstore.ok("export", "people", "--format", "csv", "--delimiter", ";"))
                .startsWith("\uFEFFkey;id;name;born;died;field;known_for\r\nada;ada;Ada Lovelace;1815;")
                .contains("Skłodowska");
    }

    @Test
    void aCollectionThatIsNotThereIsNoEmptyExport() {
        Result result = fanstore.run("export", "poeple");

        assertThat(result.status()).isEqualTo(1);
        assertThat(result.out()).isEmpty();
        assertThat(result.err()).contains("no collection poeple");
    }

    @Test
    void aClosedPipeEndsAnExportQuietly() {
        Result result =
                fanstore.sh("(echo id; seq 30000) | fanstore import many - && fanstore export many | head -n 1");

        assertThat(result.lines()).endsWith("{\"key\":\"1\",\"document\":{\"id\":\"1\"}}");
        assertThat(result.err()).isEqualTo("30000 added, 0 replaced, 0 unchanged\n");
    }

    @Test
    void aFileWithADuplicateKeyWritesNothing() {
        Result result = fanstore.pipe("id,name\nada,Overwritten\n007,A\n\n007,B\n", "import", "people", "-");

        assertThat(result)
                .isEqualTo(
                        new Result(
                                1,
                                "",
                                "nothing was imported from standard input: key 007 is on lines 3 and 5: give --on-duplicate first or last to keep one, a further --key, or --generate-keys\n"));
        assertThat(fanstore.ok("export", "people")).hasLineCount(12).doesNotContain("Overwritten");
    }

    @Test
    void optionsOverruleGuessesAndGuessesAreAnnounced() throws IOException {
        Path file = Files.writeString(folder.resolve("beetles.csv"), "SKU;имя\r\n007;Жук\r\n", CYRILLIC);

        Result guessed = fanstore.run("import", "beetles", "beetles.csv", "--key", "SKU");
        Result told = fanstore.run(
                "import", "beetles", file.toString(), "--key", "SKU", "--encoding", "cp1251", "--delimiter", ";");

        assertThat(guessed.err()).contains("--encoding", "--delimiter");
        assertThat(told.out()).isEqualTo("imported 1 record into beetles\n");
        assertThat(told.err()).doesNotContain("--encoding", "--delimiter").contains("to put them back");
        assertThat(fanstore.ok("get", "beetles", "007")).isEqualTo("{\"SKU\":\"007\",\"имя\":\"Жук\"}\n");
    }

    @Test
    void aDryRunCountsAndBatchesKeepWhatTheyReplaceInOneFile() {
        Result result = fanstore.sh("""
                (echo id,n; seq -f %g,old 5100) | fanstore import stock - 2>/dev/null &&
                (echo id,n; echo 1,old; seq -f %g,new 2 5101) | gzip >stock.csv.gz &&
                fanstore import stock stock.csv.gz --dry-run && fanstore import stock stock.csv.gz --in-batches""");

        assertThat(result.lines()).endsWith("would import 5101 records into stock", "imported 5101 records into stock");
        assertThat(result.err())
                .contains("it would be 1 added, 5099 replaced, 1 unchanged\n", "stock.jsonl")
                .endsWith("\n1 added, 5099 replaced, 1 unchanged\n")
                .doesNotContain("stock.2.jsonl");
    }

    @Test
    void theHostCarriesAllThatAWorkbookNeeds() throws IOException {
        Workbooks.writeWithOneRecord(folder.resolve("book.xlsx"));

        assertThat(fanstore.ok("import", "book", "book.xlsx")).isEqualTo("imported 1 record into book\n");
    }

    @Test
    void aTerminalIsShownABar() {
        Programs.need("python3");

        Result result = fanstore.sh("(echo id; seq 200000; echo 1,ragged) >long.csv; python3 -c "
                + "'import pty; pty.spawn([\"fanstore\", \"import\", \"long\", \"long.csv\"])'");

        assertThat(result.out()).containsPattern("\\[[#-]{30}] \\d+%").contains("line 200002 has 2 cells");
    }

    /** The line's first 20 MB are real, and the rest is a hole, so that the file takes no time to make. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            line.csv   | id,a\\n1,b\\n2,          | x | 20000000 | the cell that begins on line 3 runs past the 16 MiB
            line.jsonl | {"id":1,"a":"           | x | 20000000 | line 1: a document is at most 16 MiB
            deep.json  | [{"id":1},{"id":2,"a":  | [ | 100000   | line 1: a document is at most 100 levels deep
            """)
    void aGigabyteFilePastALimitIsRefusedAndTheHostLivesOn(
            String name, String start, String filler, int count, String message) throws IOException {
        Path file = Files.writeString(folder.resolve(name), start.translateEscapes() + filler.repeat(count));
        try (var sparse = new RandomAccessFile(file.toFile(), "rw")) {
            sparse.setLength(1L << 30);
        }

        assertRefused(fanstore.run("import", "endless", name), message);
    }

    /** Each input goes on for ever, so only a refusal can end its import. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''                            | x | the cell that begins on line 1 runs past the 16 MiB
            id,a\\n1,b\\n2,               | x | the cell that begins on line 3 runs past the 16 MiB
            id,a\\n1,b\\n2,"              | , | is its quote never closed?
            id,a\\n1,b\\n2                | , | line 3 has more than the 100,000 cells
            {"id":1}\\n{"id":2,"a":"      | x | line 2: a document is at most 16 MiB
            {"id":1,"a":"                 | x | line 1: a document is at most 16 MiB
            [{"id":1,"                    | x | line 1: a document is at most 16 MiB
            {"id":1}\\n{"id":2,"a":       | [ | line 2: a document is at most 100 levels deep
            ''                            | [ | line 1: a document is at most 100 levels deep
            """)
    void inputPastALimitIsRefusedAndTheHostLivesOn(String start, String filler, String message) {
        Result result = fanstore.sh("(printf '%s'; tr '\\0' '%s' </dev/zero 2>/dev/null) | fanstore import endless -"
                .formatted(start, filler));

        assertRefused(result, message);
    }

    private static void assertRefused(Result result, String message) {
        assertThat(result.status()).isEqualTo(1);
        assertThat(result.err()).contains(message).hasLineCount(1);
        assertThat(fanstore.ok("list")).contains("people").doesNotContain("endless");
        assertThat(host.process().isAlive()).isTrue();
    }
}
