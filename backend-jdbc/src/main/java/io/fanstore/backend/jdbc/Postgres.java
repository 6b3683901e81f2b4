package io.fanstore.backend.jdbc;

import io.fanstore.backend.jdbc.Database.Access;
import io.fanstore.sql.PostgresAddress;
import io.fanstore.sql.Sql;
import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;

/** A PostgreSQL database: its dialect of SQL, and which of its errors are a record's fault. */
final class Postgres implements Database {

    /** The classes of SQLSTATE for bad data, broken constraints, limits of the server and failed triggers. */
    private static final Pattern REFUSALS = Pattern.compile("(09|21|22|23|27|2F|38|39|44|54|P0)...");

    /** The server's routines for RAISE, which may give any SQLSTATE, and for row-level security. */
    private static final Set<String> REFUSING_ROUTINES = Set.of("exec_stmt_raise", "ExecWithCheckOptions");

    private final TableName table;
    private final PostgresSession session;

    Postgres(PostgresAddress address, TableName table, Duration timeout) {
        this.table = table;
        this.session = new PostgresSession(address, table, timeout);
    }

    @Override
    public <T> T transaction(Access access, Work<T> work) throws IOException {
        return session.transaction(sql -> {
            if (access != Access.READ) {
                // Set for each transaction, because a reload of the server's settings changes open sessions too.
                sql.run("SELECT set_config('synchronous_commit',"
                        + " coalesce(nullif(current_setting('synchronous_commit'), 'off'), 'on'), true)");
            }
            return work.in(sql);
        });
    }

    /** Always names the schema. The search path could lead to another store's table, which this session has not locked. */
    @Override
    public String sqlName(TableName table) {
        return table.sql(session.schema());
    }

    @Override
    public Optional<String> comment(Sql sql, TableName table) throws SQLException {
        return sql.text(
                "SELECT coalesce(obj_description(oid, 'pg_class'), '') FROM pg_class WHERE oid = to_regclass(?)",
                sqlName(table));
    }

    @Override
    public void create(Sql sql, TableName table, String columns, String comment) throws SQLException {
        sql.run("CREATE TABLE %s (%s); COMMENT ON TABLE %1$s IS '%s'".formatted(sqlName(table), columns, comment));
    }

    /** The type is json, since jsonb reorders fields, respells numbers and refuses U+0000. */
    @Override
    public String recordColumns() {
        return "collection text COLLATE \"C\" NOT NULL, record_key text COLLATE \"C\" NOT NULL, document json NOT NULL";
    }

    @Override
    public String textFromBytes() {
        return "convert_from(?, 'UTF8')";
    }

    /** The stored size is tested first, because that is known without unpacking the document. */
    @Override
    public String documentUpTo(int bytes) {
        return "CASE WHEN pg_column_size(document) > " + bytes + " THEN NULL WHEN octet_length(document::text) <= "
                + bytes + " THEN document::text END";
    }

    @Override
    public void checkConstraintsAtOnce(Sql sql) throws SQLException {
        sql.run("SET CONSTRAINTS ALL IMMEDIATE");
    }

    @Override
    public boolean isRefusal(SQLException failure) {
        return isRecordsFault(failure);
    }

    static boolean isRecordsFault(SQLException failure) {
        SQLException e = Sql.reason(failure);
        ServerErrorMessage error = e instanceof PSQLException fromServer ? fromServer.getServerErrorMessage() : null;
        return REFUSALS.matcher(String.valueOf(e.getSQLState())).matches()
                || (error != null && REFUSING_ROUTINES.contains(String.valueOf(error.getRoutine())));
    }

    @Override
    public String place() {
        return table.table();
    }

    @Override
    public void setAsideIfCorrupt() {
        // The server's files are for its administrator to mend.
    }

    @Override
    public void evictEarlierHolder(TableName terms, String store, long term) throws IOException {
        session.evictEarlierHolder(terms, store, term);
    }

    @Override
    public void close() {
        session.close();
    }

    @Override
    public String toString() {
        return session.toString();
    }
}
