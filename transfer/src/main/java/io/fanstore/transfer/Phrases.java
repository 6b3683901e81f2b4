package io.fanstore.transfer;

import static java.util.stream.Collectors.joining;

import java.util.Collection;

/** Pieces of a file, cut down to fit in a message. */
final class Phrases {
    private static final int EXCERPT = 60;
    private static final int LISTED = 60;

    private Phrases() {}

    static String excerpt(String text) {
        return text.codePointCount(0, text.length()) <= EXCERPT
                ? text
                : text.substring(0, text.offsetByCodePoints(0, EXCERPT)) + "...";
    }

    static String list(Collection<String> names) {
        if (names.isEmpty()) {
            return "none";
        }
        String shown = names.stream().limit(LISTED).map(Phrases::excerpt).collect(joining(", "));
        return names.size() > LISTED ? shown + " and " + (names.size() - LISTED) + " more" : shown;
    }

    static String count(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }
}
