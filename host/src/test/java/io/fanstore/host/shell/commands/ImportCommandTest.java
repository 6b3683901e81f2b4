package io.fanstore.host.shell.commands;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Document;
import io.fanstore.api.StoredRecord;
import io.fanstore.console.Caller;
import io.fanstore.host.fixture.StoreFixture;
import io.fanstore.host.home.Home;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

/** Runs the command against a real journal. */
class ImportCommandTest extends StoreFixture {
    private static final Path CASES = Path.of("src/test/resources/import");

    @TempDir
    Path folder;

    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final ByteArrayOutputStream err = new ByteArrayOutputStream();

    static Stream<Arguments> cases() throws IOException {
        return Document.parse(Files.readString(CASES.resolve("expected.json"))).toMap().entrySet().stream()
                .map(file -> Arguments.of(file.getKey(), file.getValue()));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("cases")
    void aFileAsPeopleSaveItGivesItsRecordsOrIsRefusedWhole(String name, Map<String, Object> expected)
            throws IOException {
        String[] arguments = {"people", CASES.resolve(name).toString(), "--key", (String) expected.get("key")};

        if (expected.containsKey("records")) {
            run(arguments);
            assertThat(stored()).isEqualTo(expected.get("records"));
            assertThat(out.toString(UTF_8)).isEqualTo("imported 2 records into people\n");
        } else {
            assertThatThrownBy(() -> run(arguments))
                    .hasMessageContainingAll(name, (String) expected.get("refused because"));
            assertThat(stored()).isEmpty();
        }
    }

    @Test
    void aGuessIsAnnouncedOnStandardErrorUnlessAnOptionMakesItNeedless() throws IOException {
        String file = CASES.resolve("semicolons-windows-1252.csv").toString();

        run("people", file, "--encoding", "cp1252", "--delimiter", ";");
        assertThat(err.toString(UTF_8)).isEqualTo("2 added, 0 replaced, 0 unchanged\n");

        run("people", file);
        assertThat(err.toString(UTF_8)).contains(file, "Windows-1252", "--encoding", "--delimiter");
    }

    @Test
    void aKeyThatRepeatsWithinOneLineIsPlacedOnIt() throws IOException {
        Path file = Files.writeString(folder.resolve("a.json"), "[{\"id\":1},{\"id\":\"1\"}]");

        assertThatThrownBy(() -> run("people", file.toString()))
                .hasMessageContaining("key 1 is twice on line 1: give --on-duplicate");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--encoding=klingon", "--header-line=0", "--key=", "--records=a --delimiter=tab"})
    void optionsThatMakeNoSenseAreWrongUsage(String options) {
        assertThatThrownBy(() -> run(("people absent.csv " + options).split(" ")))
                .isInstanceOf(UsageException.class);
    }

    private Map<String, Object> stored() {
        return journal.scan("people", "", 100).stream()
                .flatMap(row -> row.record().stream())
                .collect(Collectors.toMap(
                        StoredRecord::key, record -> record.document().toMap()));
    }

    private void run(String... arguments) throws IOException {
        var terminal = new Terminal(new FileCaller(out, err, false, false, folder));
        CommandLine.populateCommand(new ImportCommand(storage, new Home(home)), arguments)
                .run(terminal);
        terminal.finish();
    }

    private record FileCaller(
            OutputStream out, OutputStream err, boolean outIsTerminal, boolean errIsTerminal, Path directory)
            implements Caller {
        @Override
        public Input open(String file) throws IOException {
            return new Input(Files.newInputStream(Path.of(file)), -1);
        }
    }
}
