package io.fanstore.host.shell;

import io.fanstore.host.shell.commands.QuotedWord;
import io.fanstore.host.shell.commands.UsageException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * The words of a command in the shell.
 *
 * <p>Gogo would read {@code {"n":1}} as a closure and {@code $5} as a variable, so Fanstore's commands split their own
 * arguments, and expand nothing. White space parts words. Quotes are special at the start of a word or of a field's
 * value: single ones hold anything, and double ones take {@code \"} and {@code \\}. In those places, and after {@code
 * :=}, JSON is taken as it stands. Elsewhere every character is itself.
 *
 * @param words the command and its arguments, of which quoted ones may have the mark of {@link QuotedWord}
 * @param rest the line from the first {@code |}, {@code ;}, {@code >}, {@code >>} or {@code <} that stands alone
 */
record ShellLine(List<String> words, String rest) {

    static final Set<String> OPERATORS = Set.of("|", ";", ">", ">>", "<");

    static String firstWord(String line) {
        return line.strip().split("\\s", 2)[0];
    }

    /**
     * Splits a line.
     *
     * @throws UsageException if a quote is left open
     */
    static ShellLine parse(String line) {
        var scanner = new Scanner(line);
        var words = new ArrayList<String>();
        while (scanner.skipSpace()) {
            int start = scanner.at;
            String word = scanner.word();
            if (scanner.isQuoteOpen()) {
                throw new UsageException("the quote " + scanner.openQuote + " is never closed");
            }
            if (OPERATORS.contains(line.substring(start, scanner.at))) {
                return new ShellLine(words, line.substring(start));
            }
            words.add(word);
        }
        return new ShellLine(words, "");
    }

    /** Reads a line word by word. */
    static final class Scanner {
        private final String line;
        private final StringBuilder word = new StringBuilder();
        private int at;
        private String openQuote = "";

        Scanner(String line) {
            this.line = line;
        }

        int at() {
            return at;
        }

        /** Tells whether the line has ended within quotes. */
        boolean isQuoteOpen() {
            return !openQuote.isEmpty();
        }

        boolean skipSpace() {
            while (at < line.length() && isSpace()) {
                at++;
            }
            return at < line.length();
        }

        String word() {
            word.setLength(0);
            boolean named = false;
            value(false);
            while (at < line.length() && !isSpace()) {
                char c = line.charAt(at++);
                word.append(c);
                if (c == '=' && !named) {
                    named = true;
                    value(line.startsWith(":=", at - 2));
                }
            }
            return word.toString();
        }

        private void value(boolean isJson) {
            char first = at < line.length() ? line.charAt(at) : ' ';
            if (first == '{' || first == '[' || (isJson && first == '"')) {
                json();
            } else if (first == '\'' || first == '"') {
                int start = word.length();
                quoted(first);
                // Quoted text is data where it could pass for an option: as a word, or as the value in --name="text".
                if (start == 0 || word.charAt(0) == '-') {
                    word.replace(start, word.length(), QuotedWord.mark(word.substring(start)));
                }
            }
        }

        private void quoted(char quote) {
            for (at++; at < line.length(); at++) {
                if (line.charAt(at) == quote) {
                    at++;
                    return;
                }
                if (quote == '"' && (line.startsWith("\\\"", at) || line.startsWith("\\\\", at))) {
                    at++;
                }
                word.append(line.charAt(at));
            }
            openQuote = String.valueOf(quote);
        }

        /** Takes up to the bracket or quote that closes the first one. If none does, this was no JSON after all. */
        private void json() {
            int depth = 0;
            boolean inString = false;
            for (int i = at; i < line.length(); i++) {
                char c = line.charAt(i);
                if (c == '"') {
                    inString = !inString;
                } else if (inString) {
                    i += c == '\\' ? 1 : 0;
                } else if (c == '{' || c == '[') {
                    depth++;
                } else if (c == '}' || c == ']') {
                    depth--;
                }
                if (depth == 0 && !inString) {
                    word.append(line, at, i + 1);
                    at = i + 1;
                    return;
                }
            }
        }

        private boolean isSpace() {
            return " \t\r\n".indexOf(line.charAt(at)) >= 0;
        }
    }
}
