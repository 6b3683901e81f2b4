package io.fanstore.host.journal.postgres;

import java.util.function.Supplier;

/** The tables through which the hosts of one journal work together, as one host uses them. */
public final class ClusterTables {
    private final Supplier<Database> database;
    private final String host;

    ClusterTables(Supplier<Database> database, String host) {
        this.database = database;
        this.host = host;
    }

    public HostTable hosts() {
        return new HostTable(database, host);
    }

    public CopyTable copies() {
        return new CopyTable(database, host);
    }

    public LeaseTable leases() {
        return new LeaseTable(database, host);
    }

    public RequestTable requests() {
        return new RequestTable(database);
    }
}
