package io.fanstore.host.shell;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Map.entry;

import io.fanstore.host.shell.commands.StoreCommand;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.felix.service.command.CommandSession;
import org.apache.felix.service.command.Function;
import org.apache.felix.service.command.Process;
import org.apache.felix.service.threadio.ThreadIO;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;

/**
 * Makes Felix's own commands fail when they have failed, and take their files from the caller's folder.
 *
 * <p>Most of them report a failure by returning its message, or by printing it, and Gogo takes that for success.
 */
final class GogoChecks {

    /** The session's variable from which Felix's commands take the working folder. */
    static final String FOLDER = "_cwd";

    /** A command has failed, for the reason in the message. */
    static final class CommandException extends Exception {
        CommandException(String message) {
            super(message, null, false, false);
        }
    }

    private static final Pattern ANY_TEXT = Pattern.compile("\\S");

    /** For each command that returns its failure as text, how such a text begins. */
    private static final Map<String, Pattern> FAILURES = Map.ofEntries(
            entry("start", ANY_TEXT),
            entry("stop", ANY_TEXT),
            entry("uninstall", ANY_TEXT),
            entry("update", ANY_TEXT),
            entry("resolve", ANY_TEXT),
            entry("install", Pattern.compile("(?!Bundle IDs?: )\\S")),
            entry("bundlelevel", Pattern.compile("Cannot |Must |Specified ")),
            entry("inspect", Pattern.compile("Invalid ")),
            entry("lb", Pattern.compile("Only one of ")),
            entry("log", Pattern.compile("Log reader service is unavailable")),
            entry("which", Pattern.compile("Class not found|Please ")),
            entry("help", Pattern.compile("No methods found")));

    private static final Set<String> PRINT_FAILURES = Set.of("grep", "type");
    private static final Set<String> TAKE_BUNDLES =
            Set.of("start", "stop", "uninstall", "update", "resolve", "refresh", "headers", "inspect", "which");
    private static final Set<String> TAKE_FILES = Set.of("cat", "source", "install", "start", "update");

    private final BundleContext context;
    private final ThreadIO threadIo;

    GogoChecks(BundleContext context, ThreadIO threadIo) {
        this.context = context;
        this.threadIo = threadIo;
    }

    /** Returns the commands to check even if a line does not name them, since a script that it runs may. */
    static Stream<String> commands() {
        return FAILURES.keySet().stream();
    }

    /** Returns what to run in place of a command that is not one of Fanstore's. The name has no scope. */
    Function around(CommandSession session, String name, Function command) {
        boolean isOfFelix = Stream.of("felix:", "gogo:").anyMatch(scope -> command.equals(session.get(scope + name)));
        return (in, arguments) -> {
            try {
                Object result = isOfFelix ? run(name, command, in, arguments) : command.execute(in, arguments);
                if (Boolean.FALSE.equals(result) && command.equals(session.get("scr:" + name))) {
                    requireComponent(in, arguments);
                }
                return result;
            } catch (Exception e) {
                // Gogo prints a failure in the middle of a pipe, and then forgets it.
                if (!Process.Utils.current().isTty(1)) {
                    session.put(GogoCommand.FAILURE, StoreCommand.REFUSED);
                }
                throw e;
            }
        };
    }

    private @Nullable Object run(String name, Function command, CommandSession session, List<Object> given)
            throws Exception {
        var arguments = new ArrayList<Object>();
        for (Object argument : given) {
            if (TAKE_BUNDLES.contains(name)) {
                requireBundle(String.valueOf(argument));
            }
            arguments.add(TAKE_FILES.contains(name) ? locate(name, argument, session) : argument);
        }
        if (name.equals("install") && arguments.size() > 1) {
            return installEach(command, session, given);
        }
        Object result = PRINT_FAILURES.contains(name)
                ? failOnComplaint(command, session, arguments)
                : command.execute(session, arguments);
        Pattern failure = FAILURES.get(name);
        if (failure != null
                && result instanceof String text
                && failure.matcher(text.strip()).lookingAt()) {
            throw new CommandException(name + ": " + text.strip().replaceAll("\\b(\\w+\\.)+\\w+Exception: ", ""));
        }
        return result;
    }

    /** {@code scr:enable} and {@code scr:disable} answer false both for "it already was" and for "there is none". */
    private static void requireComponent(CommandSession session, List<Object> arguments) throws Exception {
        if (session.get("scr:info") instanceof Function info) {
            try {
                info.execute(session, arguments);
            } catch (IllegalArgumentException e) {
                if (String.valueOf(e.getMessage()).startsWith("No component")) {
                    throw e;
                }
            }
        }
    }

    private void requireBundle(String argument) throws CommandException {
        if (argument.matches("\\d{1,18}") && context.getBundle(Long.parseLong(argument)) == null) {
            throw new CommandException("there is no bundle " + argument + ": lb lists them");
        }
    }

    /**
     * Felix reads a file's name as a URL. It would stumble on a space, and take {@code file:x.jar} from the host's
     * folder. So both kinds are given to it as absolute URLs.
     */
    private static @Nullable Object locate(String command, @Nullable Object argument, CommandSession session) {
        if (!(argument instanceof CharSequence) || !(session.get(FOLDER) instanceof File folder)) {
            return argument;
        }
        String text = argument.toString();
        if (text.matches("file:[^/].*")) {
            return folder.toURI() + text.substring("file:".length());
        }
        File file = new File(text).isAbsolute() ? new File(text) : new File(folder, text);
        boolean isBundleId = TAKE_BUNDLES.contains(command) && text.matches("\\d+");
        return !isBundleId && file.isFile() ? file.toURI().toString() : argument;
    }

    /** Given several files, Felix says nothing of those that failed as long as one did not. */
    private String installEach(Function install, CommandSession session, List<Object> files) throws Exception {
        var ids = new ArrayList<String>();
        for (Object file : files) {
            try {
                ids.add(String.valueOf(run("install", install, session, List.of(file)))
                        .replaceAll("\\D", ""));
            } catch (CommandException e) {
                throw ids.isEmpty()
                        ? e
                        : new CommandException(
                                e.getMessage() + "; the files before it were installed, as " + String.join(", ", ids));
            }
        }
        return "Bundle IDs: " + String.join(", ", ids);
    }

    private @Nullable Object failOnComplaint(Function command, CommandSession session, List<Object> arguments)
            throws Exception {
        Process process = Process.Utils.current();
        var complaint = new ByteArrayOutputStream();
        threadIo.setStreams(process.in(), process.out(), new PrintStream(complaint, true, UTF_8));
        try {
            Object result = command.execute(session, arguments);
            if (complaint.size() > 0) {
                throw new CommandException(complaint.toString(UTF_8).strip());
            }
            return result;
        } finally {
            threadIo.close();
        }
    }
}
