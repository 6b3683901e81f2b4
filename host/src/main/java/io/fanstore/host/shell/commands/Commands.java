package io.fanstore.host.shell.commands;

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
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.osgi.framework.BundleContext;
import picocli.CommandLine;

/** The commands, and the running of one: its arguments, its errors and its exit status. */
public final class Commands {

    public static final String SCOPE = "store";

    /** In the order in which help lists them. */
    private static final Set<String> NAMES =
            Collections.unmodifiableSet(new LinkedHashSet<>(List.of("""
            put insert patch get delete drop list find indexes import export backends use unuse forget sync
            verify repair backup restore history share join hosts bundles add remove config link token help
            """.strip().split("\\s+"))));

    private final Function<String, StoreCommand> create;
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
        // One lambda for each command would slow every start.
        this.create = name -> switch (name) {
            case "put" -> new PutCommand(storage);
            case "insert" -> new InsertCommand(storage);
            case "patch" -> new PatchCommand(storage);
            case "get" -> new GetCommand(storage, copies);
            case "delete" -> new DeleteCommand(storage);
            case "drop" -> new DropCommand(storage, home);
            case "list" -> new ListCommand(storage);
            case "find" -> new FindCommand(storage);
            case "indexes" -> new IndexesCommand(storage.indexes(), config);
            case "import" -> new ImportCommand(storage, home);
            case "export" -> new ExportCommand(storage, copies, home.cache());
            case "backends" -> new BackendsCommand(storage, copies, hosts, deploy);
            case "use" -> new UseCommand(storage);
            case "unuse" -> new UnuseCommand(storage);
            case "forget" -> new ForgetCommand(storage, deploy);
            case "sync" -> new SyncCommand(storage, deploy);
            case "verify" -> new VerifyCommand(storage, copies, deploy);
            case "repair" -> new RepairCommand(copies);
            case "backup" -> new BackupCommand(backups);
            case "restore" -> new RestoreCommand(copies, home);
            case "history" -> new HistoryCommand(copies.archives());
            case "share" -> new ShareCommand(sharing);
            case "join" -> new JoinCommand(sharing);
            case "hosts" -> new HostsCommand(hosts);
            case "bundles" -> new BundlesCommand(deploy);
            case "add" -> new AddCommand(deploy);
            case "remove" -> new RemoveCommand(deploy);
            case "config" -> new ConfigCommand(config, deploy);
            case "link" -> new LinkCommand(context, deploy);
            case "token" -> new TokenCommand(tokens);
            case "help" -> new HelpCommand(this);
            default -> throw new IllegalArgumentException("there is no command " + name);
        };
    }

    public Set<String> names() {
        return NAMES;
    }

    /** Returns the command that a word names, with or without its scope. */
    public Optional<String> named(String word) {
        return Optional.of(word.startsWith(SCOPE + ":") ? word.substring(SCOPE.length() + 1) : word)
                .filter(NAMES::contains);
    }

    /** Returns a new instance of a command, ready for its arguments. */
    CommandLine parser(String name) {
        var parser = new CommandLine(create.apply(name))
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
