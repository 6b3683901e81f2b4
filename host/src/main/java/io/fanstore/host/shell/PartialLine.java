package io.fanstore.host.shell;

import io.fanstore.host.shell.commands.QuotedWord;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * A line of the shell as far as the cursor, split by the rules of {@link ShellLine}.
 *
 * @param text the line as it was typed
 * @param words the finished words of its last command
 * @param word the word that is being typed, without its quotes; it may be empty
 * @param wordStart where in the text that word begins
 * @param isQuoteOpen whether the word has a quote that is not closed yet
 * @param operator the last operator before the word, or empty
 */
record PartialLine(String text, List<String> words, String word, int wordStart, boolean isQuoteOpen, String operator) {

    static PartialLine parse(String text) {
        var scanner = new ShellLine.Scanner(text);
        var words = new ArrayList<String>();
        String operator = "";
        while (scanner.skipSpace()) {
            int start = scanner.at();
            String word = scanner.word();
            if (scanner.at() == text.length()) {
                return new PartialLine(text, words, QuotedWord.unmark(word), start, scanner.isQuoteOpen(), operator);
            }
            if (ShellLine.OPERATORS.contains(text.substring(start, scanner.at()))) {
                operator = word;
                words.clear();
            } else {
                words.add(word);
            }
        }
        return new PartialLine(text, words, "", text.length(), false, operator);
    }

    boolean beginsWithQuote() {
        return text.startsWith("'", wordStart) || text.startsWith("\"", wordStart);
    }

    /** Tells whether the word names the file of a {@code >}, {@code >>} or {@code <}. */
    boolean isRedirection() {
        return words.isEmpty() && operator.matches("[<>]+");
    }

    /** Tells whether Gogo will read the word, which it does after a pipe or a redirection and for its own commands. */
    boolean isForGogo(Predicate<String> isFanstoreCommand) {
        return operator.matches("[|<>]+") || (!words.isEmpty() && !isFanstoreCommand.test(words.get(0)));
    }
}
