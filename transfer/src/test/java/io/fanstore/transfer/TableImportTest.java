package io.fanstore.transfer;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Document;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class TableImportTest {
    private static final Map<String, String> CLEAN = Map.of(
            "007", "{\"id\":\"007\",\"name\":\"Zoë, Z\",\"price\":\"1,10\"}",
            "NO", "{\"id\":\"NO\",\"name\":\"Åse\",\"price\":\"\"}");

    static Stream<String> sameTable() {
        String rows = "007,\"Zoë, Z\",\"1,10\"\nNO,Åse,\n";
        String clean = "id,name,price\n" + rows;
        return Stream.of(
                clean,
                clean.strip(),
                clean.replace("\n", "\r"),
                clean.replace("\n", "\r\r\n"),
                clean + " \n,,\n\u001a",
                clean.replace("\n", ",,\n"),
                "\n\n" + clean,
                "```csv\n" + clean + "```\n",
                "id, name, price\n007, \"Zoë, Z\", \"1,10\"\nNO , Åse  , \n",
                "id,name,price\r007,\"Zoë, Z\",\"1,10\"\rNO,Åse,\"\"\r",
                "Prices\n" + clean,
                "[Draft] prices\n" + clean,
                "\"Fine\" prices, in euros\n" + clean,
                "Exported,by,hand\n\n" + clean,
                "# one, two, three, four\n" + clean,
                " ID\u00a0, name ,price\n" + rows,
                "\"id\",\"name\",\"price\"\n" + rows,
                "id,name,price\n" + rows.replace("\n", ",\n"),
                "id,name,price,\n" + rows,
                clean.replace("NO,", "id,name,price\nNO,"),
                ",id,name,price\n,007,\"Zoë, Z\",\"1,10\"\n,NO,Åse,\n",
                "id;name;price\n007;Zoë, Z;1,10\nNO;Åse;\n",
                "Prices, in euros, by name\nid;name;price\n007;Zoë, Z;1,10\nNO;Åse;\n",
                "id\tname\tprice\n007\tZoë, Z\t1,10\nNO\tÅse\t\n",
                "id|name|price\n007|Zoë, Z|1,10\nNO|Åse|\n",
                "sep=:\nid:name:price\n007:Zoë, Z:1,10\nNO:Åse:\n");
    }

    @ParameterizedTest
    @MethodSource("sameTable")
    void aTableGivesTheSameRecordsHoweverItWasSaved(String file) {
        assertThat(Imported.from(file).records).isEqualTo(CLEAN);
        assertThat(Imported.from(file, ImportOptions.withKey("id")).records).isEqualTo(CLEAN);
    }

    static Stream<Arguments> broken() {
        return Stream.of(
                Arguments.of("", "the file is empty"),
                Arguments.of(",,\n,,\n", "no header"),
                Arguments.of("id,a\n1,x\n2", "line 3 has 1 cell, and the header on line 1 has 2"),
                Arguments.of("id,a\n1,x,y\n", "line 2 has 3 cells"),
                Arguments.of("id,name,note\n1,A,\n2,Smith, John,\n", "line 3 has 4 cells"),
                Arguments.of("id,name,note\n1,Smith, John,\n2,A,\n", "line 3 has 3 cells"),
                Arguments.of("Id,ID\n1,2\n", "line 1 has the columns Id, ID"),
                Arguments.of("id,a\n ,x\n", "line 2 has no value for id"),
                Arguments.of("id,a\n\"1\n2\",x\n", "line 2: a key may not hold control characters"),
                Arguments.of("id,a,b\n1,\"x\r\ny\",\"z\n2,a,b\n", "the quote opened on line 3 is never closed"),
                Arguments.of("id,a\n1,\"x\"\"", "the quote opened on line 2 is never closed"),
                Arguments.of("id,\"a\n1,x\n", "the quote opened on line 1 is never closed"),
                Arguments.of("id,a\n1,\"x\n2,\"y\"\n", "the quote opened on line 2 is not closed at the end"),
                Arguments.of("n,word\n1,key\n2,lock\n", "no column id or key; the columns are n, word"),
                Arguments.of("Title\nn;word\n1;a\n", "line 2 has no column id or key; the columns are n, word"));
    }

    @ParameterizedTest
    @MethodSource("broken")
    void aBrokenTableIsRefusedWithItsLineAndCause(String file, String message) {
        assertThatThrownBy(() -> Imported.from(file))
                .isInstanceOf(RefusedFileException.class)
                .hasMessageContaining(message);
    }

    @Test
    void cellsStayAsTheyAreWritten() {
        var imported = Imported.from("key,a,b,c\r\n1.10, null ,\"x\r\n\"\"y\"\"\",5\" nail\r\n*,,,\r\n");

        assertThat(imported.records.get("1.10"))
                .isEqualTo("{\"key\":\"1.10\",\"a\":\" null \",\"b\":\"x\\r\\n\\\"y\\\"\",\"c\":\"5\\\" nail\"}");
        assertThat(imported.lines).isEqualTo(Map.of("1.10", 2L, "*", 4L));
        assertThat(imported.notices).isEmpty();
    }

    @Test
    void anyCellsComeBackFromTheirQuotedForm() {
        var random = new Random(6);
        List<String> pieces = List.of("a", "é", " ", ",", ";", "\"", "\r", "\n", "\r\n", "\t");
        for (int round = 0; round < 300; round++) {
            String lineEnd = List.of("\n", "\r\n", "\r").get(round % 3);
            var file = new StringBuilder("id,text");
            var expected = new HashMap<String, String>();
            for (int row = 0; row < 4; row++) {
                String cell = random.ints(random.nextInt(5), 0, pieces.size())
                        .mapToObj(pieces::get)
                        .collect(joining());
                file.append(lineEnd + row + ",\"" + cell.replace("\"", "\"\"") + "\"");
                expected.put(
                        "" + row,
                        Document.of(new TreeMap<>(Map.of("id", "" + row, "text", cell)))
                                .toJson());
            }
            // Some of these files could also be read without quoting, and would be refused for that.
            var imported = Imported.file("-", file + (round % 2 == 0 ? lineEnd : ""), "--quotes", "standard");
            assertThat(imported.records).isEqualTo(expected);
        }
    }

    @Test
    void aClosingRowOfTotalsIsKeptAndPointedOut() {
        var imported = Imported.from("id,n\na,1\nTotal,1\n");

        assertThat(imported.records).containsOnlyKeys("a", "Total");
        assertThat(imported.notices).singleElement().asString().contains("line 3 looks like a row of totals");
    }

    @Test
    void everyGuessIsAnnouncedWithTheOptionThatOverrulesIt() {
        assertThat(Imported.from("Title\n;Key;id\n0;a;1\n").notices)
                .satisfiesExactly(
                        notice -> assertThat(notice).contains("\";\"", "--delimiter"),
                        notice -> assertThat(notice).contains("line 2", "--header-line"),
                        notice -> assertThat(notice).contains("from Key and not id", "--key"),
                        notice -> assertThat(notice).contains("Key as key"),
                        notice -> assertThat(notice).contains("column 1 has no name"));
    }

    @Test
    void optionsOverruleWhatTheFileSuggests() {
        var options = Imported.options("Part No", null, null, ':', 2, null);

        var imported = Imported.from("Part No:draft\npartno:a,b\n1:2,3\n", options);

        assertThat(imported.records).isEqualTo(Map.of("1", "{\"Part No\":\"1\",\"a,b\":\"2,3\"}"));
    }

    @Test
    void aHeaderLinePastTheEndIsRefused() {
        assertThatThrownBy(() -> Imported.from("id\n1\n", Imported.options(null, null, null, null, 9, null)))
                .hasMessage("the file has no line 9");
    }
}
