package io.fanstore.host.query;

import io.fanstore.api.Filter;
import java.util.stream.Stream;

/** Points out spaces and quotes that a filter takes literally, although they were probably typed as in SQL. */
final class FilterSlips {

    private FilterSlips() {}

    static Stream<String> in(Filter filter) {
        Stream.Builder<String> slips = Stream.builder();
        String field = filter.field();
        String json = filter.values().get(0);
        if (!field.equals(field.strip()) || json.startsWith("\" ")) {
            slips.add(
                    "the filter on %s has a space beside its field or value, and that counts: write it as in city=Oslo"
                            .formatted(field.strip()));
        }
        if (json.length() > 4 && (isBetween(json, "\\\"") || isBetween(json, "'"))) {
            slips.add("the filter on %s looks for text with quotes around it: write it as in city=Oslo"
                    .formatted(field.strip()));
        }
        return slips.build();
    }

    private static boolean isBetween(String json, String quote) {
        return json.startsWith('"' + quote) && json.endsWith(quote + '"');
    }
}
