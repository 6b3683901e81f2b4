package io.fanstore.host.shell.commands;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Storage;
import io.fanstore.api.admin.BundleStatus;
import io.fanstore.host.deploy.DeployFolder;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Says what could come next in a command. What an argument takes is known from its label. */
public final class Completion {

    private final Commands commands;
    private final Storage storage;
    private final DeployFolder deploy;

    public Completion(Commands commands, Storage storage, DeployFolder deploy) {
        this.commands = commands;
        this.storage = storage;
        this.deploy = deploy;
    }

    /** Returns the candidates for the word that follows a command and some of its arguments. */
    public List<String> after(String command, List<String> arguments) {
        CommandSpec spec = commands.parser(command).getCommandSpec();
        int position = 0;
        OptionSpec awaitingValue = null;
        for (String argument : arguments) {
            OptionSpec option = spec.optionsMap().get(argument);
            position += option == null && awaitingValue == null ? 1 : 0;
            awaitingValue = option != null && option.arity().min() > 0 ? option : null;
        }
        if (awaitingValue != null) {
            return values(command, awaitingValue).toList();
        }
        int next = position;
        return Stream.concat(
                        spec.positionalParameters().stream()
                                .filter(parameter -> parameter.index().contains(next))
                                .flatMap(parameter -> values(command, parameter)),
                        spec.options().stream()
                                .filter(option -> !option.hidden())
                                .map(OptionSpec::longestName))
                .toList();
    }

    private Stream<String> values(String command, ArgSpec argument) {
        String label = argument.paramLabel();
        if (argument.type().isEnum()) {
            return Arrays.stream(argument.type().getEnumConstants())
                    .map(value -> value.toString().toLowerCase(Locale.ROOT));
        } else if (label.equals("COLLECTION")) {
            return storage.collections().keySet().stream();
        } else if (label.equals("BACKEND")
                || (argument instanceof OptionSpec option
                        && option.longestName().equals("--from"))) {
            return storage.backends().stream().map(BackendStatus::name);
        } else if (label.equals("TAG")) {
            return storage.backends().stream()
                    .flatMap(backend -> backend.tags().stream())
                    .distinct();
        } else if (label.equals("COMMAND")) {
            return commands.names().stream();
        }
        return switch (command) {
            case "add" -> deploy.shippedNames().stream();
            case "remove" -> deploy.bundles().stream().map(BundleStatus::file);
            default -> Stream.empty();
        };
    }
}
