package io.fanstore.host.shell;

import io.fanstore.api.StorageException;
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
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One caller's commands. Fanstore's own are run directly, and Gogo is called in for pipes and for everything else. */
final class ShellSession implements Console.Session {

    /** A simple command and then others, which are not left to Gogo, since it would expand the arguments of ours. */
    private static final Pattern SEQUENCE = Pattern.compile("([^;'\"\\\\(\\[{#]*);(.*)");

    private final Commands commands;
    private final Completion completion;
    private final Caller caller;
    private final Supplier<Optional<Gogo>> opener;
    private @Nullable Gogo gogo;

    /** The opener gives nothing where there is no Gogo, as in an embedded host. */
    ShellSession(Commands commands, Completion completion, Caller caller, Supplier<Optional<Gogo>> opener) {
        this.commands = commands;
        this.completion = completion;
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
    public List<String> complete(List<String> words) {
        if (words.isEmpty()) {
            Stream<String> others = gogo().stream().flatMap(gogo -> gogo.commands().stream());
            return Stream.concat(commands.names().stream(), others).distinct().toList();
        }
        try {
            return commands.named(words.get(0))
                    .map(name -> completion.after(name, words.subList(1, words.size())))
                    .orElse(List.of());
        } catch (StorageException theCommandWillSayWhy) {
            return List.of();
        }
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

    private Optional<Gogo> gogo() {
        if (gogo == null) {
            gogo = opener.get().orElse(null);
        }
        return Optional.ofNullable(gogo);
    }
}
