package io.fanstore.host.cluster;

import io.fanstore.host.follow.Followers;
import io.fanstore.host.follow.JournalPermit;
import io.fanstore.host.journal.Positions;
import io.fanstore.host.journal.postgres.CopyTable;
import io.fanstore.host.journal.postgres.HostTable;
import io.fanstore.host.journal.postgres.PostgresJournal;
import io.fanstore.host.journal.postgres.RequestTable;
import java.util.Optional;

/**
 * What the classes that work with other hosts share.
 *
 * @param own the followers of this host's own copies
 * @param permit whether the journal is that of this home's store
 */
record Cluster(PostgresJournal journal, ThisHost host, Followers own, JournalPermit permit, System.Logger log) {
    HostTable hosts() {
        return journal.cluster().hosts();
    }

    CopyTable copies() {
        return journal.cluster().copies();
    }

    RequestTable requests() {
        return journal.cluster().requests();
    }

    Optional<CopyTable.Copy> copy(String name) {
        return copies().all().stream().filter(row -> row.name().equals(name)).findFirst();
    }

    Optional<HeldLease> takeLease(String name) {
        return HeldLease.take(journal.cluster().leases(), name, Positions.storeOf(journal.head()));
    }
}
