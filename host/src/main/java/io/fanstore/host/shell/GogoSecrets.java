package io.fanstore.host.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.console.Caller;
import io.fanstore.host.secrets.Secrets;
import io.fanstore.host.shell.commands.Commands;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.felix.service.command.CommandSession;
import org.apache.felix.service.command.Converter;
import org.apache.felix.service.command.Function;
import org.apache.felix.service.command.Process;
import org.apache.felix.service.threadio.ThreadIO;
import org.jspecify.annotations.Nullable;

/**
 * Keeps secrets out of what a Gogo session shows, and leaves records as they are.
 *
 * <p>A command that reports on the framework is masked at its source, before any pipe or file. What reaches the caller is
 * masked as well, which covers scripts, method calls and {@code cat}. That second mask is lifted once a line runs one of
 * Fanstore's commands: these hide secrets themselves, and a record that says {@code password=x} must come out whole.
 */
final class GogoSecrets {

    /** The scopes of commands that hand on what they are given, as {@code grep} does, or objects for a script. */
    private static final List<String> CONDUITS = List.of("gogo", "context");

    private final ThreadIO threadIo;
    private final GogoChecks checks;
    private final MaskedOutput out;
    private final MaskedOutput err;

    GogoSecrets(ThreadIO threadIo, Caller caller, GogoChecks checks) {
        this.checks = checks;
        this.threadIo = threadIo;
        this.out = new MaskedOutput(caller.out());
        this.err = new MaskedOutput(caller.err());
    }

    OutputStream out() {
        return out;
    }

    OutputStream err() {
        return err;
    }

    /** Runs a line. Gogo prefers a variable to a command, so each command that the line names is shadowed meanwhile. */
    @Nullable
    Object execute(CommandSession session, String line) throws Exception {
        Map<String, Function> shadows = new HashMap<>();
        for (String word : Stream.concat(Stream.of(line.split("[^\\w:.-]+", -1)), GogoChecks.commands())
                .toList()) {
            String name = word.contains(":") ? word : "*:" + word;
            if (session.get(name) instanceof Function command) {
                shadows.put(name, guard(session, word, command));
            }
        }
        shadows.forEach(session::put);
        try {
            return session.execute(line);
        } finally {
            shadows.keySet().forEach(name -> session.put(name, null));
            out.finish();
            err.finish();
        }
    }

    /** Returns what to run in place of a command of any scope. */
    Function guard(CommandSession session, String name, Function command) {
        String bare = name.substring(name.indexOf(':') + 1);
        if (command.equals(session.get(Commands.SCOPE + ":" + bare))) {
            return verbatim(command);
        }
        Function checked = checks.around(session, bare, command);
        return CONDUITS.stream().anyMatch(scope -> command.equals(session.get(scope + ":" + bare)))
                ? checked
                : (in, arguments) -> runMasked(checked, in, arguments);
    }

    /** Returns what to run in place of one of Fanstore's commands. */
    Function verbatim(Function command) {
        return (session, arguments) -> {
            out.suspend();
            return command.execute(session, arguments);
        };
    }

    private @Nullable Object runMasked(Function command, CommandSession session, List<Object> arguments)
            throws Exception {
        Process process = Process.Utils.current();
        var printed = new MaskedOutput(process.out());
        var complained = new MaskedOutput(process.err());
        threadIo.setStreams(
                process.in(), new PrintStream(printed, true, UTF_8), new PrintStream(complained, true, UTF_8));
        try {
            Object result = command.execute(session, arguments);
            String text = session.format(result, Converter.INSPECT).toString();
            String masked = Secrets.mask(text);
            // A script keeps its object, unless that would give a secret away.
            return masked.equals(text) ? result : masked;
        } finally {
            threadIo.close();
            printed.finish();
            complained.finish();
        }
    }
}
