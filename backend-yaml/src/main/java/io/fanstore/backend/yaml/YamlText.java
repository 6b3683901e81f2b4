package io.fanstore.backend.yaml;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.Document;
import io.fanstore.backend.files.MalformedPartException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.charset.CodingErrorAction;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Set;

/**
 * The characters of a part, checked before the parser has them. The parser would hold a line or a value of any size in
 * memory, and cannot say on which line a bad character is.
 */
final class YamlText extends Reader {

    /** Replaces bytes that cannot be decoded. YAML forbids this character, so it cannot be mistaken for content. */
    private static final String UNDECODABLE = "\uFFFF";

    private static final int MAX_LINE = 4 << 20;

    /** Escapes and indentation make a value a little more than twice as long as its JSON, at worst. */
    private static final int MAX_VALUE = Document.MAX_BYTES / 4 * 9;

    private final Reader decoded;
    private long line = 1;
    private int column;
    private long sinceValue;

    YamlText(InputStream in) throws IOException {
        var bytes = new PushbackInputStream(in, 2);
        byte[] start = bytes.readNBytes(2);
        bytes.unread(start);
        boolean utf16 = Set.of("feff", "fffe").contains(HexFormat.of().formatHex(start));
        decoded = new InputStreamReader(
                bytes,
                (utf16 ? StandardCharsets.UTF_16 : UTF_8)
                        .newDecoder()
                        .onMalformedInput(CodingErrorAction.REPLACE)
                        .replaceWith(UNDECODABLE));
    }

    /** Restarts the count of characters that the parser holds in memory. */
    void valueEnded() {
        sinceValue = 0;
    }

    @Override
    public int read(char[] buffer, int offset, int length) throws IOException {
        int count = decoded.read(buffer, offset, length);
        for (int i = offset; i < offset + count; i++) {
            char c = buffer[i];
            if (c == '\n') {
                line++;
                column = 0;
            } else if (c == UNDECODABLE.charAt(0)) {
                throw new MalformedPartException(line, "this is not text in UTF-8: save the file in that encoding");
            } else if (c == 0xFFFE || (Character.isISOControl(c) && c != '\t' && c != '\r' && c != 0x85)) {
                throw new MalformedPartException(line, "YAML allows U+%04X only as an escape".formatted((int) c));
            } else if (++column > MAX_LINE) {
                throw new MalformedPartException(line, "a line is at most 4,194,304 characters, and this is longer");
            }
        }
        sinceValue += count;
        if (sinceValue > MAX_VALUE) {
            throw new MalformedPartException(line, "a document is at most 16 MiB, and this one is larger");
        }
        return count;
    }

    @Override
    public void close() throws IOException {
        decoded.close();
    }
}
