package io.fanstore.host.shell;

import io.fanstore.console.Caller;
import io.fanstore.console.Console;
import io.fanstore.host.shell.commands.Commands;
import io.fanstore.host.shell.commands.Completion;
import io.fanstore.host.shell.commands.StoreCommand;
import io.fanstore.host.shell.commands.Syntax;
import io.fanstore.host.shell.commands.Terminal;
import io.fanstore.host.shell.commands.UsageException;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One caller's commands. Fanstore's own are run directly, and Gogo is called in for pipes and for everything else. */
final class ShellSession implements Console.Session {

    /** A simple command and then others, which are not left to Gogo, since it would expand the arguments of ours. */
    private static final Pattern SEQUENCE = Pattern.compile("([^;'\"\\\\(\\[{#]*);(.*)");

    private final Commands commands;
    private final LineCompleter completer;
    private final Caller caller;
    private final Supplier<Optional<Gogo>> opener;
    private @Nullable Gogo gogo;

    /** The opener gives nothing where there is no Gogo, as in an embedded host. */
    ShellSession(Commands commands, Completion completion, Caller caller, Supplier<Optional<Gogo>> opener) {
        this.commands = commands;
        this.completer = new LineCompleter(commands, completion, this::gogoCommands);
        this.caller = caller;
        this.opener = opener;
    }

    @Override
    public int run(List<String> words) {
        return run(words, Syntax.COMMAND_LINE);
    }

    private int run(List<String> words, Syntax syntax) {
        List<String> arguments = words.subList(1, words.size());
        return commands.named(words.get(0))
                .map(name -> commands.run(name, arguments, caller, syntax))
                .orElseGet(() -> inGogo(words.get(0), gogo -> gogo.run(words.get(0), arguments)));
    }

    @Override
    public int execute(String line) {
        String first = ShellLine.firstWord(line);
        if (first.isEmpty() || first.startsWith("#")) {
            return StoreCommand.DONE;
        }
        Optional<String> name = commands.named(first);
        if (name.isEmpty()) {
            Matcher sequence = SEQUENCE.matcher(line);
            return sequence.matches()
                    ? goOn(execute(sequence.group(1)), sequence.group(2))
                    : inGogo(first, gogo -> gogo.execute(line));
        }
        ShellLine parsed;
        try {
            parsed = ShellLine.parse(line);
        } catch (UsageException e) {
            new Terminal(caller).say(first + ": " + e.getMessage());
            return StoreCommand.WRONG_USAGE;
        }
        if (parsed.rest().isEmpty()) {
            return run(parsed.words(), Syntax.SHELL);
        }
        if (parsed.rest().startsWith(";")) {
            return goOn(run(parsed.words(), Syntax.SHELL), parsed.rest().substring(1));
        }
        List<String> arguments = parsed.words().subList(1, parsed.words().size());
        return inGogo(parsed.rest(), gogo -> gogo.pipe(name.get(), arguments, parsed.rest()));
    }

    @Override
    public Console.Completed complete(String line, int cursor) {
        return completer.complete(line, cursor);
    }

    @Override
    public void close() {
        if (gogo != null) {
            gogo.close();
        }
    }

    /** Runs what follows a semicolon, unless what came before it has failed. */
    private int goOn(int status, String rest) {
        return status == StoreCommand.DONE ? execute(rest) : status;
    }

    private int inGogo(String what, ToIntFunction<Gogo> work) {
        Optional<Gogo> available = gogo();
        if (available.isEmpty()) {
            new Terminal(caller).say(what + " is not one of Fanstore's commands, and this host has no Gogo: try help");
            return StoreCommand.WRONG_USAGE;
        }
        return work.applyAsInt(available.get());
    }

    /** A method reference to {@link Gogo} would fail to link in a host that lacks Gogo's packages. */
    private List<String> gogoCommands() {
        Optional<Gogo> available = gogo();
        return available.isPresent() ? available.get().commands() : List.of();
    }

    private Optional<Gogo> gogo() {
        if (gogo == null) {
            gogo = opener.get().orElse(null);
        }
        return Optional.ofNullable(gogo);
    }
}
