package io.fanstore.host.journal.postgres;

import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.host.journal.Journal;
import java.sql.ResultSet;
import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.locks.LockSupport;

/**
 * The hosts that wait for a turn at one record. See {@link Journal#awaitTurn}.
 *
 * <p>Each has a row in the table of requests, under a name that no copy can have. The row comes with an empty answer, so no
 * holder of a copy takes it up. All rows last equally long, so the order in which they expire is the order of the queue.
 */
final class RecordQueue {
    private static final Duration BETWEEN_LOOKS = Duration.ofMillis(1);

    private static final String ANYONE = "SELECT FROM {s}.requests WHERE copy = ? AND expires > now() LIMIT 1";
    private static final String JOIN = """
            INSERT INTO {s}.requests VALUES (?, ?, '{}', '{}', now() + interval '3 seconds')
            ON CONFLICT (id) DO UPDATE SET expires = excluded.expires RETURNING id""";
    private static final String ANYONE_AHEAD = """
            SELECT FROM {s}.requests AS own JOIN {s}.requests AS other USING (copy)
            WHERE own.id = ? AND other.expires > now() AND other.expires < own.expires LIMIT 1""";
    private static final String LEAVE = "DELETE FROM {s}.requests WHERE id = ? RETURNING id";

    private final Database database;
    private final String name;

    RecordQueue(Database database, RecordId record) {
        this.database = database;
        this.name = record.toString();
    }

    boolean hasAnyone() {
        return givesRow(ANYONE, name);
    }

    Journal.Turn awaitTurn() {
        String ticket = UUID.randomUUID().toString();
        givesRow(JOIN, ticket, name);
        while (!Thread.currentThread().isInterrupted() && givesRow(ANYONE_AHEAD, ticket)) {
            LockSupport.parkNanos(BETWEEN_LOOKS.toNanos());
        }
        return () -> {
            try {
                givesRow(LEAVE, ticket);
            } catch (StorageException e) {
                // The row expires by itself, and a write that was made must not be reported as failed.
            }
        };
    }

    /** Each counts as a read, because it does not matter if its outcome is unknown. */
    private boolean givesRow(String statement, Object... parameters) {
        return database.run(Database.Use.READ, statement, ResultSet::next, parameters);
    }
}
