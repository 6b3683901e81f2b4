package io.fanstore.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.fanstore.e2e.Installation.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The commands and the piped shell, against one running host. */
class CommandsIT {

    @TempDir
    static Path folder;

    private static Installation fanstore;

    @BeforeAll
    static void serve() {
        fanstore = new Installation(folder).with("LANG", "C").with("LC_ALL", "C");
        fanstore.serve();
    }

    @AfterAll
    static void stop() {
        fanstore.close();
    }

    @Test
    void whatIsTypedIsWhatIsStoredInAnyLocale() throws IOException {
        String fields = "a=007 b=1.10 c=null d='*' e='Zoë 東京' f=@file n:=1.10";
        String stored =
                "{\"a\":\"007\",\"b\":\"1.10\",\"c\":\"null\",\"d\":\"*\",\"e\":\"Zoë 東京\",\"f\":\"@file\",\"n\":1.10}\n";
        Files.writeString(
                folder.resolve("typed.sh"), "fanstore put typed Åse " + fields + " && fanstore get typed Åse");

        assertThat(fanstore.sh(". ./typed.sh")).isEqualTo(new Result(0, stored, ""));
        assertThat(
                        fanstore.pipe(
                                "put typed 007 " + fields
                                        + "\r\nstore:put typed * {\"n\": 1}\nsync; put typed null x=$5\n# note\n\nget typed 007\nget typed null\nlist typed"))
                .isEqualTo(new Result(0, stored + "{\"x\":\"$5\"}\n*\n007\nnull\nÅse\n", ""));
    }

    @Test
    void aTimeoutOfZeroAsksWhetherAllIsInSync() {
        assertThat(fanstore.pipe("sync\nsync --timeout 0")).isEqualTo(new Result(0, "", ""));
    }

    @Test
    void helpExplainsTheLaunchersOwnCommandsToo() {
        assertThat(fanstore.ok("help", "serve")).contains("serve", "stop", "--version");
    }

    @Test
    void aQuotedWordIsNeverAnOption() {
        assertThat(fanstore.pipe("""
                put quoted "--wait" a=1 b=2
                get quoted '--wait' | cat
                list quoted --prefix "--w"
                list quoted --prefix="--wait"
                """)).isEqualTo(new Result(0, "{\"a\":\"1\",\"b\":\"2\"}\n--wait\n--wait\n", ""));
    }

    @Test
    void felixsCommandsReadTheCallersFilesAndEndAScriptWhenTheyFail() throws IOException {
        Path elsewhere = Files.createDirectories(folder.resolve("elsewhere"));
        Files.writeString(elsewhere.resolve("a note"), "here\n");
        Files.writeString(elsewhere.resolve("script"), "cat 'a note'\ninstall no.jar\necho went on\n");

        Result result = fanstore.sh("cd elsewhere && fanstore <script");

        assertThat(result).extracting(Result::status, Result::out).containsExactly(1, "here\n");
        assertThat(result.err()).contains("elsewhere/no.jar");
        assertThat(fanstore.pipe("cat nowhere | grep x\necho went on"))
                .extracting(Result::status, Result::out)
                .containsExactly(1, "");
    }

    @Test
    void aShippedBundleIsConfiguredBeforeItIsAdded() {
        Result result = fanstore.pipe("config http port=0\nconfig http --delete\nconfig http port=any");

        assertThat(result.out()).startsWith("wrote etc/fanstore.http.cfg");
        assertThat(result.err()).contains("once its bundle is added", "port must be a whole number");
        assertThat(fanstore.home().resolve("etc/fanstore.http.cfg")).doesNotExist();
    }

    @Test
    void aTildeIsTheUsersFolderInFilesAndDirectories(@TempDir Path user) throws IOException {
        Files.writeString(user.resolve("in.csv"), "id\na\n");
        try (var other = new Installation(user).with("HOME", user.toString())) {
            assertThat(other.pipe("config text directory=~/copy\nimport c ~/in.csv\nsync")
                            .status())
                    .isZero();
        }
        assertThat(user.resolve("copy/c/000001.txt")).hasContent("a\t{\"id\":\"a\"}\n");
    }

    @Test
    void aPipedShellEndsAtTheFirstFailureWithItsStatus() {
        assertThat(fanstore.pipe("put piped a n:=1\nget piped a\nget piped b\nput piped c n:=3\n"))
                .isEqualTo(new Result(1, "{\"n\":1}\n", "not found: piped/b\n"));
        assertThat(fanstore.pipe("list piped\nget piped | grep x\nlist piped"))
                .extracting(Result::status, Result::out)
                .containsExactly(2, "a\n");
    }

    @Test
    void felixsCommandsAndGogosPipesWorkBesideFanstores() throws IOException {
        Result result = fanstore.pipe(
                "lb -s | grep backend.xml\nput gogo k n=007\nget gogo k > saved.json\nexport gogo | store:import twin - \nget twin k\nscr:list");

        assertThat(result.status()).as(result.err()).isZero();
        assertThat(result.lines().get(0)).contains("Active", "io.fanstore.backend.xml");
        assertThat(result.lines()).contains("{\"n\":\"007\"}").anyMatch(line -> line.contains("StoreComponent"));
        assertThat(folder.resolve("saved.json")).hasContent("{\"n\":\"007\"}\n");
    }

    @Test
    void felixsStopAndStartTakeABackEndOutAndBringItBack() {
        String id = fanstore.pipe("lb -s | grep backend.text").out().strip().replaceFirst("\\|.*", "");
        Result result = fanstore.pipe("stop " + id + "\nput stopped k n:=1 --wait\nbackends\nstart " + id
                + "\nsync\nget stopped k --from text");

        assertThat(result.out()).containsPattern("text +text +absent +1").endsWith("{\"n\":1}\n");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            put Bad k a=1           | 1 | cannot name a collection
            put bad k [1]           | 1 | a document is a JSON object
            put bad k a=1 a=2       | 1 | duplicate names
            put bad k a:=yes        | 1 | "yes" is not valid JSON
            get bad k --from none   | 1 | there are text, xml
            import bad nowhere.csv  | 1 | cannot read nowhere.csv
            start 999               | 1 | there is no bundle 999
            grep x nowhere          | 1 | nowhere
            scr:enable nothing      | 1 | No component
            link                    | 1 | run add http
            put bad k               | 2 | usage: put
            put bad k a=1 b         | 2 | usage: put
            sync --timeout 5s       | 2 | 5s is not a number
            list --home x           | 2 | --home goes before the command
            frobnicate              | 2 | there is no command frobnicate
            --hom x                 | 2 | usage: fanstore
            """)
    void badInputGetsAPlainErrorAndWritesNothing(String command, int status, String message) {
        Result result = fanstore.run(command.split(" "));

        assertThat(result).extracting(Result::status, Result::out).containsExactly(status, "");
        assertThat(result.err()).contains(message).doesNotContain("Exception");
        assertThat(result.err().lines().count()).isLessThanOrEqualTo(status);
        assertThat(fanstore.home().resolve("data/text/bad")).doesNotExist();
    }

    @Test
    void aClosedPipeEndsACommandQuietlyAndAFullDiskDoesNot() {
        fanstore.pipe(
                IntStream.range(0, 5_000)
                        .mapToObj(n -> n + "-" + "x".repeat(100))
                        .collect(joining("\n", "id\n", "")),
                "import",
                "long",
                "-");

        assertThat(fanstore.sh("fanstore list long | head -c 2")).isEqualTo(new Result(0, "0-", ""));
        if (Files.exists(Path.of("/dev/full"))) {
            assertThat(fanstore.sh("fanstore export long >/dev/full"))
                    .matches(result -> result.status() == 1 && result.err().contains("could not be written"));
        }
    }

    @Test
    void anImportWhoseCallerDiesWritesNothing() throws IOException {
        Installation.Running importing = fanstore.start("import", "abandoned", "-");
        importing
                .process()
                .getOutputStream()
                .write(IntStream.range(0, 100_000)
                        .mapToObj(n -> "key-" + n + "\n")
                        .collect(joining("", "id\n", ""))
                        .getBytes(UTF_8));
        importing.process().toHandle().destroyForcibly();

        await().atMost(Installation.PATIENCE)
                .untilAsserted(() ->
                        assertThat(fanstore.home().resolve("journal")).isDirectoryNotContaining("glob:**/staging*"));
        assertThat(fanstore.ok("list", "abandoned")).isEmpty();
    }
}
