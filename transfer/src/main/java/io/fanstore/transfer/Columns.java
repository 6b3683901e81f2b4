package io.fanstore.transfer;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The field that each column of a table is stored as, and the columns that hold the key. */
final class Columns {
    private static final Pattern BY_NUMBER = Pattern.compile("(?i)\\s*column\\s*([1-9]\\d{0,4})\\s*");

    private final List<String> headings;
    private final List<String> fields = new ArrayList<>();
    private final Set<String> taken;
    private final Notices notices;

    /** A heading may be empty. A table with no header has only such. */
    Columns(List<String> headings, Notices notices) {
        this.headings = headings;
        this.taken = new HashSet<>(headings);
        this.notices = notices;
        var seen = new HashMap<String, Integer>();
        for (String heading : headings) {
            int times = seen.merge(heading, 1, Integer::sum);
            if (heading.isEmpty()) {
                fields.add(unused("column " + (fields.size() + 1), 1));
            } else if (times == 1) {
                fields.add(heading);
            } else {
                String field = unused(heading, times);
                fields.add(field);
                notices.once(
                        "repeated " + heading,
                        "the heading %s is repeated, so column %d is stored as \"%s\""
                                .formatted(Phrases.excerpt(heading), fields.size(), Phrases.excerpt(field)));
            }
        }
    }

    String field(int column) {
        while (fields.size() <= column) {
            fields.add(unused("column " + (fields.size() + 1), 1));
        }
        return fields.get(column);
    }

    List<String> fields() {
        return List.copyOf(fields);
    }

    boolean isNamed(int column) {
        return column < headings.size() && !headings.get(column).isEmpty();
    }

    /** Returns the column of a key's part, or -1. A named key column is from then on stored as the key is spelt. */
    int takeKey(KeyName key, long line) {
        if (key.among(fields).isEmpty()) {
            Matcher number = BY_NUMBER.matcher(requireNonNullElse(key.given(), ""));
            int column = number.matches() ? Integer.parseInt(number.group(1)) - 1 : -1;
            return column < headings.size() ? column : -1;
        }
        String name = key.choose(fields, "column", line, notices);
        int column = fields.indexOf(name);
        String spelling = key.spelling(name);
        if (isNamed(column) && !spelling.equals(name) && taken.add(spelling)) {
            fields.set(column, spelling);
            notices.accept("storing the key column %s as %s; to keep its spelling, give it to --key"
                    .formatted(name, spelling));
        }
        return column;
    }

    private String unused(String name, int firstNumber) {
        for (int number = firstNumber; ; number++) {
            String field = number == 1 ? name : name + " " + number;
            if (taken.add(field)) {
                return field;
            }
        }
    }
}
