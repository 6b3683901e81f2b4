package io.fanstore.launcher;

import java.io.IOException;
import java.util.List;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.UserInterruptException;
import org.jline.reader.impl.DefaultParser;
import org.jline.terminal.Size;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jspecify.annotations.Nullable;

/** The shell at a terminal. Lines are edited here, with history and completion, and run in the host. */
final class InteractiveShell {

    private static final String PROMPT = "fanstore> ";
    private static final int DEFAULT_COLUMNS = 80;
    private static final int DEFAULT_ROWS = 24;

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
                    // Lines that set a secret are kept out of the history file.
                    .variable(LineReader.HISTORY_IGNORE, "*password*=*:*--password*:*secret*=*:*token*=*")
                    .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
                    .option(LineReader.Option.HISTORY_REDUCE_BLANKS, false)
                    .option(LineReader.Option.INSERT_TAB, false)
                    .build();
            reader.getWidgets().put(LineReader.EXPAND_OR_COMPLETE, new TabKey(connector, reader));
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
        // A serial line or a container may report no size, and JLine would then draw nothing.
        Size size = reader.getTerminal().getSize();
        if (size.getColumns() <= 0 || size.getRows() <= 0) {
            reader.getTerminal()
                    .setSize(new Size(
                            size.getColumns() > 0 ? size.getColumns() : DEFAULT_COLUMNS,
                            size.getRows() > 0 ? size.getRows() : DEFAULT_ROWS));
        }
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
}
