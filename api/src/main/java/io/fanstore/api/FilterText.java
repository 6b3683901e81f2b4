package io.fanstore.api;

import io.fanstore.api.Filter.Operator;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes the text form of filters.
 *
 * <pre>
 * filter = field [ ":" operator ] ( "=" text | ":=" json )
 * </pre>
 *
 * <p>The first equals sign ends the field. A field whose name has a colon needs its operator spelled out, so that a
 * mistyped operator is never taken for a part of the name.
 */
final class FilterText {
    private static final String EXAMPLES = "write it as in city=Oslo, born:gt=1800 or active:=true";
    private static final String OPERATORS =
            "the operators are eq, ne, gt, gte, lt, lte and prefix, as in born:gte=1800";

    private FilterText() {}

    static Filter parse(String text) {
        try {
            return read(text);
        } catch (InvalidQueryException e) {
            throw new InvalidQueryException(JsonText.excerpt(text) + " is not a filter: " + e.getMessage());
        }
    }

    static String format(Filter filter) {
        boolean bare = filter.operator() == Operator.EQ
                && !filter.field().contains(":")
                && !endsWithComparisonSign(filter.field());
        String start = bare ? filter.field() : filter.field() + ":" + name(filter.operator());
        List<String> values = filter.values();
        return values.size() == 1 ? start + ":=" + values.get(0) : start + "=" + values.get(1);
    }

    static String name(Operator operator) {
        return operator.name().toLowerCase(Locale.ROOT);
    }

    static boolean isNumber(String text) {
        return DocumentBuilder.NUMBER.matcher(text).matches();
    }

    /** Returns a Java value as a document would hold it. */
    static String toJson(@Nullable Object value) {
        return compact(builder -> JavaValues.walk(value, builder));
    }

    private static Filter read(String text) {
        int equals = text.indexOf('=');
        if (equals < 0) {
            throw new InvalidQueryException(EXAMPLES);
        }
        boolean isJson = text.startsWith(":=", equals - 1);
        String left = text.substring(0, isJson ? equals - 1 : equals);
        int colon = left.lastIndexOf(':');
        if (colon < 0 && endsWithComparisonSign(left)) {
            throw new InvalidQueryException(OPERATORS);
        }
        String field = colon < 0 ? left : left.substring(0, colon);
        if (field.isEmpty()) {
            throw new InvalidQueryException("it names no field; " + EXAMPLES);
        }
        Operator operator = colon < 0 ? Operator.EQ : operator(left.substring(colon + 1));
        String operand = text.substring(equals + 1);
        return new Filter(field, operator, isJson ? List.of(json(operand)) : spelledBy(operand, operator));
    }

    private static boolean endsWithComparisonSign(String field) {
        return field.endsWith("<") || field.endsWith(">") || field.endsWith("!");
    }

    private static Operator operator(String word) {
        for (Operator operator : Operator.values()) {
            if (name(operator).equals(word)) {
                return operator;
            }
        }
        throw new InvalidQueryException(JsonText.excerpt(word) + " is no operator; " + OPERATORS
                + "; a field with a colon in its name is written dc:title:eq=Emma");
    }

    private static List<String> spelledBy(String operand, Operator operator) {
        String text = toJson(operand);
        return switch (operator) {
            case EQ, NE ->
                isNumber(operand) || List.of("true", "false", "null").contains(operand)
                        ? List.of(text, operand)
                        : List.of(text);
            case PREFIX -> List.of(text);
            default -> List.of(isNumber(operand) ? operand : text);
        };
    }

    private static String json(String operand) {
        try {
            return compact(builder -> builder.json(operand));
        } catch (InvalidQueryException e) {
            throw new InvalidQueryException(
                    ":= takes one JSON value, as in born:=1815 or zip:=\"007\", and for plain text there is city=Oslo");
        }
    }

    /** Builds the value as the one field of a document, so that it gets the same checks and escapes. */
    private static String compact(Consumer<DocumentBuilder> value) {
        try {
            var builder = new DocumentBuilder();
            builder.startObject();
            builder.name("");
            value.accept(builder);
            builder.endObject();
            String json = builder.build().toJson();
            return json.substring("{\"\":".length(), json.length() - 1);
        } catch (InvalidRecordException e) {
            throw new InvalidQueryException("a query takes only what a document can hold: " + e.getMessage());
        }
    }
}
