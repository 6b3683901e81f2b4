package io.fanstore.api;

import java.util.Arrays;
import java.util.HexFormat;

/**
 * The bytes of a document as it is built. Stores compare these bytes, so the escapes chosen here are part of the stored
 * format, and are not left to a library that might choose otherwise in its next version.
 */
final class JsonText {

    static final String TOO_LARGE = "a document is at most 16 MiB, and this one is larger";

    private static final int EXCERPT_LENGTH = 60;

    private byte[] bytes = new byte[256];
    private int length;

    /** Quotes the start of any text so that it is safe in a one-line message. */
    static String excerpt(String text) {
        var shown = new StringBuilder("\"");
        text.codePoints().limit(EXCERPT_LENGTH).forEach(c -> {
            boolean safe = !isEscaped(c) && !isSurrogate(c);
            shown.append(safe ? Character.toString(c) : escape(c));
        });
        return shown.append(text.codePointCount(0, text.length()) > EXCERPT_LENGTH ? "...\"" : "\"")
                .toString();
    }

    static void refuseSurrogate(int codePoint, String owner) {
        if (isSurrogate(codePoint)) {
            throw new InvalidRecordException(
                    "%s may not hold a lone surrogate, and this one has U+%04X".formatted(owner, codePoint));
        }
    }

    boolean isEmpty() {
        return length == 0;
    }

    byte[] toBytes() {
        return Arrays.copyOf(bytes, length);
    }

    void quoted(String text) {
        append('"');
        for (int i = appendPlainStart(text); i < text.length(); ) {
            int c = text.codePointAt(i);
            i += Character.charCount(c);
            if (isEscaped(c)) {
                ascii(escape(c));
            } else if (c < 0x80) {
                append(c);
            } else {
                refuseSurrogate(c, "a document");
                multibyte(c);
            }
        }
        append('"');
    }

    void ascii(String text) {
        for (int i = 0; i < text.length(); i++) {
            append(text.charAt(i));
        }
    }

    void append(int b) {
        if (length == bytes.length) {
            if (length >= Document.MAX_BYTES) {
                throw new InvalidRecordException(TOO_LARGE);
            }
            bytes = Arrays.copyOf(bytes, Math.min(2 * length, Document.MAX_BYTES));
        }
        bytes[length++] = (byte) b;
    }

    /** Appends the characters with which a text begins that are a byte each and fit, and returns how many they are. */
    private int appendPlainStart(String text) {
        byte[] target = bytes;
        int start = length;
        int most = Math.min(text.length(), target.length - start);
        int count = 0;
        for (; count < most; count++) {
            char c = text.charAt(count);
            if (c >= 0x7F || isEscaped(c)) {
                break;
            }
            target[start + count] = (byte) c;
        }
        length = start + count;
        return count;
    }

    private void multibyte(int c) {
        int following = c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
        append((0xFF80 >> following) | (c >> (6 * following)));
        for (int shift = 6 * (following - 1); shift >= 0; shift -= 6) {
            append(0x80 | ((c >> shift) & 0x3F));
        }
    }

    /** What JSON requires, and what would steer a terminal, break a line or upset an XML parser. */
    private static boolean isEscaped(int c) {
        return c < 0x7F
                ? c < 0x20 || c == '"' || c == '\\'
                : c <= 0x9F || c == 0x2028 || c == 0x2029 || c == 0xFFFE || c == 0xFFFF;
    }

    private static boolean isSurrogate(int c) {
        return c >= Character.MIN_SURROGATE && c <= Character.MAX_SURROGATE;
    }

    private static String escape(int c) {
        return switch (c) {
            case '"' -> "\\\"";
            case '\\' -> "\\\\";
            case '\b' -> "\\b";
            case '\f' -> "\\f";
            case '\n' -> "\\n";
            case '\r' -> "\\r";
            case '\t' -> "\\t";
            default -> "\\u" + HexFormat.of().toHexDigits((char) c);
        };
    }
}
