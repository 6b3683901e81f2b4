package io.fanstore.host.shell;

import static java.util.Objects.requireNonNullElse;

import io.fanstore.console.Caller;
import io.fanstore.host.shell.commands.Commands;
import io.fanstore.host.shell.commands.StoreCommand;
import io.fanstore.host.shell.commands.Syntax;
import java.io.File;
import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.felix.service.command.CommandProcessor;
import org.apache.felix.service.command.CommandSession;
import org.apache.felix.service.command.Function;
import org.apache.felix.service.command.Process;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;

/**
 * One of Fanstore's commands as {@code store:NAME} in any Gogo shell. It is a {@link Function} because a method would be
 * given {@code 007} as the number 7.
 */
final class GogoCommand implements Function {

    /** The session's variable that holds its {@link Caller}, if it is one of ours. */
    static final String CALLER = ".fanstore.caller";

    /** The session's variable in which a command that fails leaves its exit status. */
    static final String FAILURE = ".fanstore.failure";

    /** Ends a script after a command has failed and said why. */
    static final class Failed extends Exception {
        Failed(String command, int status) {
            super(command + " ended with status " + status, null, false, false);
        }
    }

    private final Commands commands;
    private final String name;

    GogoCommand(Commands commands, String name) {
        this.commands = commands;
        this.name = name;
    }

    static List<ServiceRegistration<?>> registerAll(BundleContext context, Commands commands) {
        return commands.names().stream()
                .<ServiceRegistration<?>>map(name -> context.registerService(
                        Function.class,
                        new GogoCommand(commands, name),
                        FrameworkUtil.asDictionary(Map.of(
                                CommandProcessor.COMMAND_SCOPE,
                                Commands.SCOPE,
                                CommandProcessor.COMMAND_FUNCTION,
                                name))))
                .toList();
    }

    @Override
    public @Nullable Object execute(CommandSession session, List<Object> arguments) throws Failed {
        int status = commands.run(
                name, arguments.stream().map(String::valueOf).toList(), new PipeCaller(session), Syntax.SHELL);
        if (status != StoreCommand.DONE) {
            session.put(FAILURE, status);
            throw new Failed(name, status);
        }
        return null;
    }

    /** The streams that Gogo has given this thread, which may be those of a pipe or a redirection. */
    private static final class PipeCaller implements Caller {
        private final CommandSession session;
        private final @Nullable Caller outer;

        PipeCaller(CommandSession session) {
            this.session = session;
            this.outer = session.get(CALLER) instanceof Caller caller ? caller : null;
        }

        @Override
        public OutputStream out() {
            Process process = Process.Utils.current();
            PrintStream out = process == null ? System.out : process.out();
            return new FilterOutputStream(out) {
                /** A PrintStream keeps its failures to itself, and an export must not pass for complete. */
                @Override
                public void write(byte[] bytes, int offset, int length) throws IOException {
                    PrintStream stream = (PrintStream) this.out;
                    stream.write(bytes, offset, length);
                    if (stream.checkError()) {
                        throw new IOException("the output could not be written");
                    }
                }
            };
        }

        @Override
        public OutputStream err() {
            return System.err;
        }

        @Override
        public boolean outIsTerminal() {
            return isTerminal(1) && (outer == null || outer.outIsTerminal());
        }

        @Override
        public boolean errIsTerminal() {
            return isTerminal(2) && outer != null && outer.errIsTerminal();
        }

        @Override
        public Path directory() {
            return requireNonNullElse(session.currentDir(), Path.of("").toAbsolutePath());
        }

        @Override
        public Input open(String file) throws IOException {
            if (outer != null && (!file.equals("-") || isTerminal(0))) {
                return outer.open(file);
            }
            if (file.equals("-")) {
                return new Input(
                        new FilterInputStream(System.in) {
                            @Override
                            public void close() {}
                        },
                        -1);
            }
            File local = directory().resolve(file).toFile();
            return new Input(new FileInputStream(local), local.length());
        }

        @Override
        public Output create(String file) throws IOException {
            return outer != null ? outer.create(file) : Caller.super.create(file);
        }

        /** Gogo calls a stream a terminal unless it has piped or redirected it. */
        private static boolean isTerminal(int descriptor) {
            Process process = Process.Utils.current();
            return process != null && process.isTty(descriptor);
        }
    }
}
