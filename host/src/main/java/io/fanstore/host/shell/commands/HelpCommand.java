package io.fanstore.host.shell.commands;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "help", description = "Lists the commands, or explains one.")
final class HelpCommand implements StoreCommand {

    private static final String FORMS = """
            usage: fanstore [--home DIR]              opens the shell
                   fanstore [--home DIR] serve        runs a host with no console
                   fanstore [--home DIR] stop         ends the running host
                   fanstore [--home DIR] COMMAND ...  runs one command
                   fanstore --version
            """;

    private final Commands commands;

    @Parameters(arity = "0..1", paramLabel = "COMMAND", description = "The command to explain.")
    private @Nullable String topic;

    HelpCommand(Commands commands) {
        this(commands, null);
    }

    HelpCommand(Commands commands, @Nullable String topic) {
        this.commands = commands;
        this.topic = topic;
    }

    @Override
    public int run(Terminal terminal) throws IOException {
        if ("serve".equals(topic) || "stop".equals(topic)) {
            terminal.out().write(FORMS);
            return DONE;
        }
        if (topic != null) {
            String asked = topic;
            String name = commands.named(asked)
                    .orElseThrow(() -> new UsageException(
                            asked + " is not one of Fanstore's commands; for those of Felix, try felix:help " + asked));
            terminal.out().write(commands.parser(name).getUsageMessage(CommandLine.Help.Ansi.OFF));
            return DONE;
        }
        terminal.println(FORMS);
        for (String name : commands.names()) {
            terminal.println("  %-9s %s"
                    .formatted(
                            name,
                            commands.parser(name)
                                    .getCommandSpec()
                                    .usageMessage()
                                    .description()[0]));
        }
        terminal.println(
                "\n`help COMMAND` explains one. Felix's commands work too: lb, start ID, stop ID, scr:list, felix:help.");
        return DONE;
    }
}
