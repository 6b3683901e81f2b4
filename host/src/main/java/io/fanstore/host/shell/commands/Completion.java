package io.fanstore.host.shell.commands;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Storage;
import io.fanstore.api.StoredRecord;
import io.fanstore.api.admin.BundleStatus;
import io.fanstore.console.Caller;
import io.fanstore.host.config.ConfigFolder;
import io.fanstore.host.deploy.DeployFolder;
import io.fanstore.host.shell.commands.Candidates.Kind;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Says what a partly typed argument of a command could become. What an argument takes is known from its label. */
public final class Completion {

    /**
     * The argument to complete.
     *
     * @param command the command's name
     * @param positionals the arguments before it, without the options and their values
     * @param typed what there is of it so far
     */
    private record Request(String command, List<String> positionals, String typed) {

        /** Returns the collection or the pid, which a command takes first. */
        String subject() {
            return positionals.isEmpty() ? "" : positionals.get(0);
        }
    }

    private final Commands commands;
    private final Storage storage;
    private final DeployFolder deploy;
    private final ConfigFolder config;
    private final Caller caller;

    public Completion(Commands commands, Storage storage, DeployFolder deploy, ConfigFolder config, Caller caller) {
        this.commands = commands;
        this.storage = storage;
        this.deploy = deploy;
        this.config = config;
        this.caller = caller;
    }

    /**
     * Returns the candidates for the word that follows a command and some of its arguments.
     *
     * @param isQuoted whether the word begins with a quote, and so is no option
     */
    public Candidates after(String command, List<String> arguments, String typed, boolean isQuoted) throws IOException {
        CommandSpec spec = commands.parser(command).getCommandSpec();
        var positionals = new ArrayList<String>();
        OptionSpec awaitingValue = null;
        boolean optionsHaveEnded = false;
        for (String argument : arguments) {
            OptionSpec option = optionsHaveEnded ? null : spec.optionsMap().get(argument.split("=", 2)[0]);
            if (awaitingValue != null) {
                awaitingValue = null;
            } else if (option != null) {
                awaitingValue = option.arity().min() > 0 && !argument.contains("=") ? option : null;
            } else if (!optionsHaveEnded && argument.equals("--")) {
                optionsHaveEnded = true;
            } else {
                positionals.add(QuotedWord.unmark(argument));
            }
        }
        var request = new Request(command, positionals, typed);
        if (awaitingValue != null) {
            return values(awaitingValue, request);
        }
        if (typed.startsWith("-") && !isQuoted && !optionsHaveEnded) {
            Candidates options = options(spec, request);
            if (!options.values().isEmpty()) {
                return options;
            }
        }
        for (var parameter : spec.positionalParameters()) {
            if (parameter.index().contains(positionals.size())) {
                return values(parameter, request);
            }
        }
        return Candidates.NONE;
    }

    /** Returns the caller's files and folders that begin with some text. */
    public Candidates files(String typed) throws IOException {
        return Candidates.of(Kind.FILE, caller.files(typed).stream(), typed);
    }

    /** Completes the name of an option, or a value that follows its equals sign. */
    private Candidates options(CommandSpec spec, Request request) throws IOException {
        String[] halves = request.typed().split("=", 2);
        OptionSpec option = spec.optionsMap().get(halves[0]);
        if (halves.length == 2 && option != null) {
            Candidates found = values(option, new Request(request.command(), request.positionals(), halves[1]));
            return new Candidates(found.kind(), halves[0] + "=", found.values());
        }
        return Candidates.of(
                Kind.OPTION,
                spec.options().stream().filter(one -> !one.hidden()).map(OptionSpec::longestName),
                request.typed());
    }

    private Candidates values(ArgSpec argument, Request request) throws IOException {
        String typed = request.typed();
        return switch (argument.paramLabel()) {
            case "FILE" -> files(typed);
            case "NAME|JAR" ->
                Candidates.of(Kind.FILE, Stream.concat(deploy.shippedNames().stream(), jars(typed)), typed);
            case "NAME=VALUE" ->
                Candidates.of(Kind.SETTING, settings(request.subject()).map(name -> name + "="), typed);
            default -> Candidates.of(Kind.DATA, names(argument, request), typed);
        };
    }

    private Stream<String> names(ArgSpec argument, Request request) throws IOException {
        if (argument.type().isEnum()) {
            return Arrays.stream(argument.type().getEnumConstants())
                    .map(value -> value.toString().toLowerCase(Locale.ROOT));
        }
        String option = argument instanceof OptionSpec named ? named.longestName() : "";
        if (option.equals("--unset")) {
            return settings(request.subject());
        }
        String label = option.equals("--from") ? "BACKEND" : argument.paramLabel();
        if (label.matches("[a-z]+(\\|[a-z]+)+")) {
            return Stream.of(label.split("\\|"));
        }
        return switch (label) {
            case "COLLECTION" -> storage.collections().keySet().stream();
            case "KEY" -> keys(request.subject(), request.typed());
            case "BACKEND" -> storage.backends().stream().map(BackendStatus::name);
            case "TAG" -> storage.backends().stream().flatMap(backend -> backend.tags().stream());
            case "COMMAND" -> commands.names().stream();
            case "PID" -> config.names(request.typed()).stream();
            default ->
                request.command().equals("remove") ? deploy.bundles().stream().map(BundleStatus::file) : Stream.empty();
        };
    }

    /** Reads only the first few keys and the last one. Whatever begins both the first and the last begins them all. */
    private Stream<String> keys(String collection, String typed) {
        return Stream.concat(
                        storage.scan(collection, typed).limit(Candidates.MAX_SHOWN),
                        storage.scanReverse(collection, typed).limit(1))
                .map(StoredRecord::key);
    }

    /** Files are offered only once something is typed, so that the shipped names can be seen by themselves. */
    private Stream<String> jars(String typed) throws IOException {
        return typed.isEmpty()
                ? Stream.empty()
                : caller.files(typed).stream().filter(file -> file.matches("(?is).*(/|\\.jar)"));
    }

    private Stream<String> settings(String name) throws IOException {
        String pid = config.pid(name);
        Stream<String> collections =
                pid.equals("fanstore.index") ? storage.collections().keySet().stream() : Stream.empty();
        return Stream.concat(config.settingNames(pid).stream(), collections);
    }
}
