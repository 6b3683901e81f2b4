package io.fanstore.host.query;

import io.fanstore.api.Filter;
import java.util.Arrays;

/** The {@link Values} from one, which is included, up to another, which is not. */
final class ValueRange {
    static final ValueRange ALL = new ValueRange(new byte[] {Values.MISSING}, new byte[] {Values.CONTAINER});
    static final ValueRange NUMBERS = new ValueRange(new byte[] {Values.NEGATIVE}, new byte[] {Values.TEXT});
    static final ValueRange TEXTS = new ValueRange(new byte[] {Values.TEXT}, new byte[] {Values.CONTAINER});

    final byte[] from;
    final byte[] before;

    private ValueRange(byte[] from, byte[] before) {
        this.from = from;
        this.before = before;
    }

    /** Returns the values that stand in a relation to one. For "not equal" they are those that must not be there. */
    static ValueRange of(Filter.Operator operator, byte[] value) {
        ValueRange type = Values.isNumber(value) ? NUMBERS : TEXTS;
        return switch (operator) {
            case EQ, NE -> new ValueRange(value, append(value, 0));
            case GT -> new ValueRange(append(value, 0), type.before);
            case GTE -> new ValueRange(value, type.before);
            case LT -> new ValueRange(type.from, value);
            case LTE -> new ValueRange(type.from, append(value, 0));
            // UTF-8 never has the byte 0xFF.
            case PREFIX -> new ValueRange(value, append(value, 0xFF));
        };
    }

    boolean contains(byte[] value) {
        return Arrays.compareUnsigned(value, from) >= 0 && Arrays.compareUnsigned(value, before) < 0;
    }

    /** Tells whether the range holds {@link #from} and nothing else. */
    boolean isOneValue() {
        return Arrays.equals(before, append(from, 0));
    }

    /** Returns a range that holds each of these values once it is {@linkplain Values#shortened shortened}. */
    ValueRange shortened() {
        byte[] end = Values.shortened(before);
        return new ValueRange(Values.shortened(from), end.length < before.length ? append(end, 0) : before);
    }

    ValueRange intersection(ValueRange other) {
        return new ValueRange(
                Arrays.compareUnsigned(from, other.from) >= 0 ? from : other.from,
                Arrays.compareUnsigned(before, other.before) <= 0 ? before : other.before);
    }

    private static byte[] append(byte[] value, int last) {
        byte[] longer = Arrays.copyOf(value, value.length + 1);
        longer[value.length] = (byte) last;
        return longer;
    }
}
