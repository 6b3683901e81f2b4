package io.fanstore.host.config;

import static java.util.stream.Collectors.joining;

import io.fanstore.host.folders.SavedText;
import io.fanstore.host.secrets.Secrets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The text of a {@code .cfg} file: a {@code name=value} on each line, and comments. Unlike in Java's properties, a
 * backslash is only a backslash, so Windows paths need no care.
 *
 * @param file its name
 * @param text its content
 */
record ConfigText(String file, String text) {

    static final String EXTENSION = ".cfg";

    /** A setting as it is written, and the number of its line. */
    record Line(int number, String name, String value) {}

    private static final Pattern NAME = Pattern.compile("[\\w.$-]+");
    private static final Pattern REFERENCE = Pattern.compile("\\$\\$\\{|\\$\\{env:(\\w+)}|\\$\\{env");

    static ConfigText empty(String pid) {
        return new ConfigText(pid + EXTENSION, "");
    }

    String pid() {
        return file.substring(0, file.length() - EXTENSION.length());
    }

    /** Returns the settings in their order. A message never quotes a line, which may hold a secret. */
    List<Line> settings() throws ConfigException {
        // Configuration Admin takes names that differ in case for the same.
        var settings = new LinkedHashMap<String, Line>();
        int number = 0;
        for (String raw : text.lines().toList()) {
            number++;
            String line = SavedText.strip(raw);
            if (line.chars().anyMatch(c -> c < ' ' && c != '\t')) {
                throw new ConfigException(file, number, "this is not text; restore the file or write it again");
            }
            if (line.isEmpty() || "#!;".indexOf(line.charAt(0)) >= 0) {
                continue;
            }
            String name = nameOn(line);
            if (!NAME.matcher(name).matches()) {
                throw new ConfigException(file, number, "write a setting as name=value, or begin a comment with #");
            }
            String value = SavedText.strip(line.substring(line.indexOf('=') + 1));
            Line earlier = settings.put(
                    name.toLowerCase(Locale.ROOT),
                    new Line(number, name, isQuoted(value) ? value.substring(1, value.length() - 1) : value));
            if (earlier != null) {
                throw new ConfigException(
                        file, number, name + " is already set on line " + earlier.number() + "; keep one of them");
            }
        }
        return List.copyOf(settings.values());
    }

    /** Returns the value of a setting with each {@code ${env:NAME}} replaced. <code>$${</code> stands for <code>${</code>. */
    String expand(Line line, Map<String, String> environment) throws ConfigException {
        var value = new StringBuilder();
        Matcher reference = REFERENCE.matcher(line.value());
        while (reference.find()) {
            String variable = reference.group(1);
            String replacement = "${";
            if (variable != null) {
                replacement = environment.get(variable);
                if (replacement == null) {
                    throw new ConfigException(
                            file,
                            line.number(),
                            "the environment variable " + variable + " is not set; set it and restart Fanstore");
                }
                Secrets.remember(replacement);
            } else if (!reference.group().startsWith("$$")) {
                throw new ConfigException(file, line.number(), "write an environment variable as ${env:NAME}");
            }
            reference.appendReplacement(value, Matcher.quoteReplacement(replacement));
        }
        return reference.appendTail(value).toString();
    }

    /** Sets one setting, or unsets it if the value is null, and keeps every other line as it is. */
    ConfigText with(String name, @Nullable String value) throws ConfigException {
        if (!NAME.matcher(name).matches()) {
            throw new ConfigException("a setting's name has only letters, digits and . _ -");
        }
        if (value != null && value.chars().anyMatch(c -> c < ' ' && c != '\t')) {
            throw new ConfigException("the value of " + name + " has a line break or a control character; take it out");
        }
        var lines = new ArrayList<>(text.lines().toList());
        Predicate<String> sets = line -> nameOn(line).equalsIgnoreCase(name);
        int at = (int) lines.stream().takeWhile(sets.negate()).count();
        lines.removeIf(sets);
        if (value != null) {
            boolean needsQuotes = isQuoted(value) || !SavedText.strip(value).equals(value);
            lines.add(at, name + "=" + (needsQuotes ? '"' + value + '"' : value));
        }
        String ending = text.contains("\r\n") ? "\r\n" : "\n";
        return new ConfigText(file, lines.stream().map(line -> line + ending).collect(joining()));
    }

    /** Returns the number of the line that sets something, or 0. */
    int lineOf(String name) throws ConfigException {
        return settings().stream()
                .filter(line -> line.name().equals(name))
                .mapToInt(Line::number)
                .findFirst()
                .orElse(0);
    }

    private static String nameOn(String line) {
        return SavedText.strip(line.substring(0, Math.max(0, line.indexOf('='))));
    }

    private static boolean isQuoted(String value) {
        return value.length() >= 2 && value.startsWith("\"") && value.endsWith("\"");
    }
}
