package io.fanstore.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;

/** What a file's bytes tell of its encoding. No method moves a buffer's position, unless it says so. */
final class Encodings {
    static final Charset WINDOWS_1252 = Charset.forName("windows-1252");

    /** UTF-32LE comes before UTF-16LE, whose mark begins the same. */
    private static final List<Charset> MARKED = List.of(
            UTF_8,
            Charset.forName("UTF-32LE"),
            Charset.forName("UTF-32BE"),
            StandardCharsets.UTF_16LE,
            StandardCharsets.UTF_16BE);

    private Encodings() {}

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
    static boolean isMostlyUtf8(ByteBuffer bytes, boolean ended) {
        // Faults are counted as the decoder reports them. U+FFFD, which could stand for them, may be in the text
        // itself.
        CharsetDecoder decoder = UTF_8.newDecoder();
        ByteBuffer rest = bytes.duplicate();
        CharBuffer text = CharBuffer.allocate(rest.remaining());
        long balance = 0;
        for (CoderResult result = decoder.decode(rest, text, ended);
                result.isError();
                result = decoder.decode(rest, text, ended)) {
            rest.position(rest.position() + result.length());
            balance--;
        }
        balance += text.flip().codePoints().filter(c -> c >= 0x80).count();
        return balance >= 0;
    }

    /** Tells whether two characters are what UTF-8's common letters and signs turn into as Windows-1252. */
    static boolean isMisreadUtf8(char first, char second) {
        return switch (first) {
            case 'Â', 'Ã' -> second >= 0xA1 && second <= 0xBF;
            case 'â' -> second == '€';
            case 'ï' -> second == '¿';
            case 'ð' -> second == 'Ÿ';
            default -> false;
        };
    }

    private static boolean startsWith(ByteBuffer bytes, byte[] prefix) {
        return bytes.remaining() >= prefix.length
                && bytes.slice(bytes.position(), prefix.length).equals(ByteBuffer.wrap(prefix));
    }
}
