package io.fanstore.sql;

import static java.util.Objects.requireNonNullElse;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * Runs statements on one connection.
 *
 * @param connection stays open
 */
public record Sql(java.sql.Connection connection) {

    /** Takes a value out of the row that a result is at. */
    public interface RowReader<T> {
        T read(ResultSet row) throws SQLException;
    }

    public void run(String statement, Object... parameters) throws SQLException {
        try (PreparedStatement prepared = connection.prepareStatement(statement)) {
            bind(prepared, Arrays.asList(parameters));
            prepared.execute();
        }
    }

    /** Runs a statement once for each item, in few round trips. */
    public <T> void runForEach(String statement, List<T> items, Function<T, List<?>> parameters) throws SQLException {
        if (items.isEmpty()) {
            return;
        }
        try (PreparedStatement prepared = connection.prepareStatement(statement)) {
            for (T item : items) {
                bind(prepared, parameters.apply(item));
                prepared.addBatch();
            }
            prepared.executeBatch();
        }
    }

    public <T> List<T> list(String query, RowReader<T> reader, Object... parameters) throws SQLException {
        try (PreparedStatement prepared = connection.prepareStatement(query)) {
            bind(prepared, Arrays.asList(parameters));
            try (ResultSet rows = prepared.executeQuery()) {
                var values = new ArrayList<T>();
                while (rows.next()) {
                    values.add(reader.read(rows));
                }
                return values;
            }
        }
    }

    /** Returns the first column of the first row, as text. */
    public Optional<String> text(String query, Object... parameters) throws SQLException {
        return list(query, row -> Optional.ofNullable(row.getString(1)), parameters).stream()
                .findFirst()
                .flatMap(Function.identity());
    }

    /** Returns the database's own error, which the error of a batch wraps in a message that quotes whole documents. */
    public static SQLException reason(SQLException failure) {
        return requireNonNullElse(failure.getNextException(), failure);
    }

    private static void bind(PreparedStatement statement, List<?> parameters) throws SQLException {
        for (int i = 0; i < parameters.size(); i++) {
            statement.setObject(i + 1, parameters.get(i));
        }
    }
}
