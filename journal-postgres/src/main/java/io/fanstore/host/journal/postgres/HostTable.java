package io.fanstore.host.journal.postgres;

import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The hosts of a store. Times are those of the database's clock. */
public final class HostTable {
    /**
     * What a host last said of itself.
     *
     * @param needsAfter it needs the tombstones after this number, or none if it is 0
     * @param report its own back ends
     */
    public record Host(
            String id, String name, String version, boolean isUp, Instant seen, long needsAfter, String report) {}

    // An earlier run that has been seen since this one started is still running. The first announcement always counts.
    private static final String ANNOUNCE = """
            INSERT INTO {s}.hosts AS old
            VALUES (?, ?, ?, coalesce(?::timestamptz, now()), now(), now() + ? * interval '1 millisecond', ?, ?)
            ON CONFLICT (id) DO UPDATE SET name = excluded.name, version = excluded.version, started = excluded.started,
                seen = excluded.seen, up_until = excluded.up_until, needs_after = excluded.needs_after, report = excluded.report
            WHERE excluded.started = excluded.seen OR NOT (old.started < excluded.started AND old.seen > excluded.started)
            RETURNING started""";
    private static final String COPY_OWN_ROWS = """
            INSERT INTO {s}.backends SELECT ?, name, type, tags, used, position, mismatch FROM {s}.backends WHERE owner = ?
            ON CONFLICT DO NOTHING;
            INSERT INTO {s}.refusals SELECT ?, backend, seq, reason FROM {s}.refusals WHERE owner = ? ON CONFLICT DO NOTHING""";
    private static final String FORGET = """
            WITH gone AS (DELETE FROM {s}.hosts WHERE name = ? AND id <> ? AND up_until <= now() RETURNING id),
                backends AS (DELETE FROM {s}.backends WHERE owner IN (SELECT id FROM gone))
            DELETE FROM {s}.refusals WHERE owner IN (SELECT id FROM gone)""";

    private final Supplier<Database> database;
    private final String host;

    HostTable(Supplier<Database> database, String host) {
        this.database = database;
        this.host = host;
    }

    /**
     * Says that this host is up for some time from now, or with no time that it is down.
     *
     * @param started what the last call returned, or null for the first call of a run
     * @return when this run started; or nothing, and nothing was said, if a host that started earlier runs under the same id
     */
    public Optional<Instant> announce(
            @Nullable Instant started, String name, String version, Duration upFor, long needsAfter, String report) {
        return database.get()
                .first(
                        Database.Use.WRITE,
                        ANNOUNCE,
                        row -> row.getObject(1, OffsetDateTime.class).toInstant(),
                        host,
                        name,
                        version,
                        started == null ? null : started.toString(),
                        upFor.toMillis(),
                        needsAfter,
                        report);
    }

    /** Gives another id what is known of this host's own copies, such as the records that they have refused. */
    public void copyOwnRowsTo(String id) {
        database.get().write(COPY_OWN_ROWS, id, host, id, host);
    }

    /** Returns all hosts, by name. */
    public List<Host> all() {
        return database.get()
                .list(
                        Database.Use.READ,
                        "SELECT id, name, version, up_until > now(), seen, needs_after, report FROM {s}.hosts ORDER BY name, seen",
                        row -> new Host(
                                row.getString(1),
                                row.getString(2),
                                row.getString(3),
                                row.getBoolean(4),
                                row.getObject(5, OffsetDateTime.class).toInstant(),
                                row.getLong(6),
                                row.getString(7)));
    }

    /** Drops the other hosts of this name that are down, with all that is kept for them. */
    public void forget(String name) {
        database.get().write(FORGET, name, host);
    }
}
