package io.fanstore.backend.jdbc;

import io.fanstore.api.Change;
import io.fanstore.api.InvalidRecordException;
import io.fanstore.api.Position;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.api.backend.Entry;
import io.fanstore.api.backend.SharedConnection;
import io.fanstore.backend.jdbc.Database.Access;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A copy of the store in a SQL table.
 *
 * <p>A page of changes and its position commit together. Nothing is created before the first page, and nothing that is
 * in the database is remembered between calls, so a copy that was dropped, replaced or edited is seen as it now is.
 *
 * <pre>
 * fanstore_records            (collection, record_key, document)
 * fanstore_records_position   one row: the position, and the back end that the copy belongs to
 * fanstore_records_aside      rows that a repair took out
 * fanstore_records_terms      of a shared copy: the term of the latest holder
 * </pre>
 */
class SqlConnection implements SharedConnection, AutoCloseable {

    private record Term(String store, long number) {}

    private final SqlSettings settings;
    private @Nullable Database database;
    private boolean closed;

    /** The position last returned or written. If the copy has another at the next write, it was replaced. */
    private @Nullable Position reported;

    /** Set while this host holds the copy as a shared one. */
    private @Nullable Term term;

    SqlConnection(SqlSettings settings) {
        this.settings = settings;
    }

    @Override
    public final Position position() throws IOException {
        reported = transaction(Access.READ, Tables::position);
        return reported;
    }

    @Override
    public final void apply(List<Change> changes, Position position) throws IOException {
        try {
            write(position, tables -> tables.records().apply(changes));
        } catch (IOException e) {
            if (!(e.getCause() instanceof SQLException cause && database().isRefusal(cause))) {
                throw e;
            }
            // Somebody has added a constraint, index or trigger that refuses a record. The error does not say which.
            write(position, tables -> tables.refusalSearch().apply(changes));
        }
    }

    @Override
    public final Set<String> collections() throws IOException {
        return transaction(
                Access.READ, tables -> hasRecords(tables) ? tables.records().collections() : Set.of());
    }

    @Override
    public final List<Entry> scan(String collection, String fromKey, int limit) throws IOException {
        return transaction(Access.READ, tables -> {
            var entries = new ArrayList<Entry>();
            for (RawRecord row :
                    hasRecords(tables) ? tables.records().from(collection, fromKey, limit) : List.<RawRecord>of()) {
                try {
                    entries.add(row.entry());
                } catch (InvalidRecordException e) {
                    if (entries.isEmpty()) {
                        throw new DamagedCopyException(
                                tables + ", row " + row + ": " + e.getMessage(), row.keyAfter(), false);
                    }
                    break;
                }
            }
            return entries;
        });
    }

    @Override
    public final void salvage(Position position) throws IOException {
        database().setAsideIfCorrupt();
        reported = transaction(Access.CREATE, tables -> {
            tables.setPosition(position);
            return position;
        });
        // A transaction for each page keeps within the time limit, however large the table.
        Optional<RawRecord> last = Optional.empty();
        do {
            RawRecord after = last.orElse(null);
            last = transaction(Access.WRITE, tables -> setAsideInvalidRows(tables, after));
        } while (last.isPresent());
    }

    @Override
    public final Optional<String> sharedLocation() {
        return settings.serverLocation();
    }

    @Override
    public final void takeOver(String store, long number) throws IOException {
        term = new Term(store, number);
        try {
            transaction(Access.CREATE, tables -> tables);
        } catch (IOException perhapsLocked) {
            try {
                database().evictEarlierHolder(Tables.terms(settings.table()), store, number);
            } catch (IOException e) {
                perhapsLocked.addSuppressed(e);
                throw perhapsLocked;
            }
            transaction(Access.CREATE, tables -> tables);
        }
    }

    @Override
    public final synchronized void letGo() {
        term = null;
        reported = null;
        if (database != null) {
            database.close();
            database = null;
        }
    }

    /** Gives up the copy, without waiting for a call that is under way. Any thread may call this. */
    @Override
    public final synchronized void close() {
        closed = true;
        if (database != null) {
            database.close();
        }
    }

    private interface Work<T> {
        T on(Tables tables) throws SQLException, IOException;
    }

    private interface Edit {
        void make(Tables tables) throws SQLException, IOException;
    }

    private void write(Position position, Edit edit) throws IOException {
        boolean isNew = reported == null || reported.equals(Position.NONE);
        reported = transaction(isNew ? Access.CREATE : Access.WRITE, tables -> {
            if (reported != null && !reported.equals(tables.position())) {
                throw replaced(tables);
            }
            tables.setPosition(position);
            edit.make(tables);
            return position;
        });
    }

    /** Moves aside the invalid rows in the page that follows a row, and returns the last row of that page. */
    private static Optional<RawRecord> setAsideInvalidRows(Tables tables, @Nullable RawRecord after)
            throws SQLException, IOException {
        RawRecord last = null;
        for (RawRecord row : tables.records().after(after)) {
            try {
                row.entry();
            } catch (InvalidRecordException e) {
                tables.records().move(row, tables.aside(), String.valueOf(e.getMessage()));
            }
            last = row;
        }
        return Optional.ofNullable(last);
    }

    /** A table that vanishes while it is being read must not pass for an empty one. */
    private boolean hasRecords(Tables tables) throws IOException {
        if (!tables.hasRecords() && reported != null && !reported.equals(Position.NONE)) {
            throw replaced(tables);
        }
        return tables.hasRecords();
    }

    private static IOException replaced(Tables tables) {
        return new IOException(tables + " was deleted or replaced while in use");
    }

    private <T> T transaction(Access access, Work<T> work) throws IOException {
        Database open = database();
        return open.transaction(access, sql -> {
            var tables = new Tables(open, sql, settings.table(), settings.name());
            if (term != null && access != Access.READ) {
                tables.claim(term.store(), term.number());
            }
            return work.on(tables);
        });
    }

    private synchronized Database database() throws IOException {
        if (closed) {
            throw new IOException("the connection of the back end " + settings.name() + " is closed");
        }
        if (database == null) {
            database = settings.database();
        }
        return database;
    }
}
