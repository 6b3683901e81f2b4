package io.fanstore.host.shell.commands;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.fanstore.api.StorageException;
import io.fanstore.api.admin.Tokens;
import io.fanstore.console.Caller;
import io.fanstore.host.cluster.HostList;
import io.fanstore.host.cluster.Sharing;
import io.fanstore.host.config.ConfigFolder;
import io.fanstore.host.copies.LocalBackups;
import io.fanstore.host.copies.LocalCopies;
import io.fanstore.host.deploy.DeployFolder;
import io.fanstore.host.home.Home;
import io.fanstore.host.store.LocalStorage;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.osgi.framework.BundleContext;
import picocli.CommandLine;

/** The commands, and the running of one: its arguments, its errors and its exit status. */
public final class Commands {

    public static final String SCOPE = "store";

    private final Map<String, Supplier<StoreCommand>> commands = new LinkedHashMap<>();
    private final System.Logger log;

    public Commands(
            LocalStorage storage,
            LocalCopies copies,
            LocalBackups backups,
            HostList hosts,
            Sharing sharing,
            Tokens tokens,
            DeployFolder deploy,
            ConfigFolder config,
            BundleContext context) {
        Home home = Home.of(context);
        this.log = home.log();
        commands.put("put", () -> new PutCommand(storage));
        commands.put("insert", () -> new InsertCommand(storage));
        commands.put("patch", () -> new PatchCommand(storage));
        commands.put("get", () -> new GetCommand(storage, copies));
        commands.put("delete", () -> new DeleteCommand(storage));
        commands.put("drop", () -> new DropCommand(storage, home));
        commands.put("list", () -> new ListCommand(storage));
        commands.put("find", () -> new FindCommand(storage));
        commands.put("indexes", () -> new IndexesCommand(storage.indexes(), config));
        commands.put("import", () -> new ImportCommand(storage, home));
        commands.put("export", () -> new ExportCommand(storage, copies, home.cache()));
        commands.put("backends", () -> new BackendsCommand(storage, hosts, deploy));
        commands.put("use", () -> new UseCommand(storage));
        commands.put("unuse", () -> new UnuseCommand(storage));
        commands.put("forget", () -> new ForgetCommand(storage, deploy));
        commands.put("sync", () -> new SyncCommand(storage, deploy));
        commands.put("verify", () -> new VerifyCommand(storage, copies, deploy));
        commands.put("repair", () -> new RepairCommand(copies));
        commands.put("backup", () -> new BackupCommand(backups));
        commands.put("restore", () -> new RestoreCommand(copies, home));
        commands.put("history", () -> new HistoryCommand(copies.archives()));
        commands.put("share", () -> new ShareCommand(sharing));
        commands.put("join", () -> new JoinCommand(sharing));
        commands.put("hosts", () -> new HostsCommand(hosts));
        commands.put("bundles", () -> new BundlesCommand(deploy));
        commands.put("add", () -> new AddCommand(deploy));
        commands.put("remove", () -> new RemoveCommand(deploy));
        commands.put("config", () -> new ConfigCommand(config, deploy));
        commands.put("link", () -> new LinkCommand(context, deploy));
        commands.put("token", () -> new TokenCommand(tokens));
        commands.put("help", () -> new HelpCommand(this));
    }

    public Set<String> names() {
        return commands.keySet();
    }

    /** Returns the command that a word names, with or without its scope. */
    public Optional<String> named(String word) {
        return Optional.of(word.startsWith(SCOPE + ":") ? word.substring(SCOPE.length() + 1) : word)
                .filter(commands::containsKey);
    }

    /** Returns a new instance of a command, ready for its arguments. */
    CommandLine parser(String name) {
        var parser = new CommandLine(requireNonNull(commands.get(name)).get())
                .setExpandAtFiles(false)
                .setInterpolateVariables(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .registerConverter(String.class, QuotedWord::unmark)
                .registerConverter(double.class, number(Double::valueOf, "a number"))
                .registerConverter(long.class, number(Long::valueOf, "a whole number"))
                .registerConverter(Integer.class, number(Integer::valueOf, "a whole number"));
        parser.getCommandSpec()
                .usageMessage()
                .synopsisHeading("usage: ")
                .width(100)
                .sortOptions(false)
                .sortSynopsis(false);
        parser.getCommandSpec()
                .addOption(CommandLine.Model.OptionSpec.builder("--help")
                        .usageHelp(true)
                        .hidden(true)
                        .build());
        return parser;
    }

    /** Runs a command, and returns its exit status. Whatever goes wrong is one line on standard error. */
    public int run(String name, List<String> arguments, Caller caller, Syntax syntax) {
        var terminal = new Terminal(caller, syntax);
        CommandLine parser = parser(name);
        try {
            StoreCommand command =
                    parser.parseArgs(arguments.toArray(String[]::new)).isUsageHelpRequested()
                            ? new HelpCommand(this, name)
                            : parser.getCommand();
            int status = command.run(terminal);
            terminal.finish();
            return status;
        } catch (CommandLine.ParameterException | UsageException e) {
            String message = String.valueOf(e.getMessage());
            String plain = QuotedWord.unmark(message);
            String problem = plain.equals(message) ? message : plain + " (a quoted word is never an option)";
            terminal.say(name + ": " + (arguments.contains("--home") ? "--home goes before the command" : problem));
            terminal.say("usage: " + synopsis(parser));
            return StoreCommand.WRONG_USAGE;
        } catch (StorageException | IOException e) {
            terminal.say(requireNonNullElse(e.getMessage(), e.toString()));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (RuntimeException | Error e) {
            log.log(Level.ERROR, name + " failed", e);
            terminal.say(name + " failed unexpectedly (" + e + "): the home's log folder has the details");
        }
        return StoreCommand.REFUSED;
    }

    private static <T> CommandLine.ITypeConverter<T> number(Function<String, T> parser, String kind) {
        return text -> {
            try {
                return parser.apply(QuotedWord.unmark(text));
            } catch (NumberFormatException e) {
                throw new CommandLine.TypeConversionException(text + " is not " + kind);
            }
        };
    }

    static String synopsis(CommandLine parser) {
        return parser.getHelp()
                .synopsis(0)
                .replaceAll("\033\\[[0-9;]*m", "")
                .replaceAll("\\s+", " ")
                .strip();
    }
}
