package io.fanstore.launcher;

import java.io.IOException;
import java.util.List;
import org.jline.reader.Candidate;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.ParsedLine;
import org.jline.reader.UserInterruptException;
import org.jline.reader.impl.DefaultParser;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jspecify.annotations.Nullable;

/** The shell at a terminal. Lines are edited here, with history and completion, and run in the host. */
final class InteractiveShell {

    private static final String PROMPT = "fanstore> ";

    private final Connector connector;
    private final Stdio stdio;
    private volatile boolean cancelled;

    InteractiveShell(Connector connector, Stdio stdio) {
        this.connector = connector;
        this.stdio = stdio;
    }

    static boolean isExit(String line) {
        return List.of("exit", "exit 0", "quit").contains(line.strip());
    }

    int run() throws IOException, InterruptedException {
        // An empty line finds or starts the host, so that the deploy folder is live from the first prompt.
        execute("");
        stdio.takeInput();
        try (Terminal terminal =
                TerminalBuilder.builder().system(true).dumb(true).build()) {
            LineReader reader = LineReaderBuilder.builder()
                    .terminal(terminal)
                    .parser(new DefaultParser().escapeChars(new char[0]))
                    .completer((unused, line, candidates) -> complete(line, candidates))
                    // Lines that set a secret are kept out of the history file.
                    .variable(LineReader.HISTORY_IGNORE, "*password*=*:*--password*:*secret*=*:*token*=*")
                    .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
                    .option(LineReader.Option.HISTORY_REDUCE_BLANKS, false)
                    .option(LineReader.Option.INSERT_TAB, false)
                    .build();
            // Root can reach another user's host, and must not leave a file there that the owner cannot write.
            if (HomeAccess.isOwn(connector.home())) {
                reader.setVariable(LineReader.HISTORY_FILE, connector.home().history());
            }
            terminal.handle(Terminal.Signal.INT, signal -> {
                cancelled = true;
                connector.hangUp();
            });
            stdio.println("Fanstore on " + connector.home().root() + ". Type help, or press Tab. Ctrl-D leaves.");
            for (String input = read(reader); input != null && !isExit(input); input = read(reader)) {
                executeAll(input);
            }
        }
        return 0;
    }

    private static @Nullable String read(LineReader reader) {
        try {
            return reader.readLine(PROMPT);
        } catch (UserInterruptException e) {
            return "";
        } catch (EndOfFileException e) {
            return null;
        }
    }

    /** Several lines come at once when they are pasted. */
    private void executeAll(String input) throws IOException, InterruptedException {
        cancelled = false;
        try {
            for (String line : input.lines().toList()) {
                if (execute(line) != 0) {
                    return;
                }
            }
        } catch (IOException e) {
            stdio.say(cancelled ? "\ncancelled" : String.valueOf(e.getMessage()));
        }
    }

    private int execute(String line) throws IOException, InterruptedException {
        return connector
                .ask(Host.Kind.SHELL, Frame.of(Frame.EXECUTE, List.of(line)))
                .status();
    }

    private void complete(ParsedLine line, List<Candidate> candidates) {
        try {
            connector
                    .ask(Host.Kind.SHELL, Frame.of(Frame.COMPLETE, line.words().subList(0, line.wordIndex())))
                    .completions()
                    .stream()
                    // There are many options and scoped commands, so they are offered only once a character is typed.
                    .filter(word -> !line.word().isEmpty() || !(word.startsWith("-") || word.contains(":")))
                    .forEach(word -> candidates.add(new Candidate(word)));
        } catch (IOException e) {
            // Nothing is offered. Running the command will report the failure.
            candidates.clear();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
