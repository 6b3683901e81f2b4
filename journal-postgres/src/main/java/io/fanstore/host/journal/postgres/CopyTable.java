package io.fanstore.host.journal.postgres;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** The shared copies of a store. Each has a lease of the same name. */
public final class CopyTable {
    /**
     * One shared copy.
     *
     * @param settings those by which it is kept
     * @param used the operator's choice
     * @param choices how many times that choice has been made
     * @param report what its holder last said of it
     * @param holder the name of the host whose lease on it has not run out
     * @param term the latest term of that lease, or 0
     * @param offers one for each host that has had settings for it
     */
    public record Copy(
            String name,
            String settings,
            boolean used,
            long choices,
            String report,
            Optional<String> holder,
            long term,
            List<Offer> offers) {}

    /**
     * The settings that a host last had for a copy.
     *
     * @param isPresent whether it still had the back end when it was last seen
     */
    public record Offer(String hostId, String hostName, boolean isHostUp, String settings, boolean isPresent) {}

    private static final String ALL = """
            SELECT c.name, c.settings, c.used, c.choices, c.report, holder.name, lease.term,
                h.id, h.name, h.up_until > now(), o.settings, o.present
            FROM {s}.copies AS c
            LEFT JOIN {s}.leases AS lease USING (name)
            LEFT JOIN {s}.hosts AS holder ON holder.id = lease.host AND lease.expires > now()
            LEFT JOIN {s}.offers AS o ON o.copy = c.name
            LEFT JOIN {s}.hosts AS h ON h.id = o.host
            ORDER BY c.name, h.name""";

    private static final String OFFER = """
            INSERT INTO {s}.copies (name, settings, used, report) VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING;
            INSERT INTO {s}.offers VALUES (?, ?, ?, true)
            ON CONFLICT (copy, host) DO UPDATE SET settings = excluded.settings, present = true""";

    private static final String ADOPT = """
            UPDATE {s}.copies AS c SET settings = ? WHERE name = ?
            AND NOT EXISTS (SELECT FROM {s}.offers WHERE copy = c.name AND settings = c.settings)""";

    private static final String COPY_REFUSALS = """
            INSERT INTO {s}.refusals SELECT ?, backend, seq, reason FROM {s}.refusals WHERE owner = ? AND backend = ?
            ON CONFLICT DO NOTHING""";
    private static final String WITHDRAW =
            COPY_REFUSALS + "; UPDATE {s}.offers SET present = false WHERE copy = ? AND host = ?";
    private static final String REPORT =
            "UPDATE {s}.copies AS c SET report = ? WHERE name = ? AND EXISTS (SELECT FROM {s}.leases WHERE name = c.name AND term = ?)";

    private final Supplier<Database> database;
    private final String host;

    CopyTable(Supplier<Database> database, String host) {
        this.database = database;
        this.host = host;
    }

    /** Returns all shared copies, by name. */
    public List<Copy> all() {
        return database.get().run(Database.Use.READ, ALL, CopyTable::read);
    }

    /** Says that this host has a back end for a copy. If no host has had one, the copy begins with these values. */
    public void offer(String name, String settings, boolean used, String report) {
        database.get().write(OFFER, name, settings, used, report, name, host, settings);
    }

    /** Notes that a copy which was this host's own still lacks the records that it refused then. */
    public void shareRefusals(String name) {
        database.get().write(COPY_REFUSALS, PostgresBackendTable.SHARED, host, name);
    }

    /**
     * Says that this host no longer has the back end. Its settings still count. The host gets the copy's refusals too, since
     * it may go on with the copy as its own.
     */
    public void withdraw(String name) {
        database.get().write(WITHDRAW, host, PostgresBackendTable.SHARED, name, name, host);
    }

    /** Puts new settings in force for a copy, unless some host still has the old ones. */
    public void adoptSettings(String name, String settings) {
        database.get().write(ADOPT, settings, name);
    }

    public void choose(String name, boolean used) {
        database.get().write("UPDATE {s}.copies SET used = ?, choices = choices + 1 WHERE name = ?", used, name);
    }

    /** Stores a holder's report, unless its term is over. */
    public void report(String name, long term, String report) {
        database.get().write(REPORT, report, name, term);
    }

    /** Drops a copy, with every host's settings for it. */
    public void forget(String name) {
        database.get().write("DELETE FROM {s}.copies WHERE name = ?", name);
    }

    private static List<Copy> read(ResultSet row) throws SQLException {
        var copies = new ArrayList<Copy>();
        while (row.next()) {
            if (copies.isEmpty() || !copies.get(copies.size() - 1).name().equals(row.getString(1))) {
                copies.add(new Copy(
                        row.getString(1),
                        row.getString(2),
                        row.getBoolean(3),
                        row.getLong(4),
                        row.getString(5),
                        Optional.ofNullable(row.getString(6)),
                        row.getLong(7),
                        new ArrayList<>()));
            }
            if (row.getString(8) != null) {
                copies.get(copies.size() - 1)
                        .offers()
                        .add(new Offer(
                                row.getString(8),
                                row.getString(9),
                                row.getBoolean(10),
                                row.getString(11),
                                row.getBoolean(12)));
            }
        }
        return copies;
    }
}
