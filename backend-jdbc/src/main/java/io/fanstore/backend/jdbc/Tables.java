package io.fanstore.backend.jdbc;

import io.fanstore.api.Position;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.sql.Sql;
import java.io.IOException;
import java.sql.SQLException;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The tables of one copy, as one transaction finds them.
 *
 * <p>Each table is created with a comment that gives its role and format. A table without that comment is someone
 * else's, and is neither read nor written.
 */
final class Tables {

    private static final int FORMAT = 1;

    private enum Role {
        RECORDS(""),
        POSITION("_position"),
        ASIDE("_aside"),
        TERMS("_terms");

        private final String suffix;

        Role(String suffix) {
            this.suffix = suffix;
        }

        String comment() {
            return "Fanstore " + name().toLowerCase(Locale.ROOT) + ", format ";
        }
    }

    private record PositionRow(String position, String owner, String place) {}

    private final Database database;
    private final Sql sql;
    private final TableName name;
    private final String owner;
    private final Set<Role> present = EnumSet.noneOf(Role.class);
    private final List<PositionRow> positionRows;

    /** Looks at the tables, and throws unless they are this back end's to use or to create. */
    Tables(Database database, Sql sql, TableName name, String owner) throws SQLException, IOException {
        this.database = database;
        this.sql = sql;
        this.name = name;
        this.owner = owner;
        checkTable(Role.RECORDS);
        checkTable(Role.POSITION);
        positionRows = present.containsAll(Set.of(Role.RECORDS, Role.POSITION))
                ? sql.list(
                        "SELECT position, backend, place FROM " + database.sqlName(table(Role.POSITION)) + " LIMIT 2",
                        row -> new PositionRow(row.getString(1), row.getString(2), row.getString(3)))
                : List.of();
        for (PositionRow positionRow : positionRows) {
            if (!positionRow.owner().equals(owner) && positionRow.place().equals(database.place())) {
                throw new IOException(("%s belongs to the back end %s: give %s a table or directory of its own,"
                                + " or hand this one over with UPDATE %s SET backend = '%3$s'")
                        .formatted(this, positionRow.owner(), owner, table(Role.POSITION)));
            }
        }
    }

    /** Returns {@link Position#NONE} if either table is gone, so that the host fills the copy again. */
    Position position() throws DamagedCopyException {
        String where = table(Role.POSITION) + " in " + database;
        if (positionRows.size() > 1) {
            throw new DamagedCopyException(where + " has more than one row");
        }
        try {
            return positionRows.isEmpty()
                    ? Position.NONE
                    : Position.parse(positionRows.get(0).position());
        } catch (IllegalArgumentException e) {
            throw new DamagedCopyException(where + ": " + e.getMessage());
        }
    }

    /** Records a position, creating the tables if need be. */
    void setPosition(Position position) throws SQLException, IOException {
        create(Role.RECORDS, database.recordColumns() + ", PRIMARY KEY (collection, record_key)");
        create(Role.POSITION, "position text NOT NULL, backend text NOT NULL PRIMARY KEY, place text NOT NULL");
        String table = database.sqlName(table(Role.POSITION));
        String statement = "UPDATE " + table + " SET position = ?, backend = ?, place = ?";
        if (positionRows.size() != 1) {
            sql.run("DELETE FROM " + table);
            statement = "INSERT INTO " + table + " (position, backend, place) VALUES (?, ?, ?)";
        }
        sql.run(statement, position.toString(), owner, database.place());
    }

    /** Returns the name of the table that has the latest term of each store's holder. */
    static TableName terms(TableName records) {
        return records.plus(Role.TERMS.suffix);
    }

    /** Throws if a holder of a higher term has had the copy. Otherwise none can until this transaction has ended. */
    void claim(String store, long term) throws SQLException, IOException {
        checkTable(Role.TERMS);
        create(Role.TERMS, "store text NOT NULL PRIMARY KEY, term bigint NOT NULL");
        String raise = "INSERT INTO " + database.sqlName(table(Role.TERMS)) + " AS old VALUES (?, ?)"
                + " ON CONFLICT (store) DO UPDATE SET term = excluded.term WHERE old.term <= excluded.term RETURNING term";
        if (sql.text(raise, store, term).isEmpty()) {
            throw new IOException(this + " has been taken over by another host");
        }
    }

    boolean hasRecords() {
        return present.contains(Role.RECORDS);
    }

    RecordTable records() {
        return new RecordTable(database, sql, name);
    }

    RefusalSearch refusalSearch() {
        return new RefusalSearch(database, sql, records());
    }

    /** Returns the table for rows that are not valid records, creating it if need be. */
    TableName aside() throws SQLException, IOException {
        checkTable(Role.ASIDE);
        create(Role.ASIDE, "collection text, record_key text, document text, reason text");
        return table(Role.ASIDE);
    }

    @Override
    public String toString() {
        return name + " in " + database;
    }

    private void checkTable(Role role) throws SQLException, IOException {
        Optional<String> comment = database.comment(sql, table(role));
        if (comment.isEmpty()) {
            return;
        }
        Matcher format = Pattern.compile(role.comment() + "([0-9]{1,9})").matcher(comment.get());
        if (!format.find()) {
            throw new IOException("%s in %s was not created by Fanstore, and is left alone: set table to another name"
                    .formatted(table(role), database));
        }
        if (Integer.parseInt(format.group(1)) > FORMAT) {
            throw new IOException("%s in %s has format %s, and this version knows only %s: upgrade the back end"
                    .formatted(table(role), database, format.group(1), FORMAT));
        }
        present.add(role);
    }

    private void create(Role role, String columns) throws SQLException {
        if (present.add(role)) {
            database.create(sql, table(role), columns, role.comment() + FORMAT);
        }
    }

    private TableName table(Role role) {
        return name.plus(role.suffix);
    }
}
