package io.fanstore.host.shell;

import io.fanstore.api.StorageException;
import io.fanstore.console.Console.Completed;
import io.fanstore.host.shell.commands.Candidates;
import io.fanstore.host.shell.commands.Commands;
import io.fanstore.host.shell.commands.Completion;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Works out what Tab does to a line.
 *
 * <p>The word at the cursor is only ever extended, by the text that all of its candidates share. The one other change is
 * a quote before it, if the longer word needs one. Where nothing can be added, the candidates are listed.
 */
final class LineCompleter {

    private static final Set<String> GOGO_COMMANDS_FOR_FILES = Set.of("cat", "grep", "install", "source", "ls", "cd");

    /** Matches in a word that {@link ShellLine} would split, or would read as an option, an operator, a quote or JSON. */
    private static final Pattern SPECIAL = Pattern.compile(" |^-.|(^|=)['\"{\\[]|^([|;<>]|>>)$");

    /** Matches in a word that Gogo might expand, or might read as a number. */
    private static final Pattern SPECIAL_TO_GOGO = Pattern.compile("[^\\p{L}\\p{N}_./:@~-]|^-.|^[\\d.]+$");

    private final Commands commands;
    private final Completion completion;
    private final Supplier<List<String>> gogoCommands;

    LineCompleter(Commands commands, Completion completion, Supplier<List<String>> gogoCommands) {
        this.commands = commands;
        this.completion = completion;
        this.gogoCommands = gogoCommands;
    }

    Completed complete(String line, int cursor) {
        String before = line.substring(0, cursor);
        String after = line.substring(cursor);
        PartialLine partial = PartialLine.parse(before);
        boolean isInsideWord = partial.isQuoteOpen() ? !after.isBlank() : !after.isEmpty() && !after.startsWith(" ");
        try {
            return isInsideWord
                    ? new Completed(before, List.of())
                    : extend(
                            partial,
                            candidates(partial),
                            partial.isForGogo(word -> commands.named(word).isPresent()));
        } catch (StorageException | IOException theCommandWillSayWhy) {
            return new Completed(before, List.of());
        }
    }

    /** Writes what the candidates share into the line. */
    static Completed extend(PartialLine line, Candidates candidates, boolean isForGogo) {
        if (candidates.values().isEmpty()) {
            return new Completed(line.text(), List.of());
        }
        String common = candidates.commonStart();
        boolean ends = candidates.endsTheWord();
        if (!ends && (candidates.head() + common).equals(line.word())) {
            return new Completed(line.text(), shown(candidates.values()));
        }
        String rawValue =
                line.text().substring(line.wordStart() + candidates.head().length());
        String quote = rawValue.matches("(?s)['\"].*") ? rawValue.substring(0, 1) : "";
        boolean needsQuote = candidates.kind() != Candidates.Kind.OPTION
                && (isForGogo ? SPECIAL_TO_GOGO : SPECIAL).matcher(common).find();
        if (quote.equals("'") || (quote.isEmpty() && needsQuote)) {
            quote = common.contains("'") ? "\"" : "'";
        }
        String escaped =
                quote.equals("\"") ? common.replaceAll(isForGogo ? "[\\\\\"$]" : "[\\\\\"]", "\\\\$0") : common;
        return new Completed(
                line.text().substring(0, line.wordStart())
                        + candidates.head()
                        + quote
                        + escaped
                        + (ends ? quote + " " : ""),
                List.of());
    }

    private Candidates candidates(PartialLine line) throws IOException {
        if (line.isRedirection()) {
            return completion.files(line.word());
        }
        if (line.words().isEmpty()) {
            // There are many scoped names, so they are offered only once a character is typed.
            Stream<String> names = Stream.concat(commands.names().stream(), gogoCommands.get().stream())
                    .filter(name -> !line.word().isEmpty() || !name.contains(":"));
            return line.beginsWithQuote() ? Candidates.NONE : Candidates.of(Candidates.Kind.DATA, names, line.word());
        }
        String first = line.words().get(0);
        Optional<String> command = commands.named(first);
        if (command.isPresent()) {
            List<String> arguments = line.words().subList(1, line.words().size());
            return completion.after(command.get(), arguments, line.word(), line.beginsWithQuote());
        }
        return GOGO_COMMANDS_FOR_FILES.contains(first.substring(first.indexOf(':') + 1))
                ? completion.files(line.word())
                : Candidates.NONE;
    }

    private static List<String> shown(List<String> values) {
        return values.size() <= Candidates.MAX_SHOWN
                ? values
                : Stream.concat(values.stream().limit(Candidates.MAX_SHOWN - 1), Stream.of("(and more)"))
                        .toList();
    }
}
