package io.fanstore.host.cluster;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Document;
import io.fanstore.host.home.StateFile;
import io.fanstore.host.journal.Gaps;
import io.fanstore.host.journal.postgres.HostTable;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Tells the other hosts that this one is up, how its own copies stand, and which tombstones they need. */
final class Heartbeat {
    private final Cluster cluster;
    private long sentAt = System.nanoTime() - HeldLease.RENEWAL.toNanos();
    private String sentName = "";

    /** When this run first announced itself, by the database's clock. */
    private @Nullable Instant started;

    Heartbeat(Cluster cluster) {
        this.cluster = cluster;
    }

    /** Reads the copies that a host has reported. Those of a host that is down are absent. */
    static List<BackendStatus> ownCopiesOf(HostTable.Host host, long head, Gaps gaps) {
        List<?> reports = StateFile.field(Document.parse(host.report()).toMap(), "backends", List.class);
        return reports.stream()
                .map(fields -> StatusReport.parse((Map<?, ?>) fields).at(head, gaps))
                .map(status -> host.isUp()
                        ? status
                        : StatusReport.with(status, BackendStatus.State.ABSENT, "its host is down"))
                .toList();
    }

    void sendIfDue() {
        long now = System.nanoTime();
        String name = cluster.host().name();
        if (now - sentAt >= HeldLease.RENEWAL.toNanos() || !name.equals(sentName)) {
            while (!send(HeldLease.LENGTH)) {
                takeNewId();
            }
            sentAt = now;
            sentName = name;
        }
    }

    void sendLast() {
        send(Duration.ZERO);
    }

    /** Two hosts with one id would take each other's notes on their own copies for their own. The later one gives way. */
    private void takeNewId() {
        String id = ThisHost.newId();
        cluster.hosts().copyOwnRowsTo(id);
        cluster.host().changeId(id);
        cluster.journal().changeHost(id);
        started = null;
        cluster.log().log(
                Level.WARNING,
                "another running host has the id in this home's state/host.json, so this one has taken a new id:"
                        + " leave that file out when you copy a home");
    }

    /** Returns false if the id turns out to be that of another running host. */
    private boolean send(Duration upFor) {
        long head = cluster.journal().headHint();
        List<Map<String, Object>> copies = cluster.own().statuses().stream()
                .map(status -> new StatusReport(status, head).fields())
                .toList();
        Optional<Instant> announced = cluster.hosts()
                .announce(
                        started,
                        cluster.host().name(),
                        cluster.host().version(),
                        upFor,
                        cluster.own().tombstonesNeededAfter().orElse(0),
                        Document.of(Map.of("backends", copies)).toJson());
        started = announced.orElse(started);
        return announced.isPresent();
    }
}
