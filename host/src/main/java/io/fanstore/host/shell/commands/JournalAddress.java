package io.fanstore.host.shell.commands;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Where a shared journal is, as {@code share} and {@code join} are told. */
final class JournalAddress {
    @Parameters(
            paramLabel = "URL",
            description = "jdbc:postgresql://HOST:PORT/DATABASE. Name a primary and its standby with a comma between.")
    private String url = "";

    @Option(names = "--user", paramLabel = "USER", description = "The role to log in as.")
    private @Nullable String user;

    @Option(
            names = "--password",
            paramLabel = "PASSWORD",
            description = "Its password, or '${env:NAME}' to take that from the host's environment.")
    private @Nullable String password;

    @Option(names = "--schema", paramLabel = "SCHEMA", description = "The schema of the journal; by default fanstore.")
    private @Nullable String schema;

    /** Returns the lines of the settings file. */
    Map<String, String> settings() {
        var settings = new LinkedHashMap<>(Map.of("url", url));
        Optional.ofNullable(user).ifPresent(value -> settings.put("user", value));
        Optional.ofNullable(password).ifPresent(value -> settings.put("password", value));
        Optional.ofNullable(schema).ifPresent(value -> settings.put("schema", value));
        return settings;
    }
}
