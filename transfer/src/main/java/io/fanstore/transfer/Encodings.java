package io.fanstore.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What a file's bytes tell of its encoding. No method moves a buffer's position, unless it says so. */
final class Encodings {
    static final Charset WINDOWS_1252 = Charset.forName("windows-1252");

    private static final String SAVE_AS_CSV = "save the sheet as CSV";

    /** UTF-32LE comes before UTF-16LE, whose mark begins the same. */
    private static final List<Charset> MARKED = List.of(
            UTF_8,
            Charset.forName("UTF-32LE"),
            Charset.forName("UTF-32BE"),
            StandardCharsets.UTF_16LE,
            StandardCharsets.UTF_16BE);

    private static final Map<String, String> NOT_TEXT = Map.of(
            "504b0304", "this is a zip file, such as an .xlsx or .ods workbook: " + SAVE_AS_CSV,
            "d0cf11e0", "this is an .xls workbook or another Office file: " + SAVE_AS_CSV,
            "1f8b08", "this is a gzip file: unpack it, or pipe it in from zcat");

    private Encodings() {}

    /** Refuses the binary files that are most often taken for tables. */
    static void requireText(ByteBuffer start) {
        NOT_TEXT.forEach((magic, advice) -> {
            if (startsWith(start, HexFormat.of().parseHex(magic))) {
                throw new RefusedFileException(advice);
            }
        });
    }

    /** Returns the encoding that a byte-order mark declares, and moves past the mark. */
    static Optional<Charset> takeMark(ByteBuffer start) {
        for (Charset charset : MARKED) {
            byte[] mark = "\uFEFF".getBytes(charset);
            if (startsWith(start, mark)) {
                start.position(start.position() + mark.length);
                return Optional.of(charset);
            }
        }
        return Optional.empty();
    }

    /** Recognises UTF-16 without a mark by the zeros that go with ASCII, which every delimiter and line end is. */
    static Optional<Charset> unmarkedUtf16(ByteBuffer start) {
        int length = Math.min(start.remaining(), 512);
        int[] zeros = new int[2];
        for (int i = 0; i < length; i++) {
            if (start.get(start.position() + i) == 0) {
                zeros[i % 2]++;
            }
        }
        int most = Math.max(zeros[0], zeros[1]);
        if (most * 20 <= length || Math.min(zeros[0], zeros[1]) * 4 > most) {
            return Optional.empty();
        }
        return Optional.of(zeros[0] > zeros[1] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE);
    }

    /** Tells whether at least half of what is not ASCII is well-formed UTF-8, as text in a code page never is. */
    static boolean isMostlyUtf8(ByteBuffer bytes) {
        int balance = 0;
        for (int c : UTF_8.decode(bytes.duplicate()).codePoints().toArray()) {
            balance += c == 0xFFFD ? -1 : c >= 0x80 ? 1 : 0;
        }
        return balance >= 0;
    }

    /** Tells whether two characters are what UTF-8's common letters and signs turn into as Windows-1252. */
    static boolean isMisreadUtf8(char first, char second) {
        return switch (first) {
            case 'Â', 'Ã' -> second >= 0xA1 && second <= 0xBF;
            case 'â' -> second == '€';
            case 'ð' -> second == 'Ÿ';
            default -> false;
        };
    }

    private static boolean startsWith(ByteBuffer bytes, byte[] prefix) {
        return bytes.remaining() >= prefix.length
                && bytes.slice(bytes.position(), prefix.length).equals(ByteBuffer.wrap(prefix));
    }
}
