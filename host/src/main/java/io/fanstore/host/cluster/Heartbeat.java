package io.fanstore.host.cluster;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Document;
import io.fanstore.host.home.StateFile;
import io.fanstore.host.journal.Gaps;
import io.fanstore.host.journal.postgres.HostTable;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** Tells the other hosts that this one is up, how its own copies stand, and which tombstones they need. */
final class Heartbeat {
    private final Cluster cluster;
    private long sentAt = System.nanoTime() - HeldLease.RENEWAL.toNanos();
    private String sentName = "";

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
            send(HeldLease.LENGTH);
            sentAt = now;
            sentName = name;
        }
    }

    void sendLast() {
        send(Duration.ZERO);
    }

    private void send(Duration upFor) {
        long head = cluster.journal().headHint();
        List<Map<String, Object>> copies = cluster.own().statuses().stream()
                .map(status -> new StatusReport(status, head).fields())
                .toList();
        cluster.hosts()
                .announce(
                        cluster.host().name(),
                        cluster.host().version(),
                        upFor,
                        cluster.own().tombstonesNeededAfter().orElse(0),
                        Document.of(Map.of("backends", copies)).toJson());
    }
}
