package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.console.Console.Completed;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the host makes of Tab. {@link LauncherIT} presses the key in a terminal. */
class CompletionIT {
    @TempDir
    static Path folder;

    private static Site site;

    @BeforeAll
    static void fill() throws Exception {
        site = new Site(folder).start();
        for (String key : List.of("ada", "alan kay", "alan turing", "o'neil x", "--wait")) {
            site.ok("put", "--", "people", key, "{}");
        }
        Files.createDirectories(folder.resolve("my files"));
        Files.write(
                folder.resolve("my files/keys.csv"),
                IntStream.rangeClosed(0, 200)
                        .mapToObj(n -> n == 0 ? "id" : n == 200 ? "kez" : "key-" + n)
                        .toList());
        site.ok("import", "many", "my files/keys.csv");
    }

    @AfterAll
    static void stop() {
        site.close();
    }

    /** The caret is the cursor. */
    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '`', textBlock = """
            put peoples^                # put peoples^
            put PEO^                    # put PEO^
            repair tml^                 # repair tml^
            delete people w^            # delete people w^
            get peo^ple ada             # get peo^
            get people 'alan t^ x'      # get people 'alan t^
            get Bad ^                   # get Bad ^
            sync ; expo^                # sync ; export ^
            get peo^ ada                # get people ^
            get people ad^              # get people ada ^
            get --from xml people ad^   # get --from xml people ada ^
            get --from=xml people ad^   # get --from=xml people ada ^
            get people al^              # get people 'alan ^
            get people "alan t^         # get people "alan turing" ^
            get people o^               # get people "o'neil x" ^
            delete people --w^          # delete people --wait ^
            delete people '--w^         # delete people '--wait' ^
            get people ada --from=x^    # get people ada --from=xml ^
            get many k^                 # get many ke^
            import c my^                # import c 'my files/^
            import c 'my files/^        # import c 'my files/keys.csv' ^
            list many > my^             # list many > 'my files/^
            config ht^                  # config http ^
            config fanstore.backend.y^  # config fanstore.backend.yaml ^
            config http po^             # config http port=^
            config index peo^           # config index people=^
            config xml --unset ta^      # config xml --unset tags ^
            """)
    void tabOnlyExtendsWhatWasTyped(String typed, String expected) {
        assertThat(site.complete(typed.replace("^", ""), typed.indexOf('^')).text() + "^")
                .isEqualTo(expected);
    }

    @Test
    void whereNothingCanBeAddedTheChoicesAreListed() {
        assertThat(site.complete("delete people a", 15))
                .isEqualTo(new Completed("delete people a", List.of("ada", "alan kay", "alan turing")));
        assertThat(site.complete("get many key-", 13).choices()).hasSize(60).endsWith("(and more)");
    }
}
