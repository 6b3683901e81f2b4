package io.fanstore.host.query;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.Document;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;

/**
 * Encodes JSON values as bytes that sort as the values do, so that filters, sorts, cursors and indexes all compare in one
 * way. Equal values have equal bytes: {@code 1.50} and {@code 15e-1}, or two objects with their fields in another order.
 *
 * <pre>
 * value  = MISSING | NULL | FALSE | TRUE | number | TEXT utf-8 | CONTAINER content
 * number = ZERO | POSITIVE exponent digits | NEGATIVE inverted(exponent digits) 0xFF
 * </pre>
 *
 * <p>A number is 0.digits times ten to the exponent, with no zero at either end of the digits. The input is always compact
 * JSON, as a {@link Document} holds it.
 */
final class Values {
    static final byte MISSING = 0;
    static final byte NULL = 1;
    static final byte FALSE = 2;
    static final byte TRUE = 3;
    static final byte NEGATIVE = 4;
    static final byte ZERO = 5;
    static final byte POSITIVE = 6;
    static final byte TEXT = 7;
    static final byte CONTAINER = 8;

    /** Sorts, cursors and indexes keep the type of a value and this many more bytes. */
    static final int KEPT_BYTES = 1024;

    /** Exponents beyond this count as this, which keeps the arithmetic within a long. */
    private static final long LARGEST_EXPONENT = 100_000_000_000_000_000L;

    private Values() {}

    static byte[] of(String json) {
        byte[] bytes = json.getBytes(UTF_8);
        return of(bytes, 0, bytes.length);
    }

    static byte[] of(byte[] json, int start, int end) {
        return switch (json[start]) {
            case '"' -> text(json, start + 1, end - 1);
            case 'n' -> new byte[] {NULL};
            case 'f' -> new byte[] {FALSE};
            case 't' -> new byte[] {TRUE};
            case '{', '[' -> container(json, start);
            default -> number(json, start, end);
        };
    }

    /** Cuts a long value short. Two values may then be equal that were not, but they never change places. */
    static byte[] shortened(byte[] value) {
        return value.length > KEPT_BYTES + 1 ? Arrays.copyOf(value, KEPT_BYTES + 1) : value;
    }

    static boolean isNumber(byte[] value) {
        return value[0] >= NEGATIVE && value[0] <= POSITIVE;
    }

    private static byte[] text(byte[] json, int start, int end) {
        var value = new byte[1 + end - start];
        value[0] = TEXT;
        int length = 1;
        for (int at = start; at < end; at++) {
            if (json[at] != '\\') {
                value[length++] = json[at];
            } else if (json[++at] == 'u') {
                // A document never escapes a surrogate, so each escape is a whole character.
                int character = Integer.parseInt(new String(json, at + 1, 4, UTF_8), 16);
                for (byte next : Character.toString(character).getBytes(UTF_8)) {
                    value[length++] = next;
                }
                at += 4;
            } else {
                value[length++] = switch (json[at]) {
                    case 'b' -> '\b';
                    case 'f' -> '\f';
                    case 'n' -> '\n';
                    case 'r' -> '\r';
                    case 't' -> '\t';
                    default -> json[at];
                };
            }
        }
        return length == value.length ? value : Arrays.copyOf(value, length);
    }

    private static byte[] number(byte[] json, int start, int end) {
        boolean negative = json[start] == '-';
        var digits = new byte[end - start];
        int count = 0;
        long exponent = 0;
        boolean inFraction = false;
        int at = negative ? start + 1 : start;
        for (; at < end && json[at] != 'e' && json[at] != 'E'; at++) {
            if (json[at] == '.') {
                inFraction = true;
            } else if (count > 0 || json[at] != '0') {
                digits[count++] = json[at];
                exponent += inFraction ? 0 : 1;
            } else if (inFraction) {
                exponent--;
            }
        }
        while (count > 0 && digits[count - 1] == '0') {
            count--;
        }
        return count == 0 ? new byte[] {ZERO} : number(negative, exponent + exponent(json, at, end), digits, count);
    }

    /** Reads the part of a number that begins with its e, if it has one. */
    private static long exponent(byte[] json, int start, int end) {
        long size = 0;
        for (int at = start + 1; at < end; at++) {
            if (json[at] >= '0') {
                size = Math.min(LARGEST_EXPONENT, 10 * size + (json[at] - '0'));
            }
        }
        return start < end && json[start + 1] == '-' ? -size : size;
    }

    /** The usual exponent takes one byte. Any other takes the lowest or the highest byte, and eight more. */
    private static byte[] number(boolean negative, long exponent, byte[] digits, int count) {
        boolean usual = Math.abs(exponent) < 127;
        var value = new byte[(usual ? 2 : 10) + count + (negative ? 1 : 0)];
        value[0] = negative ? NEGATIVE : POSITIVE;
        value[1] = (byte) (usual ? 128 + exponent : exponent < 0 ? 0 : 255);
        if (!usual) {
            ByteBuffer.wrap(value).putLong(2, exponent);
        }
        System.arraycopy(digits, 0, value, usual ? 2 : 10, count);
        for (int i = 1; negative && i < value.length; i++) {
            value[i] = (byte) ~value[i];
        }
        return value;
    }

    /** Containers are only ever tested for equality. An object's fields are sorted, so that their order does not count. */
    private static byte[] container(byte[] json, int start) {
        boolean isObject = json[start] == '{';
        var parts = new ArrayList<byte[]>();
        for (int at = start + 1; json[at] != '}' && json[at] != ']'; ) {
            int valueStart = isObject ? Field.endOfValue(json, at) + 1 : at;
            int end = Field.endOfValue(json, valueStart);
            byte[] value = of(json, valueStart, end);
            parts.add(ByteBuffer.allocate(valueStart - at + Integer.BYTES + value.length)
                    .put(json, at, valueStart - at)
                    .putInt(value.length)
                    .put(value)
                    .array());
            at = json[end] == ',' ? end + 1 : end;
        }
        if (isObject) {
            parts.sort(Arrays::compare);
        }
        var content = new ByteArrayOutputStream();
        content.write(CONTAINER);
        content.write(json[start]);
        parts.forEach(content::writeBytes);
        return content.toByteArray();
    }
}
