package io.fanstore.host.shell;

import static java.util.Objects.requireNonNullElse;

import io.fanstore.console.Caller;
import io.fanstore.host.secrets.Secrets;
import io.fanstore.host.shell.commands.Commands;
import io.fanstore.host.shell.commands.StoreCommand;
import io.fanstore.host.shell.commands.Terminal;
import java.io.InputStream;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.stream.Stream;
import org.apache.felix.service.command.CommandProcessor;
import org.apache.felix.service.command.CommandSession;
import org.apache.felix.service.command.Converter;
import org.apache.felix.service.command.Function;
import org.apache.felix.service.threadio.ThreadIO;
import org.osgi.framework.BundleContext;

/** A session of Felix's shell for one caller, made to behave as a command line should: exit statuses and plain errors. */
final class Gogo implements AutoCloseable {

    private static final String PIPED = "fanstore-command";

    private final Commands commands;
    private final Caller caller;
    private final GogoSecrets secrets;
    private final CommandSession session;

    private Gogo(
            BundleContext context, Commands commands, Caller caller, CommandProcessor processor, ThreadIO threadIo) {
        this.commands = commands;
        this.caller = caller;
        this.secrets = new GogoSecrets(threadIo, caller, new GogoChecks(context, threadIo));
        this.session = processor.createSession(InputStream.nullInputStream(), secrets.out(), secrets.err());
        session.currentDir(caller.directory());
        session.put(GogoChecks.FOLDER, caller.directory().toFile());
        session.put(CommandSession.OPTION_NO_GLOB, true);
        session.put("SCOPE", Commands.SCOPE + ":gogo:*");
        session.put(GogoCommand.CALLER, caller);
    }

    static Optional<Gogo> open(BundleContext context, Commands commands, Caller caller) {
        return service(context, CommandProcessor.class)
                .flatMap(processor -> service(context, ThreadIO.class)
                        .map(threadIo -> new Gogo(context, commands, caller, processor, threadIo)));
    }

    /** Runs a command with arguments that Gogo is not to look into. */
    int run(String command, List<String> arguments) {
        if (!(session.get(command.contains(":") ? command : "*:" + command) instanceof Function function)) {
            return unknown(command);
        }
        return execute(bind(secrets.guard(session, command, function), arguments));
    }

    /** Runs one of Fanstore's commands, with the rest of the line for Gogo: a pipe or a redirection. */
    int pipe(String command, List<String> arguments, String rest) {
        return execute(bind(secrets.verbatim(new GogoCommand(commands, command)), arguments) + " " + rest);
    }

    int execute(String line) {
        var terminal = new Terminal(caller);
        session.put(GogoCommand.FAILURE, null);
        try {
            Object result = secrets.execute(session, line);
            // Gogo's grep answers whether it found anything, which is no result to print.
            if (result != null && !(result instanceof Boolean)) {
                terminal.println(
                        Secrets.mask(session.format(result, Converter.INSPECT).toString())
                                .stripTrailing());
            }
            terminal.finish();
        } catch (GogoCommand.Failed toldAlready) {
            // Its status is in the session, as is that of a command that failed in the middle of a pipe.
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return StoreCommand.REFUSED;
        } catch (Exception e) {
            return explain(e, terminal);
        }
        return session.get(GogoCommand.FAILURE) instanceof Integer status ? status : StoreCommand.DONE;
    }

    /** Returns the names of all commands, with and without their scopes. */
    List<String> commands() {
        return session.get(".commands") instanceof Collection<?> names
                ? names.stream()
                        .map(Object::toString)
                        .flatMap(name -> Stream.of(name, name.substring(name.indexOf(':') + 1)))
                        .toList()
                : List.of();
    }

    @Override
    public void close() {
        session.close();
    }

    /** Returns a word that runs a command with these arguments, which Gogo then never sees. */
    private String bind(Function command, List<String> arguments) {
        session.put(PIPED, (Function) (in, none) -> command.execute(in, new ArrayList<>(arguments)));
        return PIPED;
    }

    private static <S> Optional<S> service(BundleContext context, Class<S> type) {
        return Optional.ofNullable(context.getServiceReference(type)).map(context::getService);
    }

    private int explain(Exception failure, Terminal terminal) {
        Throwable cause =
                failure instanceof ExecutionException && failure.getCause() != null ? failure.getCause() : failure;
        String message = requireNonNullElse(cause.getMessage(), cause.toString());
        if (message.startsWith("Command not found: ")) {
            return unknown(message.substring(message.indexOf(':') + 2));
        }
        if (message.startsWith("Cannot coerce ")) {
            String command = message.substring("Cannot coerce ".length()).replaceFirst("(?s)\\(.*", "");
            terminal.say(command + " does not take these arguments: see felix:help " + command);
            return StoreCommand.WRONG_USAGE;
        }
        terminal.say(
                cause instanceof NoSuchFileException ? message + ": no such file or folder" : Secrets.mask(message));
        return StoreCommand.REFUSED;
    }

    private int unknown(String command) {
        new Terminal(caller).say("there is no command " + command + ": help lists them");
        return StoreCommand.WRONG_USAGE;
    }
}
