package io.fanstore.backend.jdbc;

import io.fanstore.sql.Sql;
import java.io.IOException;
import java.sql.SQLException;
import java.util.Optional;

/** What SQLite and PostgreSQL do differently. Its {@code toString} names the place for messages, and holds no secret. */
sealed interface Database permits Sqlite, Postgres {

    enum Access {
        /** Creates nothing. */
        READ,
        /** Expects the copy to be there, and creates no file or folder if it has gone. */
        WRITE,
        CREATE
    }

    interface Work<T> {
        T in(Sql sql) throws SQLException, IOException;
    }

    /** Connects if need be, and commits all that the work does or none of it. Keeps other connections off the copy. */
    <T> T transaction(Access access, Work<T> work) throws IOException;

    /** Returns a table's name as statements must give it. Call this in a transaction. */
    String sqlName(TableName table);

    /** Returns a text that holds the table's comment, or nothing if there is nothing of that name. */
    Optional<String> comment(Sql sql, TableName table) throws SQLException;

    void create(Sql sql, TableName table, String columns, String comment) throws SQLException;

    /** Returns the columns of the table of records. Keys must sort by their bytes, and documents stay as written. */
    String recordColumns();

    /** Returns an expression for the text whose bytes are bound to one parameter. */
    String textFromBytes();

    /** Returns an expression for the text of the column {@code document}, or null if that has more bytes. */
    String documentUpTo(int bytes);

    /** Has the rest of the transaction check deferred constraints after each statement, and not at the commit. */
    void checkConstraintsAtOnce(Sql sql) throws SQLException;

    /** Tells whether a statement failed for the values that it was given, and would again. */
    boolean isRefusal(SQLException failure);

    /** Returns the copy's location, which is stored with its owner. A copy at a new location may have a new owner. */
    String place() throws IOException;

    /** Moves the whole database aside if its file is corrupt. Invalid rows alone do not count. */
    void setAsideIfCorrupt() throws IOException;

    /** Takes the copy from a holder of a lower term, which may be paused with the copy locked, if that can be done. */
    void evictEarlierHolder(TableName terms, String store, long term) throws IOException;

    /** Lets go of everything, without waiting for a call that is under way. Any thread may call this. */
    void close();
}
