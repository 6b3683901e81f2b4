package io.fanstore.host.journal.sqlite;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteConnection;
import org.sqlite.SQLiteOpenMode;

/** One connection to SQLite, with its prepared statements. For one thread at a time. */
public final class Sql implements AutoCloseable {

    public interface Reader<T> {
        T read(ResultSet rows) throws SQLException;
    }

    static final Duration BUSY_TIMEOUT = Duration.ofSeconds(10);

    private final Connection connection;
    private final Map<String, PreparedStatement> prepared = new HashMap<>();

    public Sql(Path file) throws SQLException {
        this(file, "");
    }

    /** Opens a file without DriverManager, which loses sight of a driver when a bundle restarts. */
    Sql(Path file, String uriOptions) throws SQLException {
        var config = new SQLiteConfig();
        config.setGetGeneratedKeys(false);
        config.setOpenMode(SQLiteOpenMode.NOMUTEX);
        config.setBusyTimeout((int) BUSY_TIMEOUT.toMillis());
        connection = config.createConnection("jdbc:sqlite:" + uri(file) + uriOptions);
        // Transactions are begun and ended in SQL here. The driver would try to begin one more after each statement.
        connection.unwrap(SQLiteConnection.class).getConnectionConfig().setAutoCommit(false);
    }

    /** As a plain name, a path with a question mark in it would be cut short there. */
    static String uri(Path file) {
        return file.toUri().toASCIIString();
    }

    void setBusyTimeout(Duration timeout) throws SQLException {
        connection.unwrap(SQLiteConnection.class).setBusyTimeout((int) timeout.toMillis());
    }

    /**
     * Has SQLite keep its temporary files in a folder. A large import needs as much room for them as for itself, which the
     * system's own folder often lacks. The setting holds for every connection of the same native library.
     */
    boolean keepTemporaryFilesIn(Path folder) {
        try {
            script("PRAGMA temp_store_directory = '"
                    + folder.toAbsolutePath().toString().replace("'", "''") + "'");
            return true;
        } catch (SQLException pathIsNotUtf8) {
            return false;
        }
    }

    /** Runs statements that are needed only once. */
    public void script(String statements) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.executeUpdate(statements);
        }
    }

    /** Runs a statement, and returns how many rows it changed. */
    public long update(String statement, @Nullable Object... parameters) throws SQLException {
        try {
            return bind(statement, parameters).executeLargeUpdate();
        } catch (SQLException e) {
            throw discard(statement, e);
        }
    }

    /** Runs a query, and gives its rows to a reader, positioned before the first. */
    public <T> T query(String query, Reader<T> reader, @Nullable Object... parameters) throws SQLException {
        try (ResultSet rows = bind(query, parameters).executeQuery()) {
            return reader.read(rows);
        } catch (SQLException e) {
            throw discard(query, e);
        }
    }

    public <T> Optional<T> first(String query, Reader<T> row, @Nullable Object... parameters) throws SQLException {
        return query(query, rows -> rows.next() ? Optional.of(row.read(rows)) : Optional.empty(), parameters);
    }

    public <T> List<T> list(String query, Reader<T> row, @Nullable Object... parameters) throws SQLException {
        return query(
                query,
                rows -> {
                    var all = new ArrayList<T>();
                    while (rows.next()) {
                        all.add(row.read(rows));
                    }
                    return all;
                },
                parameters);
    }

    /** Returns the one number that a query gives, or 0 if it gives none. */
    public long number(String query, @Nullable Object... parameters) throws SQLException {
        return first(query, row -> row.getLong(1), parameters).orElse(0L);
    }

    @Override
    public void close() throws SQLException {
        connection.close();
    }

    private PreparedStatement bind(String text, @Nullable Object[] parameters) throws SQLException {
        PreparedStatement statement = prepared.get(text);
        if (statement == null) {
            statement = connection.prepareStatement(text);
            prepared.put(text, statement);
        }
        for (int i = 0; i < parameters.length; i++) {
            statement.setObject(i + 1, parameters[i]);
        }
        return statement;
    }

    /** The driver leaves a statement unusable after most failures, such as a full disk. */
    private SQLException discard(String text, SQLException failure) {
        try (PreparedStatement broken = prepared.remove(text)) {
            return failure;
        } catch (SQLException e) {
            failure.addSuppressed(e);
            return failure;
        }
    }
}
