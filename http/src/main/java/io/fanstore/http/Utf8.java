package io.fanstore.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.HexFormat;

/** Strict decoding: bytes that are not UTF-8 are refused, because replacing them would store text that was never sent. */
final class Utf8 {
    static final String BAD_ESCAPE = "the URL has a % without two hexadecimal digits: write a % itself as %25";

    private Utf8() {}

    static String decode(ByteBuffer bytes, String what) {
        try {
            return UTF_8.newDecoder().decode(bytes.duplicate()).toString();
        } catch (CharacterCodingException e) {
            throw new Problem(400, what + " is not UTF-8");
        }
    }

    /** Decodes one part of a URL, exactly once. */
    static String percentDecode(String encoded) {
        var bytes = ByteBuffer.allocate(encoded.length());
        for (int i = 0; i < encoded.length(); i++) {
            char c = encoded.charAt(i);
            if (c > '~') {
                throw new Problem(400, "the URL has characters that are not ASCII: percent-encode them as UTF-8");
            } else if (c != '%') {
                bytes.put((byte) c);
            } else if (i + 2 < encoded.length()
                    && HexFormat.isHexDigit(encoded.charAt(i + 1))
                    && HexFormat.isHexDigit(encoded.charAt(i + 2))) {
                bytes.put((byte) HexFormat.fromHexDigits(encoded, i + 1, i + 3));
                i += 2;
            } else {
                throw new Problem(400, BAD_ESCAPE);
            }
        }
        return decode(bytes.flip(), "the URL");
    }
}
