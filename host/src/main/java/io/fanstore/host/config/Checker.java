package io.fanstore.host.config;

import static java.util.stream.Collectors.joining;

import io.fanstore.api.InvalidRecordException;
import io.fanstore.api.RecordId;
import io.fanstore.api.backend.Connection;
import io.fanstore.host.secrets.Secrets;
import io.fanstore.host.support.PaceSettings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Turns the text of a file into properties, or says what is wrong with it.
 *
 * @param schemas the settings that bundles declare, by pid; a pid that is not among them may have any
 * @param environment for {@code ${env:NAME}}
 */
record Checker(Map<String, List<Attribute>> schemas, Map<String, String> environment) {

    /** The settings that a back end has without declaring them. */
    static final List<String> OF_EVERY_BACKEND = List.of(
            Connection.TAGS, Connection.COLLECTIONS, Connection.SHARED, Connection.WRITE_BUDGET, Connection.MAX_LAG);

    boolean knows(String pid) {
        return schemas.containsKey(Pids.base(pid));
    }

    List<Attribute> attributes(String pid) {
        return schemas.getOrDefault(Pids.base(pid), List.of());
    }

    Optional<Attribute> attribute(String pid, String name) {
        return attributes(pid).stream()
                .filter(attribute -> attribute.name().equals(name))
                .findFirst();
    }

    boolean isSecret(String pid, String name) {
        if (pid.equals(Pids.INDEX)) {
            // A collection may be called "token", and its fields are no secret.
            return false;
        }
        return attribute(pid, name).map(Attribute::isSecret).orElseGet(() -> Secrets.isSecretName(name));
    }

    Map<String, Object> check(ConfigText text) throws ConfigException {
        var properties = new HashMap<String, Object>();
        for (ConfigText.Line line : text.settings()) {
            String value = text.expand(line, environment);
            if (isSecret(text.pid(), line.name()) && !Secrets.isKeyFile(line.name(), value)) {
                Secrets.remember(value);
            }
            properties.put(line.name(), convert(text, line, value));
        }
        for (Attribute attribute : attributes(text.pid())) {
            if (attribute.required() && !properties.containsKey(attribute.name())) {
                throw new ConfigException(
                        text.file(), 0, attribute.name() + " is required; add a line " + attribute.name() + "=...");
            }
        }
        return properties;
    }

    /** Reads a text that was once accepted. A bundle that has since dropped one of its settings must not lose the rest. */
    Map<String, Object> recheck(ConfigText text) throws ConfigException {
        try {
            return check(text);
        } catch (ConfigException schemaChanged) {
            return new Checker(Map.of(), environment).check(text);
        }
    }

    private Object convert(ConfigText text, ConfigText.Line line, String value) throws ConfigException {
        String pid = text.pid();
        String name = line.name();
        if (pid.equals(Pids.INDEX)) {
            checkIndex(text, line, value);
            return value;
        }
        boolean backend = Pids.isBackend(pid);
        if (backend && name.equals(Connection.COLLECTIONS)) {
            checkCollections(text, line, value);
        }
        if (backend
                && name.equals(Connection.SHARED)
                && attribute(pid, name).isEmpty()
                && knows(pid)
                && !value.matches("(?i)true|false")) {
            throw new ConfigException(text.file(), line.number(), name + " must be true or false");
        }
        Attribute attribute = attribute(pid, name).orElse(null);
        if (attribute != null) {
            String shown = Secrets.shown(line.value(), attribute.isSecret());
            return attribute
                    .convert(value)
                    .orElseThrow(() -> new ConfigException(
                            text.file(),
                            line.number(),
                            name + " must be " + attribute.expectation() + ", not \"" + shown + "\""));
        }
        if (backend && knows(pid)) {
            checkPace(text, line, value);
        }
        boolean universal = name.endsWith(".target") || (backend && OF_EVERY_BACKEND.contains(name));
        if (knows(pid) && !universal) {
            String known =
                    attributes(pid).stream().map(Attribute::name).sorted().collect(joining(", "));
            throw new ConfigException(
                    text.file(),
                    line.number(),
                    name + " is not a setting; " + (known.isEmpty() ? "take it out" : "use one of " + known));
        }
        return value;
    }

    private static void checkIndex(ConfigText text, ConfigText.Line line, String fields) throws ConfigException {
        try {
            RecordId.checkCollection(line.name());
        } catch (InvalidRecordException e) {
            throw new ConfigException(
                    text.file(), line.number(), e.getMessage() + "; write it as in people=email,born");
        }
        if (Stream.of(fields.split(",", -1)).anyMatch(String::isBlank)) {
            throw new ConfigException(
                    text.file(),
                    line.number(),
                    "%s needs fields with commas between, as in %1$s=email,born; to drop its index, run config index --unset %1$s"
                            .formatted(line.name()));
        }
    }

    private static void checkPace(ConfigText text, ConfigText.Line line, String value) throws ConfigException {
        try {
            PaceSettings.DEFAULT.with(line.name(), value);
        } catch (IllegalArgumentException e) {
            throw new ConfigException(
                    text.file(),
                    line.number(),
                    e.getMessage() + ", not \"" + Secrets.shown(line.value(), false) + "\"");
        }
    }

    private static void checkCollections(ConfigText text, ConfigText.Line line, String value) throws ConfigException {
        for (String collection : value.split(",", -1)) {
            try {
                if (!collection.isBlank()) {
                    new RecordId(collection.strip(), "key");
                }
            } catch (InvalidRecordException e) {
                throw new ConfigException(text.file(), line.number(), Secrets.mask(String.valueOf(e.getMessage())));
            }
        }
    }
}
