package io.fanstore.backend.jdbc;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The name of a table, in a form that is safe to put into SQL.
 *
 * @param schema empty for the connection's own
 * @param table without the schema
 */
record TableName(String schema, String table) {

    /** PostgreSQL cuts names at 63 bytes, and there must be room for {@code _position}. */
    private static final Pattern FORM = Pattern.compile("(?:([a-z_][a-z0-9_]{0,62})\\.)?([a-z_][a-z0-9_]{0,53})");

    static TableName parse(String setting) throws IOException {
        Matcher parts = FORM.matcher(setting.strip());
        if (!parts.matches()) {
            throw new IOException(setting + " cannot be the setting table: a name is 1 to 54 of a-z, 0-9 and _,"
                    + " does not begin with a digit, and may follow a schema and a dot");
        }
        return new TableName(requireNonNullElse(parts.group(1), ""), parts.group(2));
    }

    TableName plus(String suffix) {
        return new TableName(schema, table + suffix);
    }

    /** Returns the name in quotes. A schema that the server chose may have any character in its name. */
    String sql(String defaultSchema) {
        String in = schema.isEmpty() ? defaultSchema : schema;
        return (in.isEmpty() ? "" : '"' + in.replace("\"", "\"\"") + "\".") + '"' + table + '"';
    }

    @Override
    public String toString() {
        return schema.isEmpty() ? table : schema + "." + table;
    }
}
