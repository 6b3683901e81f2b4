package io.fanstore.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.Map;
import org.sqlite.SQLiteConfig;

/** The peer: one table in SQLite, as durable as the journal. Threads take turns on one connection. */
final class PlainSqlite implements AutoCloseable {

    private static final String CUSTOMER = "json_extract(CAST(document AS TEXT), '$.customer')";

    private final java.sql.Connection connection;
    private final PreparedStatement put;
    private final PreparedStatement get;
    private final PreparedStatement find;

    PlainSqlite(Path file) throws IOException, SQLException {
        Files.createDirectories(file.resolveSibling(""));
        var config = new SQLiteConfig();
        config.setJournalMode(SQLiteConfig.JournalMode.WAL);
        config.setSynchronous(SQLiteConfig.SynchronousMode.FULL);
        config.setGetGeneratedKeys(false);
        connection = config.createConnection("jdbc:sqlite:" + file.toUri());
        try (Statement statement = connection.createStatement()) {
            statement.execute("CREATE TABLE IF NOT EXISTS records (key TEXT PRIMARY KEY, document BLOB)");
        }
        put = connection.prepareStatement("REPLACE INTO records VALUES (?, ?)");
        get = connection.prepareStatement("SELECT document FROM records WHERE key = ?");
        find = connection.prepareStatement("SELECT key, document FROM records WHERE " + CUSTOMER + " = ?");
    }

    synchronized void put(String key, byte[] document) throws SQLException {
        put.setString(1, key);
        put.setBytes(2, document);
        put.executeUpdate();
    }

    byte[] get(String key) throws SQLException {
        get.setString(1, key);
        try (ResultSet row = get.executeQuery()) {
            if (!row.next()) {
                throw new SQLException("there is no record " + key);
            }
            return row.getBytes(1);
        }
    }

    void indexCustomers() throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute("CREATE INDEX customers ON records (" + CUSTOMER + ")");
        }
    }

    /** Returns the documents by key. */
    Map<String, byte[]> ofCustomer(String customer) throws SQLException {
        find.setString(1, customer);
        var found = new HashMap<String, byte[]>();
        try (ResultSet rows = find.executeQuery()) {
            while (rows.next()) {
                found.put(rows.getString(1), rows.getBytes(2));
            }
        }
        return found;
    }

    /** Gathers the puts to come into one transaction, until {@link #commit}. */
    void begin() throws SQLException {
        connection.setAutoCommit(false);
    }

    void commit() throws SQLException {
        connection.commit();
    }

    @Override
    public void close() throws SQLException {
        connection.close();
    }
}
