package io.fanstore.backend.jdbc;

import io.fanstore.api.backend.BackendSettings;
import io.fanstore.sql.PostgresAddress;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** An instance's settings. Each is checked when it is used, so that a wrong one shows as the reason for failing. */
final class SqlSettings {

    static final String DEFAULT_TABLE = "fanstore_records";
    static final int DEFAULT_TIMEOUT = 30;

    private final BackendSettings common;
    private final Map<String, ?> properties;

    SqlSettings(BackendSettings common, Map<String, ?> properties) {
        this.common = common;
        this.properties = new HashMap<>(properties);
    }

    String name() {
        return common.name();
    }

    TableName table() throws IOException {
        return TableName.parse(text("table").orElse(DEFAULT_TABLE));
    }

    /** Says which table of which server the settings name, unless they are for SQLite or are wrong. */
    Optional<String> serverLocation() {
        try {
            var address = PostgresAddress.parse(text("url").orElse(""), "");
            String schema = address.options().getProperty("currentSchema", "");
            return Optional.of(
                    table() + " in " + address.url() + (schema.isEmpty() ? "" : " with the search path " + schema));
        } catch (IOException noServer) {
            return Optional.empty();
        }
    }

    /** Returns the database that the settings name, without connecting to it. */
    Database database() throws IOException {
        Optional<String> url = text("url");
        if (url.isPresent()) {
            var address = PostgresAddress.parse(url.get(), "; leave it out for SQLite");
            text("user").ifPresent(user -> address.set("user", user));
            text("password").ifPresent(password -> address.set("password", password));
            return new Postgres(address, table(), timeout());
        }
        if (text("user").isPresent() || text("password").isPresent()) {
            throw new IOException("there is a user or password but no url: set url to " + PostgresAddress.FORM);
        }
        return new Sqlite(common.directory().resolve("records.db"), timeout());
    }

    private Duration timeout() throws IOException {
        String seconds = text("timeout").orElse(Integer.toString(DEFAULT_TIMEOUT));
        if (!seconds.matches("[1-9][0-9]{0,4}")) {
            throw new IOException("the setting timeout is a whole number of seconds, such as 30, and not " + seconds);
        }
        return Duration.ofSeconds(Integer.parseInt(seconds));
    }

    private Optional<String> text(String setting) {
        return Optional.ofNullable(properties.get(setting))
                .map(Object::toString)
                .filter(value -> !value.isBlank());
    }
}
