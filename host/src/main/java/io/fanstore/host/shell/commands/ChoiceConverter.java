package io.fanstore.host.shell.commands;

import static java.util.stream.Collectors.joining;

import java.util.List;
import picocli.CommandLine;

/** Reads one of a few words. Its error lists each once, where picocli would list it twice. */
abstract class ChoiceConverter<T> implements CommandLine.ITypeConverter<T> {
    private final List<T> choices;

    ChoiceConverter(List<T> choices) {
        this.choices = choices;
    }

    @Override
    public T convert(String text) {
        return choices.stream()
                .filter(choice -> String.valueOf(choice).equalsIgnoreCase(text))
                .findFirst()
                .orElseThrow(() -> new CommandLine.TypeConversionException(
                        "give one of " + choices.stream().map(String::valueOf).collect(joining(", "))));
    }
}
