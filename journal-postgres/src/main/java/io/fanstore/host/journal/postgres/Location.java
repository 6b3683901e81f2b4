package io.fanstore.host.journal.postgres;

import io.fanstore.api.StorageException;
import io.fanstore.sql.PostgresAddress;
import java.io.IOException;
import java.time.Duration;
import java.util.Properties;

/** Where a shared journal is, and how to log in. It holds a password, which {@link #toString} leaves out. */
public final class Location {
    public static final String DEFAULT_SCHEMA = "fanstore";
    public static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(10);

    private final PostgresAddress address;
    private final String schema;
    private final Duration timeout;

    /**
     * Checks the settings, and connects to nothing.
     *
     * @param user empty if the URL has it, as may the password be
     * @param timeout for how long a statement is tried
     */
    public Location(String url, String user, String password, String schema, Duration timeout) {
        if (!schema.matches("[a-z_][a-z0-9_]{0,62}")) {
            throw new StorageException(schema
                    + " cannot name the schema: a name is 1 to 63 of a-z, 0-9 and _, and does not begin with a digit");
        }
        try {
            this.address = PostgresAddress.parse(url, "");
        } catch (IOException e) {
            throw new StorageException(String.valueOf(e.getMessage()), e);
        }
        this.schema = schema;
        this.timeout = timeout;
        if (!user.isEmpty()) {
            address.set("user", user);
        }
        if (!password.isEmpty()) {
            address.set("password", password);
        }
        Properties options = address.options();
        // Of the servers that the URL names, the one that takes writes is looked for anew at each login.
        options.putIfAbsent("targetServerType", "primary");
        options.putIfAbsent("hostRecheckSeconds", "0");
    }

    private Location(PostgresAddress address, String schema, Duration timeout) {
        this.address = address;
        this.schema = schema;
        this.timeout = timeout;
    }

    /** Returns the same schema, at the address of another location. */
    Location atAddressOf(Location other) {
        return new Location(other.address, schema, timeout);
    }

    PostgresAddress address() {
        return address;
    }

    String schema() {
        return schema;
    }

    Duration timeout() {
        return timeout;
    }

    /** Puts the schema's name into a statement, in the place of <code>{s}</code>. */
    String qualify(String statement) {
        return statement.replace("{s}", '"' + schema + '"');
    }

    @Override
    public String toString() {
        return "the schema " + schema + " in " + address.url();
    }
}
