package io.fanstore.host.cluster;

import io.fanstore.host.follow.Lease;
import io.fanstore.host.journal.postgres.LeaseTable;
import java.time.Duration;
import java.util.Optional;

/** A lease that this host has taken. By this host's clock it ends a little before it does by the database's. */
final class HeldLease implements Lease {
    /** A killed holder's copy is taken over after this long. A host that is silent for as long counts as down. */
    static final Duration LENGTH = Duration.ofSeconds(10);

    static final Duration RENEWAL = Duration.ofSeconds(1);

    private final LeaseTable table;
    private final String name;
    private final String store;
    private final long term;
    private volatile long renewedAt;

    private HeldLease(LeaseTable table, String name, String store, long term, long askedAt) {
        this.table = table;
        this.name = name;
        this.store = store;
        this.term = term;
        this.renewedAt = askedAt;
    }

    static Optional<HeldLease> take(LeaseTable table, String name, String store) {
        long now = System.nanoTime();
        return table.take(name, LENGTH).map(term -> new HeldLease(table, name, store, term, now));
    }

    @Override
    public String store() {
        return store;
    }

    @Override
    public long term() {
        return term;
    }

    @Override
    public boolean isValid() {
        return System.nanoTime() - renewedAt < LENGTH.minus(RENEWAL).toNanos();
    }

    /** A lease that has run out is renewed too, as long as nobody has taken it. */
    void renewIfDue() {
        long now = System.nanoTime();
        if (now - renewedAt >= RENEWAL.toNanos() && table.renew(name, term, LENGTH)) {
            renewedAt = now;
        }
    }

    void release() {
        renewedAt = System.nanoTime() - LENGTH.toNanos();
        table.release(name, term);
    }
}
