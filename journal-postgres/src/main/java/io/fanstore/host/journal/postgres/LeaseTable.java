package io.fanstore.host.journal.postgres;

import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;

/** Leases, each of which one host has at a time. They run out by the database's clock. */
public final class LeaseTable {
    // A term is also at least the time, so that it rises even if the database has gone back.
    private static final String TAKE = """
            INSERT INTO {s}.leases AS old VALUES (?, ?, ?, {s}.now_in_microseconds(), now() + ? * interval '1 millisecond')
            ON CONFLICT (name) DO UPDATE SET host = excluded.host, token = excluded.token, expires = excluded.expires,
                term = greatest(old.term + 1, excluded.term)
            WHERE old.expires <= now() OR old.token = excluded.token RETURNING term""";

    // The host is set again, since its id may have changed.
    private static final String EXTEND = """
            UPDATE {s}.leases SET host = ?, expires = now() + ? * interval '1 millisecond'
            WHERE name = ? AND term = ? AND token <> '' RETURNING term""";
    private static final String RELEASE =
            "UPDATE {s}.leases SET expires = now(), token = '' WHERE name = ? AND term = ?";

    private final Supplier<Database> database;
    private final String host;

    LeaseTable(Supplier<Database> database, String host) {
        this.database = database;
        this.host = host;
    }

    /** Takes a lease if it is free, and returns its term, which is higher than all before it. */
    public Optional<Long> take(String name, Duration length) {
        return database.get()
                .first(
                        Database.Use.WRITE,
                        TAKE,
                        row -> row.getLong(1),
                        name,
                        host,
                        UUID.randomUUID().toString(),
                        length.toMillis());
    }

    /** Has a term end some time from now, and tells whether it is still the lease's latest and has not been released. */
    public boolean renew(String name, long term, Duration length) {
        return database.get()
                .first(Database.Use.WRITE, EXTEND, row -> true, host, length.toMillis(), name, term)
                .isPresent();
    }

    /** Ends a term now, and for good. A later term is left alone. */
    public void release(String name, long term) {
        database.get().write(RELEASE, name, term);
    }
}
