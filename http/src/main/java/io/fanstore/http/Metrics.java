package io.fanstore.http;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Storage;
import io.fanstore.api.admin.Copies;
import io.fanstore.api.admin.CopyWrites;
import io.fanstore.api.admin.HostStatus;
import io.fanstore.api.admin.Hosts;
import io.fanstore.api.admin.Statistics;
import io.prometheus.metrics.config.EscapingScheme;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot.HistogramDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The host's counters and each back end's state, for Prometheus. Nothing is kept here: each scrape asks afresh. */
final class Metrics {
    private final Storage storage;
    private final Copies copies;
    private final Hosts hosts;

    Metrics(Storage storage, Copies copies, Hosts hosts) {
        this.hosts = hosts;
        this.storage = storage;
        this.copies = copies;
    }

    List<Route> routes() {
        return List.of(Route.of("GET", "/metrics", call -> scrape()).allowing(Access.READ_STORE));
    }

    private Reply scrape() {
        var text = new ByteArrayOutputStream();
        try {
            PrometheusTextFormatWriter.create()
                    .write(
                            text,
                            snapshots(
                                    copies.statistics(),
                                    storage.backends(),
                                    copies.writes(),
                                    HostRoutes.asFarAsKnown(hosts)),
                            EscapingScheme.UNDERSCORE_ESCAPING);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return Reply.ok(PrometheusTextFormatWriter.CONTENT_TYPE, text.toByteArray());
    }

    private static MetricSnapshots snapshots(
            Statistics statistics,
            List<BackendStatus> backends,
            Map<String, CopyWrites> writesOf,
            List<HostStatus> hosts) {
        var writes = CounterSnapshot.builder()
                .name("fanstore_writes")
                .help("Records stored or deleted.")
                .dataPoint(count(statistics.writes(), Labels.EMPTY));
        var failures = CounterSnapshot.builder()
                .name("fanstore_backend_failures")
                .help("Failed attempts to bring a back end up to date.");
        var lag = GaugeSnapshot.builder().name("fanstore_backend_lag").help("Changes that a back end has yet to get.");
        var states =
                GaugeSnapshot.builder().name("fanstore_backend_state").help("1 for the state that a back end is in.");
        var written = CounterSnapshot.builder()
                .name("fanstore_backend_written_bytes")
                .help("Bytes that a back end has written to its copy.");
        var resting = GaugeSnapshot.builder()
                .name("fanstore_backend_resting")
                .help("1 while a back end lags on purpose, to keep to its write budget.");
        for (BackendStatus backend : backends) {
            Labels labels = Labels.of("backend", backend.name());
            failures.dataPoint(count(statistics.failures().getOrDefault(backend.name(), 0L), labels));
            lag.dataPoint(level(backend.lag(), labels));
            CopyWrites ofCopy = writesOf.getOrDefault(backend.name(), CopyWrites.NONE);
            written.dataPoint(count(ofCopy.bytes(), labels));
            resting.dataPoint(level(ofCopy.resting() ? 1 : 0, labels));
            for (BackendStatus.State state : BackendStatus.State.values()) {
                states.dataPoint(level(state == backend.state() ? 1 : 0, labels.add("state", state.toString())));
            }
        }
        return MetricSnapshots.of(
                writes.build(),
                commits(statistics),
                failures.build(),
                lag.build(),
                states.build(),
                written.build(),
                resting.build(),
                hostsUp(hosts),
                follows(hosts));
    }

    /** Two hosts may have been given one name, and a name may be a label only once. */
    private static GaugeSnapshot hostsUp(List<HostStatus> hosts) {
        var up = GaugeSnapshot.builder()
                .name("fanstore_host_up")
                .help("1 for a host of the store that is up, and 0 for one that is down.");
        hosts.stream()
                .collect(Collectors.toMap(HostStatus::name, HostStatus::up, Boolean::logicalOr))
                .forEach((name, isUp) -> up.dataPoint(level(isUp ? 1 : 0, Labels.of("host", name))));
        return up.build();
    }

    private static GaugeSnapshot follows(List<HostStatus> hosts) {
        var follows = GaugeSnapshot.builder()
                .name("fanstore_host_follows")
                .help("1 for each shared copy that a host follows.");
        hosts.stream()
                .flatMap(host ->
                        host.sharedCopies().stream().map(copy -> Labels.of("host", host.name(), "backend", copy)))
                .distinct()
                .forEach(labels -> follows.dataPoint(level(1, labels)));
        return follows.build();
    }

    /** The host's counts are cumulative, and the library's are per bucket. */
    private static HistogramSnapshot commits(Statistics statistics) {
        var buckets = ClassicHistogramBuckets.builder();
        long below = 0;
        for (Map.Entry<Duration, Long> within : statistics.commitsWithin().entrySet()) {
            buckets.bucket(seconds(within.getKey()), Math.max(0, within.getValue() - below));
            below = Math.max(below, within.getValue());
        }
        buckets.bucket(Double.POSITIVE_INFINITY, Math.max(0, statistics.commits() - below));
        return HistogramSnapshot.builder()
                .name("fanstore_commit_duration_seconds")
                .help("How long the journal took to put a group of writes on disk.")
                .dataPoint(HistogramDataPointSnapshot.builder()
                        .classicHistogramBuckets(buckets.build())
                        .sum(seconds(statistics.commitTime()))
                        .build())
                .build();
    }

    private static CounterDataPointSnapshot count(long value, Labels labels) {
        return CounterDataPointSnapshot.builder()
                .value((double) value)
                .labels(labels)
                .build();
    }

    private static GaugeDataPointSnapshot level(long value, Labels labels) {
        return GaugeDataPointSnapshot.builder()
                .value((double) value)
                .labels(labels)
                .build();
    }

    private static double seconds(Duration duration) {
        return (double) duration.toNanos() / 1e9;
    }
}
