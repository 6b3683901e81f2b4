package io.fanstore.backend.jdbc;

import io.fanstore.api.Change;
import io.fanstore.api.backend.RecordRefusedException;
import io.fanstore.sql.Sql;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Makes a page of changes that the database has refused as a whole, and finds the record that is to blame.
 *
 * <p>The page is halved under savepoints until single changes fail, so each of n changes is tried at most log n times.
 * Those that failed are then tried once more, because a change may only have come too early: ann can take a unique email
 * address once bob, later in the page, has given it up. If they all succeed then, so does the page.
 */
final class RefusalSearch {

    /** The search stops at this many refusals, so that it stays well within the time limit of a transaction. */
    private static final int MAX_REFUSALS = 32;

    private record Refusal(Change change, SQLException error) {
        RecordRefusedException toException() {
            return new RecordRefusedException(
                    change.id(), String.valueOf(Sql.reason(error).getMessage()));
        }
    }

    private final Database database;
    private final Sql sql;
    private final RecordTable rows;
    private final List<Refusal> refusals = new ArrayList<>();

    RefusalSearch(Database database, Sql sql, RecordTable rows) {
        this.database = database;
        this.sql = sql;
        this.rows = rows;
    }

    /** Makes all the changes, or throws for the first that is refused. The transaction must then be rolled back. */
    void apply(List<Change> changes) throws SQLException, RecordRefusedException {
        database.checkConstraintsAtOnce(sql);
        applyInHalves(changes);
        Refusal first = null;
        // Backwards, because a change that came too early waits for a later one.
        for (int i = refusals.size() - 1; i >= 0; i--) {
            Change change = refusals.get(i).change();
            Optional<SQLException> error = attempt(List.of(change));
            if (error.isPresent()) {
                first = new Refusal(change, error.get());
            }
        }
        if (first != null) {
            throw first.toException();
        }
    }

    private void applyInHalves(List<Change> changes) throws SQLException, RecordRefusedException {
        Optional<SQLException> error = attempt(changes);
        if (error.isPresent() && changes.size() > 1) {
            applyInHalves(changes.subList(0, changes.size() / 2));
            applyInHalves(changes.subList(changes.size() / 2, changes.size()));
        } else if (error.isPresent()) {
            refusals.add(new Refusal(changes.get(0), error.get()));
            if (refusals.size() >= MAX_REFUSALS) {
                throw refusals.get(0).toException();
            }
        }
    }

    /** Makes the changes, or makes none of them and returns the error with which they were refused. */
    private Optional<SQLException> attempt(List<Change> changes) throws SQLException, RecordRefusedException {
        sql.run("SAVEPOINT attempt");
        SQLException error = null;
        try {
            rows.apply(changes);
        } catch (SQLException e) {
            if (!database.isRefusal(e)) {
                throw e;
            }
            error = e;
            undo(changes);
        }
        sql.run("RELEASE attempt");
        return Optional.ofNullable(error);
    }

    private void undo(List<Change> changes) throws SQLException, RecordRefusedException {
        try {
            sql.run("ROLLBACK TO attempt");
        } catch (SQLException savepointIsGone) {
            // In SQLite, a trigger can roll back the whole transaction. Find its record in a new one that is never
            // committed.
            sql.run("BEGIN");
            for (Change change : changes) {
                try {
                    rows.apply(List.of(change));
                } catch (SQLException e) {
                    if (database.isRefusal(e)) {
                        throw new Refusal(change, e).toException();
                    }
                    throw e;
                }
            }
            throw savepointIsGone;
        }
    }
}
