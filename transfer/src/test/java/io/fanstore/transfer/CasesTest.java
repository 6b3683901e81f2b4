package io.fanstore.transfer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Document;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The files in {@code cases/}, each with the options and the result that {@code expected.json} gives. */
class CasesTest {
    private static final Path CASES = Path.of("src/test/resources/cases");
    private static final Map<String, String> REFUSALS = Map.of(
            "ditto-marks.csv", ".*lines 3 and 4.*--quotes.*",
            "cut-off-row.csv", "line 3 .*no line end.*may be cut off.*",
            "records.yaml", "this is YAML.*import reads CSV.*",
            "records.xml", "this is XML.*import reads CSV.*");

    static Stream<Arguments> cases() throws IOException {
        return Document.parse(Files.readString(CASES.resolve("expected.json"))).toMap().entrySet().stream()
                .map(entry -> Arguments.of(entry.getKey(), entry.getValue()));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("cases")
    void eachCaseGivesItsExpectedResult(String name, Map<String, ?> expected) throws IOException {
        List<String> options = ((List<?>) expected.get("options"))
                .stream().map(String::valueOf).toList();
        if (expected.containsKey("refused because")) {
            assertThatThrownBy(() -> read(name, options))
                    .isInstanceOf(RefusedFileException.class)
                    .hasMessageMatching(REFUSALS.get(name));
            return;
        }
        Imported imported = read(name, options);
        var records = new LinkedHashMap<String, Object>();
        imported.records.forEach(
                (key, json) -> records.put(key, Document.parse(json).toMap()));

        if (expected.containsKey("records")) {
            assertThat(records).isEqualTo(expected.get("records"));
        } else {
            assertThat(List.copyOf(records.values())).isEqualTo(expected.get("documents in key order"));
        }
        if (expected.containsKey("announced")) {
            assertThat(imported.notices).isNotEmpty();
        }
    }

    @Test
    void aFootnoteIsStoredAndPointedOut() throws IOException {
        Imported imported = read("footnote.csv", List.of());

        assertThat(imported.records).containsKey("Source: shop records");
        assertThat(imported.notices).singleElement().asString().contains("footnote", "--skip-line 4");
    }

    /** Returns the records in key order. */
    private static Imported read(String name, List<String> options) throws IOException {
        var imported = new Imported();
        OnDuplicate onDuplicate = options.contains("--on-duplicate") ? OnDuplicate.LAST : OnDuplicate.REFUSE;
        try (InputStream in = Files.newInputStream(CASES.resolve(name));
                var sorted = new SortedRecords(Imported.SCRATCH, onDuplicate)) {
            Importer.read(in, name, Imported.parse(options), Imported.SCRATCH, new RecordSink() {
                @Override
                public void accept(String key, Document document, long line) throws IOException {
                    sorted.add(key, document, line);
                }

                @Override
                public void notice(String message) {
                    imported.notice(message);
                }
            });
            sorted.check(imported::notice);
            sorted.forEach(imported::accept);
        }
        return imported;
    }
}
