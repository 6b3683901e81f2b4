package io.fanstore.transfer;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Change;
import io.fanstore.api.Document;
import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BackupFormatTest {
    /** Every later release must read this file, so never change it. */
    private static final Path FROZEN = Path.of("src/test/resources/backup-format-1.jsonl.gz");

    private static final Position POSITION = Position.parse("0123456789abcdef0123.1f:7");
    private static final List<Change.Put> RECORDS = List.of(
            record("orders", "a,\"document\":,", "{}"),
            record("people", "ada", "{\"name\":\"Ada\",\"born\":1815,\"share\":1.10}"),
            record("people", "～", "{\"note\":\"two\\nlines\"}"),
            record("people", "😀", "{\"tags\":[null,true,{\"é\":\"ł\"}]}"));

    @Test
    void theFrozenSampleIsReadGzippedOrUnpacked() throws IOException {
        assertThat(read(Files.readAllBytes(FROZEN))).isEqualTo(RECORDS);
        assertThat(read(frozenText().getBytes(UTF_8))).isEqualTo(RECORDS);
    }

    @Test
    void theWriterStillWritesTheFrozenSample() throws IOException {
        assertThat(unpack(write(RECORDS))).isEqualTo(frozenText());
    }

    @Test
    void theLargestAndTheDeepestDocumentsComeBack() throws IOException {
        List<Change.Put> records = List.of(
                new Change.Put(
                        new RecordId("c", "\"".repeat(1024)),
                        Document.of(Map.of("a", "x".repeat(Document.MAX_BYTES - 8)))),
                record("c", "deep", "{\"a\":".repeat(99) + "{}" + "}".repeat(99)));

        assertThat(read(write(records)).equals(records)).isTrue();
    }

    @Test
    void aFileThatIsCutOffAnywhereIsRefused() throws IOException {
        byte[] packed = Files.readAllBytes(FROZEN);
        for (int length = 2; length < packed.length; length++) {
            assertRefused(Arrays.copyOf(packed, length), "it is cut off");
        }
        byte[] plain = frozenText().getBytes(UTF_8);
        for (int length = 20; length < plain.length - 1; length++) {
            assertRefused(Arrays.copyOf(plain, length), "it is cut off");
        }
    }

    @Test
    void aFlippedBitIsRefusedUnlessItChangesNoRecord() throws IOException {
        byte[] packed = Files.readAllBytes(FROZEN);
        for (int at = 0; at < packed.length; at++) {
            byte[] flipped = packed.clone();
            flipped[at] ^= 4;
            try {
                assertThat(read(flipped)).isEqualTo(RECORDS);
            } catch (RefusedFileException e) {
                assertThat(e).hasMessageStartingWith("it ");
            }
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1815                | 1816       | does not match the checksum
            1f:7                | 1f:8       | does not match the checksum
            "format":1          | "format":2 | it is in format 2, and this release reads format 1
            "format":1,         | ''         | line 1 names no format
            (?m)^.*"ada".*\\n   | ''         | its last line counts 4 records, and it has 3
            (?m)^.*"ada".*\\n   | $0$0       | line 4 is out of order, or repeats a key
            "Ada"               | Ada        | line 3 is not a record
            orders              | Orders     | line 2 is not a record
            (?s).+              | $0$0       | line 7 follows its last line
            (?s).+              | ''         | it is empty
            ^.*\\n              | ''         | it is not a Fanstore backup
            """)
    void anAlteredFileIsRefusedWithTheCause(String pattern, String replacement, String cause) throws IOException {
        assertRefused(frozenText().replaceFirst(pattern, replacement).getBytes(UTF_8), cause);
    }

    @Test
    void aFileThatWasSavedAsTextIsRefusedWithTheCause() throws IOException {
        assertRefused(frozenText().replace("\n", "\r\n").getBytes(UTF_8), "line ends");
        assertRefused(frozenText().replace("\n", "\r").getBytes(UTF_8), "line ends");
        assertRefused(("\uFEFF" + frozenText()).getBytes(UTF_8), "byte-order mark");
        assertRefused(frozenText().getBytes(UTF_16), "another encoding");
    }

    @Test
    void aBackupThatWasNotFinishedDoesNotEvenUnpack() throws IOException {
        var out = new ByteArrayOutputStream();
        try (var writer = new BackupWriter(out, POSITION, Instant.EPOCH)) {
            writer.add(RECORDS.get(0).id(), RECORDS.get(0).document());
        }

        assertThatThrownBy(() -> unpack(out.toByteArray())).isInstanceOf(IOException.class);
    }

    private static void assertRefused(byte[] file, String cause) {
        assertThatThrownBy(() -> read(file))
                .isInstanceOf(RefusedFileException.class)
                .hasMessageContaining(cause);
    }

    private static List<Change.Put> read(byte[] file) throws IOException {
        var records = new ArrayList<Change.Put>();
        assertThat(BackupReader.read(new ByteArrayInputStream(file), records::add))
                .isEqualTo(POSITION);
        return records;
    }

    private static byte[] write(List<Change.Put> records) throws IOException {
        var out = new ByteArrayOutputStream();
        try (var writer = new BackupWriter(out, POSITION, Instant.parse("2026-01-02T03:04:05.678Z"))) {
            for (Change.Put record : records) {
                writer.add(record.id(), record.document());
            }
            writer.finish();
        }
        return out.toByteArray();
    }

    private static String frozenText() throws IOException {
        return unpack(Files.readAllBytes(FROZEN));
    }

    private static String unpack(byte[] file) throws IOException {
        try (var in = new GZIPInputStream(new ByteArrayInputStream(file))) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }

    private static Change.Put record(String collection, String key, String json) {
        return new Change.Put(new RecordId(collection, key), Document.parse(json));
    }
}
