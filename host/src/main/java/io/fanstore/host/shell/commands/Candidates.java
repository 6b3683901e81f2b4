package io.fanstore.host.shell.commands;

import java.util.List;
import java.util.stream.Stream;

/**
 * What a partly typed word could become. The word is {@code head} followed by one of the values.
 *
 * @param kind what the values are
 * @param head the option of a word such as {@code --from=x}, with its equals sign; else empty
 * @param values in order and without quotes. Of very many, those in the middle may be left out
 */
public record Candidates(Kind kind, String head, List<String> values) {

    /** The most values that are shown to a person. */
    public static final int MAX_SHOWN = 60;

    public static final Candidates NONE = new Candidates(Kind.DATA, "", List.of());

    /** Decides how a value is written into the line. */
    public enum Kind {
        /** Keys and names, which are quoted if they need it. */
        DATA,
        /** As {@link #DATA}, but more may be typed after a folder's slash. */
        FILE,
        /** A name and its equals sign, after which the value is typed. */
        SETTING,
        /** Never quoted, since that would make it data. */
        OPTION
    }

    /** Keeps the values that begin with what was typed, and that can be typed at all. */
    public static Candidates of(Kind kind, Stream<String> values, String typed) {
        return new Candidates(
                kind,
                "",
                values.filter(value -> value.startsWith(typed) && value.chars().noneMatch(Character::isISOControl))
                        .distinct()
                        .sorted()
                        .toList());
    }

    /** Tells whether there is one value, and the word ends with it. */
    public boolean endsTheWord() {
        return values.size() == 1
                && kind != Kind.SETTING
                && !(kind == Kind.FILE && values.get(0).endsWith("/"));
    }

    /** Returns the text with which all of the values begin. There must be at least one. */
    public String commonStart() {
        String first = values.get(0);
        String last = values.get(values.size() - 1);
        int length = 0;
        while (length < Math.min(first.length(), last.length())
                && first.codePointAt(length) == last.codePointAt(length)) {
            length += Character.charCount(first.codePointAt(length));
        }
        return first.substring(0, length);
    }
}
