package io.fanstore.api;

import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalAmount;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A test of one field of a document. It is immutable.
 *
 * <p>A field is a name, or a dotted path such as {@code address.city}. An array matches if any of its elements does.
 * Numbers are compared by value, and text by its UTF-8 bytes.
 *
 * <p>The factories take a value as {@link Document#of} does, and keep its type: {@code eq("zip", "1815")} matches text
 * alone. An enum stands for its name, and a {@link UUID} or a date or time of {@code java.time} for its text, which has nine
 * decimals if it has a zone. An {@link Optional} stands for its value, or null. They throw {@link InvalidQueryException} for anything else.
 *
 * @since 1.1
 */
public final class Filter {
    /** With all nine decimals, the order of the texts is that of the times. */
    private static final DateTimeFormatter INSTANT =
            new DateTimeFormatterBuilder().appendInstant(9).toFormatter(Locale.ROOT);

    /** In UTC, the usual text of a whole minute ends in a Z that would put it after the rest of that minute. */
    private static final DateTimeFormatter OFFSET_TIME =
            DateTimeFormatter.ofPattern("HH:mm:ss.SSSSSSSSSXXXXX", Locale.ROOT);

    /** How a field is compared with the filter's {@linkplain #values values}. */
    public enum Operator {
        /** It equals one of them. */
        EQ,
        /** It equals none of them, or is missing. */
        NE,
        /** It is of the same type, and greater. */
        GT,
        /** It is of the same type, and greater or equal. */
        GTE,
        /** It is of the same type, and less. */
        LT,
        /** It is of the same type, and less or equal. */
        LTE,
        /** It is text that begins so. */
        PREFIX
    }

    private final String field;
    private final Operator operator;
    private final List<String> values;

    Filter(String field, Operator operator, List<String> values) {
        this.field = checkField(field);
        this.operator = operator;
        this.values = List.copyOf(values);
        String value = values.get(0);
        boolean isText = value.startsWith("\"");
        if (operator == Operator.PREFIX && !isText) {
            throw new InvalidQueryException("prefix takes text, as in name:prefix=Ad");
        }
        if (operator != Operator.EQ && operator != Operator.NE && !isText && !FilterText.isNumber(value)) {
            throw new InvalidQueryException("%s takes a number or text, as in born:%1$s=1800, and %s is neither"
                    .formatted(FilterText.name(operator), JsonText.excerpt(value)));
        }
    }

    /**
     * Reads a filter as the shell and HTTP take it: {@code city=Oslo}, {@code born:=1815}, {@code born:gt=1800}.
     *
     * @throws InvalidQueryException if it is not one; the message has an example
     */
    public static Filter parse(String text) {
        return FilterText.parse(text);
    }

    /** The field has this value. */
    public static Filter eq(String field, @Nullable Object value) {
        return of(field, Operator.EQ, value);
    }

    /** The field does not have this value, or is missing. */
    public static Filter ne(String field, @Nullable Object value) {
        return of(field, Operator.NE, value);
    }

    /** The field is greater than this number or text. */
    public static Filter gt(String field, Object value) {
        return of(field, Operator.GT, value);
    }

    /** The field is at least this number or text. */
    public static Filter gte(String field, Object value) {
        return of(field, Operator.GTE, value);
    }

    /** The field is less than this number or text. */
    public static Filter lt(String field, Object value) {
        return of(field, Operator.LT, value);
    }

    /** The field is at most this number or text. */
    public static Filter lte(String field, Object value) {
        return of(field, Operator.LTE, value);
    }

    /** The field is text that begins so. */
    public static Filter prefix(String field, String start) {
        return of(field, Operator.PREFIX, start);
    }

    /** Returns the name or the dotted path. */
    public String field() {
        return field;
    }

    /** Returns how the field is compared. */
    public Operator operator() {
        return operator;
    }

    /**
     * Returns what the field is compared with, as compact JSON. That is one value, except that the text form {@code
     * born=1815} has two: the text {@code "1815"}, and then the number, boolean or null that it spells.
     */
    public List<String> values() {
        return values;
    }

    static String checkField(String field) {
        if (field.isEmpty()) {
            throw new InvalidQueryException("the name of the field is empty: give one such as city or address.city");
        }
        FilterText.toJson(field);
        return field;
    }

    private static Filter of(String field, Operator operator, @Nullable Object value) {
        return new Filter(field, operator, List.of(FilterText.toJson(plain(value))));
    }

    /** Returns a value as a {@link TypedCollection} stores it. */
    private static @Nullable Object plain(@Nullable Object value) {
        if (value instanceof Enum<?> constant) {
            return constant.name();
        } else if (value instanceof Instant time) {
            return INSTANT.format(time);
        } else if (value instanceof OffsetTime time) {
            return OFFSET_TIME.format(time);
        } else if (value instanceof OffsetDateTime time) {
            return time.toLocalDate() + "T" + OFFSET_TIME.format(time);
        } else if (value instanceof ZonedDateTime time) {
            String region = time.getZone() instanceof ZoneOffset ? "" : "[" + time.getZone() + "]";
            return time.toLocalDate() + "T" + OFFSET_TIME.format(time) + region;
        } else if (value instanceof Optional<?> optional) {
            return plain(optional.orElse(null));
        }
        return value instanceof UUID || value instanceof TemporalAccessor || value instanceof TemporalAmount
                ? value.toString()
                : value;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Filter that
                && field.equals(that.field)
                && operator == that.operator
                && values.equals(that.values);
    }

    @Override
    public int hashCode() {
        return Objects.hash(field, operator, values);
    }

    /** Returns the text form, which {@link #parse} reads back unless the field's name has an equals sign. */
    @Override
    public String toString() {
        return FilterText.format(this);
    }
}
