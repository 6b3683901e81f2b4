package io.fanstore.host.cluster;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.StorageException;
import io.fanstore.host.follow.Backends;
import io.fanstore.host.journal.postgres.CopyTable;
import io.fanstore.host.journal.postgres.HostTable;
import io.fanstore.host.journal.postgres.PostgresJournal;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.LongStream;

/** The shared copies of a store, for the commands and waits of one host. */
final class SharedCopies implements AutoCloseable {
    private final Cluster cluster;
    private final Coordinator coordinator;
    private volatile List<CopyTable.Copy> lastRows = List.of();

    SharedCopies(Cluster cluster, BooleanSupplier isHostStopping) {
        this.cluster = cluster;
        this.coordinator = new Coordinator(cluster, isHostStopping);
        cluster.own().alsoKeepTombstonesFor(this::positionsOfOthers);
        coordinator.start();
    }

    Cluster cluster() {
        return cluster;
    }

    Coordinator coordinator() {
        return coordinator;
    }

    /** Returns the copies as they now are, or throws. */
    List<CopyTable.Copy> rows() {
        coordinator.registerOffers();
        lastRows = cluster.copies().all();
        return lastRows;
    }

    /** While the database is away, returns at once what was last read. */
    List<CopyTable.Copy> rowsAsFarAsKnown() {
        try {
            return cluster.journal().outage().isPresent() ? lastRows : rows();
        } catch (StorageException away) {
            return lastRows;
        }
    }

    List<BackendStatus> statuses() {
        PostgresJournal journal = cluster.journal();
        Optional<String> away = journal.outage();
        try {
            if (away.isEmpty()) {
                long head = journal.head().sequence();
                return statusesOf(rows(), head);
            }
        } catch (StorageException e) {
            away = Optional.ofNullable(e.getMessage());
        }
        String reason = "its state is not known, because " + away.orElse("");
        return statusesOf(lastRows, journal.headHint()).stream()
                .map(status -> StatusReport.with(status, BackendStatus.State.FAILING, reason))
                .toList();
    }

    RemoteCopy copy(CopyTable.Copy row) {
        return new RemoteCopy(cluster, coordinator::wake, row);
    }

    Backends.Reservation reserve(String name) {
        return coordinator
                .reserve("mending " + name)
                .orElseThrow(() -> new StorageException(name
                        + " is being repaired or restored from by another command: try again when that has ended"));
    }

    void use(String name) {
        cluster.copies().choose(name, true);
        coordinator.wake();
    }

    void forget(CopyTable.Copy row) {
        if (row.holder().isPresent()) {
            throw new StorageException(
                    "%s is followed by %s: take it out of each host's deploy folder before you forget it"
                            .formatted(row.name(), row.holder().get()));
        }
        cluster.copies().forget(row.name());
    }

    @Override
    public void close() {
        coordinator.close();
    }

    private List<BackendStatus> statusesOf(List<CopyTable.Copy> rows, long head) {
        return rows.stream()
                .map(row -> new SharedStatus(row).at(head, cluster.journal().gaps()))
                .toList();
    }

    private LongStream positionsOfOthers() {
        return LongStream.concat(
                cluster.hosts().all().stream()
                        .filter(host -> !host.id().equals(cluster.host().id()))
                        .mapToLong(HostTable.Host::needsAfter),
                cluster.copies().all().stream()
                        .mapToLong(row -> CopyReport.of(row).position().sequence()));
    }
}
