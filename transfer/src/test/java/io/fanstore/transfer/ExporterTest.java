package io.fanstore.transfer;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.Document;
import io.fanstore.api.backend.Entry;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExporterTest {
    @TempDir
    Path scratch;

    private static Entry entry(String key, String json) {
        return new Entry(key, Document.parse(json.replace('\'', '"')));
    }

    static Stream<List<Entry>> collections() {
        String deepest = "{'a':".repeat(99) + "{}" + "}".repeat(99);
        String largest = "{'a':'" + "x".repeat(Document.MAX_BYTES - 8) + "'}";
        return Stream.of(
                List.of(entry("only", "{'id':'other','rows':[{'id':1}]}")),
                List.of(entry("a", "{'key':'b','document':{'key':'c','document':{}}}"), entry("b", "{}")),
                List.of(entry(" \"\\😀\u2028", "{'n':1.10,'e':1E+3,'z':-0,'t':'\\u0000\\n'}")),
                List.of(entry("deepest", deepest)),
                List.of(entry("k".repeat(1024), largest), entry("z", "{}")));
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("collections")
    void bothJsonFormsImportBackToIdenticalRecords(List<Entry> records) throws IOException {
        var expected = records.stream()
                .collect(Collectors.toMap(Entry::key, entry -> entry.document().toJson()));
        var lines = new StringWriter();
        var array = new StringWriter();

        Exporter.writeLines(records.iterator(), lines);
        Exporter.writeArray(records.iterator(), array);

        assertThat(Imported.from(lines.toString()).records).isEqualTo(expected);
        assertThat(Imported.from(array.toString()).records).isEqualTo(expected);
    }

    @Test
    void aTableHasAColumnForEveryFieldOfAnyRecord() throws IOException {
        String csv =
                table(entry("007", "{'n':-1.10,'t':'a\\nb','no':null}"), entry("é", "{'o':{'a':[1]},'t':true,'l':[]}"));

        assertThat(csv)
                .isEqualTo("\uFEFFkey,n,t,no,o,l\r\n007,-1.10,\"a\nb\",,,\r\né,,true,,\"{\"\"a\"\":[1]}\",[]\r\n");
        assertThat(scratch).isEmptyDirectory();
    }

    @ParameterizedTest
    @ValueSource(strings = {"=1+1", "+1+1", "-1+1", "@SUM(A1)", "  =1+1", "\u00a0=1", "＝1+1", "-1e3+A1"})
    void noKeyNameOrValueRunsAsAFormula(String formula) throws IOException {
        assertThat(table(new Entry(formula, Document.of(Map.of(formula, formula)))))
                .isEqualTo("\uFEFFkey,'X\r\n'X,'X\r\n".replace("X", formula));
    }

    @Test
    void aFormulaCannotHideBehindAnotherDelimiter() throws IOException {
        assertThat(table(entry("a", "{'s':'x;=1','t':'\\t=1'}"))).endsWith("a,\"x;=1\",\"'\t=1\"\r\n");
    }

    @Test
    void theKeyColumnMakesWayForAFieldOfTheSameName() throws IOException {
        assertThat(table(entry("a", "{'n':1,'key':'a'}"))).isEqualTo("\uFEFFkey,n\r\na,1\r\n");
        assertThat(table(entry("a", "{'key':'C major'}"))).isEqualTo("\uFEFF_key,key\r\na,C major\r\n");
    }

    private String table(Entry... records) throws IOException {
        var out = new StringWriter();
        Exporter.writeTable(List.of(records).iterator(), ',', scratch, out);
        return out.toString();
    }
}
