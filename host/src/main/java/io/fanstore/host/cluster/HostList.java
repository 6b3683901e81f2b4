package io.fanstore.host.cluster;

import io.fanstore.api.StorageException;
import io.fanstore.api.admin.HostStatus;
import io.fanstore.api.admin.Hosts;
import io.fanstore.host.follow.Followers;
import io.fanstore.host.journal.postgres.CopyTable;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The hosts of the store, as operators see them. */
public final class HostList implements Hosts {
    private final ThisHost host;
    private final MovableJournal journal;
    private final Followers own;
    private final BackendRouter router;

    public HostList(ThisHost host, MovableJournal journal, Followers own, BackendRouter router) {
        this.host = host;
        this.journal = journal;
        this.own = own;
        this.router = router;
    }

    public boolean isJournalShared() {
        return journal.isShared();
    }

    @Override
    public List<HostStatus> hosts() {
        return list(true);
    }

    /** As {@link #hosts}, without this one. */
    public List<HostStatus> others() {
        return list(false);
    }

    @Override
    public Map<String, String> hostsOfBackends() {
        var hosts = new TreeMap<String, String>();
        own.names().forEach(name -> hosts.put(name, name()));
        router.shared()
                .ifPresent(shared -> shared.rowsAsFarAsKnown().stream()
                        .filter(row -> !own.isPresent(row.name()))
                        .forEach(row -> hosts.compute(
                                row.name(), (name, before) -> row.holder().orElse(null))));
        return hosts;
    }

    /** Drops a host that is gone for good, with its claims on tombstones and its settings for shared copies. */
    public void forget(String name) {
        List<HostStatus> named =
                hosts().stream().filter(one -> one.name().equals(name)).toList();
        if (named.isEmpty()) {
            throw new StorageException("there is no host called " + name + ": run hosts to see which there are");
        }
        if (named.stream().allMatch(HostStatus::up)) {
            throw new StorageException(name + " is up: stop it before you forget it");
        }
        reachable().cluster().hosts().forget(name);
    }

    private List<HostStatus> list(boolean withThisOne) {
        if (!journal.isShared()) {
            return withThisOne
                    ? List.of(new HostStatus(name(), true, host.version(), Instant.now(), own.statuses(), List.of()))
                    : List.of();
        }
        SharedCopies shared = reachable();
        shared.coordinator().step();
        long head = journal.head().sequence();
        List<CopyTable.Copy> copies = shared.rows();
        return shared.cluster().hosts().all().stream()
                .filter(one -> withThisOne || !one.id().equals(host.id()))
                .map(one -> new HostStatus(
                        one.name(),
                        one.isUp(),
                        one.version(),
                        one.seen(),
                        one.id().equals(host.id()) ? own.statuses() : Heartbeat.ownCopiesOf(one, head, journal.gaps()),
                        copies.stream()
                                .filter(copy -> one.isUp() && copy.holder().equals(Optional.of(one.name())))
                                .map(CopyTable.Copy::name)
                                .toList()))
                .toList();
    }

    /** A full disk, on which no name can be stored, must not keep an operator from seeing the back ends. */
    private String name() {
        try {
            return host.name();
        } catch (StorageException e) {
            return "unnamed";
        }
    }

    private SharedCopies reachable() {
        Optional<SharedCopies> shared = router.shared();
        Optional<String> away = shared.isEmpty()
                ? journal.fault()
                : shared.get().cluster().journal().outage();
        if (away.isPresent()) {
            throw new StorageException(away.get());
        }
        return router.shared().orElseThrow();
    }
}
