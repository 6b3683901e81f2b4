package io.fanstore.host.shell.commands;

/**
 * Keeps a word that was quoted in the shell, such as {@code "--wait"}, from being read as an option.
 *
 * <p>Picocli takes plain strings and judges them by their first character. So the shell puts a mark before the dash, and
 * the mark is removed as the word becomes a command's value. The mark is half of a surrogate pair, which no UTF-8 input
 * can contain alone.
 */
public final class QuotedWord {

    private static final String MARK = "\uD800";

    private QuotedWord() {}

    /** Marks text that could pass for an option. A lone dash cannot. */
    public static String mark(String text) {
        return text.startsWith("-") && text.length() > 1 ? MARK + text : text;
    }

    /** Returns a word, or a message that quotes one, as it was typed. */
    public static String unmark(String text) {
        return text.replace(MARK + "-", "-");
    }
}
