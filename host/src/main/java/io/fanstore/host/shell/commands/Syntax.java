package io.fanstore.host.shell.commands;

import static java.util.stream.Collectors.joining;

import io.fanstore.host.home.Home;
import java.io.File;
import java.util.List;

/** Where a caller types commands, which decides how one must be written for them to paste it. */
public enum Syntax {
    /** As the arguments of {@code fanstore}, in the system's shell. */
    COMMAND_LINE,
    /** At Fanstore's own prompt, or in a script for it. */
    SHELL;

    /** Returns one line that runs commands in turn on a home, and stops at the first that fails. */
    String line(Home home, List<List<String>> commands) {
        String program = this == SHELL
                ? ""
                : "fanstore --home " + quote(home.root().toAbsolutePath().toString()) + " ";
        return commands.stream()
                .map(words -> words.stream().map(this::quote).collect(joining(" ", program, "")))
                .collect(joining(this == SHELL ? " ; " : " && "));
    }

    String quote(String word) {
        if (word.matches("[\\w./:+@-]+")) {
            return word;
        }
        if (this == SHELL) {
            return word.contains("'") ? '"' + word.replace("\\", "\\\\").replace("\"", "\\\"") + '"' : "'" + word + "'";
        }
        // The command prompt of Windows knows only double quotes, which no path there can contain.
        return File.separatorChar == '\\' ? '"' + word + '"' : "'" + word.replace("'", "'\\''") + "'";
    }
}
