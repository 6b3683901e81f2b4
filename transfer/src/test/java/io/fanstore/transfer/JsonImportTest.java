package io.fanstore.transfer;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** JSON is written here with single quotes, for legibility. */
class JsonImportTest {
    private static final String ADA = "{'id':'007','n':1.10,'books':[{'id':1}]}";
    private static final String BOB = "{'n':-0,'id':2e3}";

    private static Imported read(String json) {
        return Imported.from(json.replace('\'', '"'));
    }

    private static Imported read(String json, String key, FileFormat format, String records) {
        return Imported.from(json.replace('\'', '"'), Imported.options(key, format, null, null, null, records));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "[A,B]",
                "A\nB",
                "\r\n A\r\n\r\nB\r\n",
                "A B",
                "[A]\n[B]",
                "{'count':2,'tags':['x'],'errors':[],'people':[A,B],'next':null}",
                "{'links':[{'rel':'self'}],'people':[A,B]}",
                "{'ok':true,'data':{'people':[A,B]}}",
                "{'ok':true,'people':{'007':A,'2e3':B}}",
                "{'007':A,'2e3':B}",
                "{'key':'007','document':A}\n{'document':B,'key':'2e3'}",
                "[{'key':'007','document':A},{'key':'2e3','document':B}]"
            })
    void everyShapeGivesTheSameRecords(String shape) {
        assertThat(read(shape.replace("A", ADA).replace("B", BOB)).records)
                .isEqualTo(Map.of("007", ADA.replace('\'', '"'), "2e3", BOB.replace('\'', '"')));
    }

    static Stream<Arguments> broken() {
        return Stream.of(
                Arguments.of("{'id':1}\n{'id':2,'a':\n{'id':3}\n{'id':4}\n", "line 2 ends in the middle of a value"),
                Arguments.of("{'id':1}\n{'id':2,'a':'x\n{'id':3}\n", "line 2 ends in the middle of a value"),
                Arguments.of("[\n{'id':1},\n{'id':2}\n", "line 3 ends in the middle of a value"),
                Arguments.of("[{'id':1},\n{'id':2},]", "line 2 is not valid JSON at column 10"),
                Arguments.of("{'id':1}\nid,name", "line 2 is not valid JSON"),
                Arguments.of("{'id':1}\n\n{'key':2}", "line 3 has no field id; the fields are key"),
                Arguments.of("[{'id':''}]", "line 1 has no value for id"),
                Arguments.of("[{'id':null}]", "line 1 has no value for id that is text or a number"),
                Arguments.of("[{'id':1},\n]", "line 2 is not valid JSON at column 1: take out the comma before this ]"),
                Arguments.of(
                        "{'id':1}\n{'id':2,}",
                        "line 2 is not valid JSON at column 9: take out the comma before this }"),
                Arguments.of("[{'id':]", "column 8: Unexpected character (']'"),
                Arguments.of("[{'id':1} // one\n]", "JSON has no comments"),
                Arguments.of("{'id':1}\n# two\n", "JSON has no comments"),
                Arguments.of("{'id':1}\n```\n", "take out the ``` lines"),
                Arguments.of("```json\n[{'id':1}]\n```\n", "line 1 is not valid JSON at column 1: take out the ```"),
                Arguments.of("// people\n[{'id':1}]", "line 1 is not valid JSON at column 1: JSON has no comments"),
                Arguments.of("[{'a':{'id':1}}]", "no field id or key; the fields are a"),
                Arguments.of("{'n':1,'rows':[{'a':1}]}", "no field id or key; the fields are a"),
                Arguments.of("[{'id':1},\n7]", "line 2: a document is a JSON object, and this is a number"),
                Arguments.of("[{'id':1,'a':1,'a':2}]", "line 1: an object may not have duplicate names"),
                Arguments.of("[{'id':1,'a':'\\ud800'}]", "lone surrogate"),
                Arguments.of("{'a':[{'id':1}],'b':[{'id':2}]}", "any of a, b: name one with --records"),
                Arguments.of(ADA, "--format jsonl for the first, or --records books for the second"),
                Arguments.of("{'data':{'rows':[{'id':1}]}}", "--records . for the first, or --records data.rows"),
                Arguments.of("{'key':'a','document':{}}\n{'key':'b','document':{},'x':1}", "line 2 is not a key and"));
    }

    @ParameterizedTest
    @MethodSource("broken")
    void aBrokenOrAmbiguousFileIsRefusedWithItsLineAndCause(String json, String message) {
        assertThatThrownBy(() -> read(json))
                .isInstanceOf(RefusedFileException.class)
                .hasMessageContaining(message);
    }

    @Test
    void optionsSettleWhatIsAmbiguous() {
        String nested = "{'data':{'rows':[{'id':1}]}}";

        assertThat(read(ADA, null, FileFormat.JSONL, null).records).containsOnlyKeys("007");
        assertThat(read(ADA, null, null, "books").records).containsOnlyKeys("1");
        assertThat(read(nested, null, null, ".").records).containsOnlyKeys("data");
        assertThat(read(nested, null, null, "data.rows").records).containsOnlyKeys("1");
        assertThatThrownBy(() -> read(nested, null, null, "data.lines")).hasMessageContaining("has no field lines");
    }

    @ParameterizedTest
    @ValueSource(strings = {"[]", "{}", "{'count':0,'people':[]}"})
    void aFileMayHoldNoRecords(String json) {
        assertThat(read(json).records).isEmpty();
    }

    @Test
    void aKeyFieldIsFoundInAnyCaseAndStaysAsItIs() {
        assertThat(read("{'ID':1}\n{'Id ':2}", "id", null, null).records)
                .isEqualTo(Map.of("1", "{\"ID\":1}", "2", "{\"Id \":2}"));
    }

    @Test
    void namingTheKeyStoresObjectsWholeThatLookLikeAnExport() {
        String line = "{'key':'a','document':{'id':1}}";

        assertThat(read(line, "key", null, null).records).isEqualTo(Map.of("a", line.replace('\'', '"')));
        assertThatThrownBy(() -> read(line + "\n" + line, "id", null, null)).hasMessageContaining("leave out --key");
    }

    @Test
    void aWrapperLargerThanAnyDocumentIsStreamedAndALateRivalArrayIsNoticed() {
        String people = IntStream.range(0, 170)
                .mapToObj(i -> "{'id':" + i + ",'a':'" + "x".repeat(100_000) + "'}")
                .collect(joining(",", "{'people':[", "]"));

        assertThat(read(people + ",'tags':[1,[2]],'none':[]}").lines).hasSize(170);
        assertThatThrownBy(() -> read(people + ",'pets':[{'id':1}]}")).hasMessageContaining("any of people, pets");
    }
}
