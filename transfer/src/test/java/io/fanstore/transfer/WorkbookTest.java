package io.fanstore.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WorkbookTest {
    private static final String HEADER = "<row r='3'><c r='B3' t='s'><v>0</v></c><c t='s'><v>1</v></c></row>";
    private static final String TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.";

    /** Makes a workbook of sheets named s0, s1 and so on, whose style 1 has the given format. */
    private static byte[] workbook(String format, String... sheets) throws IOException {
        var parts = new LinkedHashMap<String, String>();
        var names = new StringBuilder();
        var links = new StringBuilder();
        for (int i = 0; i < sheets.length; i++) {
            parts.put("xl/worksheets/" + i + ".xml", "<worksheet><sheetData>" + sheets[i] + "</sheetData></worksheet>");
            names.append("<sheet name='s%d' r:id='r%d'/>".formatted(i, i));
            links.append("<Relationship Id='r%d' Target='worksheets/%d.xml'/>".formatted(i, i));
        }
        parts.put(
                "[Content_Types].xml",
                "<Types><Override PartName='/xl/styles.xml' ContentType='" + TYPE + "styles+xml'/>"
                        + "<Override PartName='/xl/sharedStrings.xml' ContentType='" + TYPE
                        + "sharedStrings+xml'/></Types>");
        parts.put(
                "xl/workbook.xml",
                "<workbook xmlns:r='http://schemas.openxmlformats.org/officeDocument/2006/relationships'><sheets>"
                        + names + "</sheets></workbook>");
        parts.put("xl/_rels/workbook.xml.rels", "<Relationships>" + links + "</Relationships>");
        parts.put("xl/sharedStrings.xml", "<sst><si><t>id</t></si><si><t>v</t></si><si><t>007</t></si></sst>");
        parts.put(
                "xl/styles.xml",
                "<styleSheet><numFmt numFmtId='164' formatCode='" + format
                        + "'/><cellXfs><xf numFmtId='0'/><xf numFmtId='164'/><xf numFmtId='14'/></cellXfs></styleSheet>");
        return zip(parts);
    }

    private static byte[] zip(Map<String, String> parts) throws IOException {
        var file = new ByteArrayOutputStream();
        try (var zip = new ZipOutputStream(file)) {
            for (Map.Entry<String, String> part : parts.entrySet()) {
                zip.putNextEntry(new ZipEntry(part.getKey()));
                zip.write(part.getValue().getBytes(UTF_8));
            }
        }
        return file.toByteArray();
    }

    private static String sheet(String cell) {
        return "<row r='1'><c t='inlineStr'><is><t>Title</t></is></c></row>" + HEADER
                + "<row r='4'><c s='1'/></row><row r='5'><c r='B5' t='s'><v>2</v></c>" + cell + "</row>";
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            General           | <c><v>1.1000000000000001</v></c>                  | 1.1
            General           | <c><v>1.2E+20</v></c>                             | 120000000000000000000
            00000             | <c s='1'><v>501</v></c>                           | 00501
            00000\\-0000      | <c s='1'><v>5011234</v></c>                       | 005011234
            00000;@           | <c s='1'><v>501</v></c>                           | 00501
            0.0 "days";[Red]0 | <c s='1'><v>3</v></c>                             | 3
            General           | <c s='2'><v>45292</v></c>                         | 2024-01-01
            dd.mm.yyyy        | <c s='1'><f>TODAY()</f><v>45292.5</v></c>         | 2024-01-01T12:00:00
            h:mm AM/PM        | <c s='1'><v>0.75</v></c>                          | 18:00:00
            [h]:mm            | <c s='1'><v>1.5</v></c>                           | PT36H
            General           | <c t='b'><v>1</v></c>                             | true
            General           | <c t='str'><f>A1</f><v>a_x000D_b</v></c>          | a\\rb
            General           | <c t='e'><f>1/0</f><v>#DIV/0!</v></c>             | #DIV/0!
            General           | <c t='d' s='2'><v>2024-01-31T00:00:00.000Z</v></c> | 2024-01-31
            General           | <c t='d'><v>2024-01-31</v></c>                    | 2024-01-31
            General           | <c t='d'><v>2024-01-31T12:00:00+01:00</v></c>     | 2024-01-31T12:00:00+01:00
            d.m.yy h:mm       | <c t='d' s='1'><f>A1</f><v>2024-01-31T00:00:00</v></c> | 2024-01-31T00:00:00
            h:mm              | <c t='d' s='1'><v>1899-12-31T18:00:00.5</v></c>   | 18:00:00.5
            General           | <c t='d' s='2'/>                                  | ``
            General           | <c t='inlineStr'><is><t>東京</t><rPh sb='0' eb='2'><t>トウキョウ</t></rPh></is></c> | 東京
            General           | <c t='inlineStr'><is> <r><t xml:space='preserve'>a&#13; </t></r> <r><t>&lt;😀</t></r></is></c> | a\\r <😀
            General           | ``                                                | ``
            """)
    void aCellBecomesText(String format, String cell, String text) throws IOException {
        assertThat(Imported.file("-", workbook(format, "", sheet(cell))).documents())
                .containsExactly("{'id':'007','v':'" + text + "'}");
    }

    @Test
    void severalSheetsOfDataNeedAName() throws IOException {
        byte[] file = workbook("0", sheet(""), "", sheet("<c><v>2</v></c>"));

        assertThatThrownBy(() -> Imported.file("-", file)).hasMessageContaining("sheets s0, s2: name one with --sheet");
        assertThatThrownBy(() -> Imported.file("-", file, "--sheet", "x")).hasMessageContaining("s0, s1, s2");
        assertThat(Imported.file("-", GzipTest.gzip(file), "--sheet", "s2", "--typed")
                        .documents())
                .containsExactly("{'id':'007','v':2}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            <c r='C5'><f>1+1</f></c>        | cell C5 has no stored value
            <c t='s'><v>2000000000</v></c>  | a text that is not there
            <c><v>one</v></c>               | cannot be read
            <c>                             | cannot be read
            """)
    void aBrokenSheetIsRefused(String cell, String message) {
        assertThatThrownBy(() -> Imported.file("-", workbook("0", sheet(cell))))
                .isInstanceOf(RefusedFileException.class)
                .hasMessageContaining(message);
    }

    @Test
    void otherZipFilesAreRefusedByName() throws IOException {
        byte[] whole = workbook("0", sheet(""));

        assertThatThrownBy(() -> Imported.file("-", Arrays.copyOf(whole, whole.length / 2)))
                .hasMessageContaining("cut off");
        assertThatThrownBy(() -> Imported.file("-", zip(Map.of("a.csv", "id")))).hasMessageContaining("a zip archive");
        assertThatThrownBy(() -> Imported.file("-", zip(Map.of("mimetype", "", "content.xml", ""))))
                .hasMessageContaining(".ods");
    }

    @Test
    void aWorkbookThatUnpacksPastTheLimitIsRefused() {
        assertThatThrownBy(() -> Imported.file("-", workbook("0", " ".repeat(33 << 20))))
                .hasMessageContaining("200 times");
    }
}
