package io.fanstore.http;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.BackendStatus.State;
import io.fanstore.api.Storage;
import io.fanstore.api.StorageException;
import io.fanstore.api.admin.Comparison;
import io.fanstore.api.admin.Copies;
import io.fanstore.api.admin.CopyWrites;
import io.fanstore.api.admin.Deployments;
import io.fanstore.api.admin.Finding;
import io.fanstore.api.admin.Hosts;
import io.fanstore.http.Route.Trait;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** The routes for operators and probes: the state of back ends and bundles, and use, verify and repair. */
final class AdminRoutes {
    private static final Duration DEFAULT_SYNC = Duration.ofSeconds(30);
    private static final int LISTED_FINDINGS = 1000;

    private final Storage storage;
    private final Copies copies;
    private final Deployments deployments;
    private final Hosts hosts;
    private final ServerWarnings warnings;
    private final CollectionCounts counts;

    AdminRoutes(Storage storage, Copies copies, Deployments deployments, Hosts hosts, ServerWarnings warnings) {
        this.warnings = warnings;
        this.hosts = hosts;
        this.storage = storage;
        this.copies = copies;
        this.deployments = deployments;
        this.counts = new CollectionCounts(storage);
    }

    List<Route> routes() {
        return List.of(
                Route.of("GET", "/health", this::health).allowing(Access.OPEN),
                Route.of("GET", "/v1/status", call -> status()).allowing(Access.READ_STORE),
                Route.of("GET", "/v1/backends", call -> Reply.json(backends())).allowing(Access.READ_STORE),
                Route.of("GET", "/v1/bundles", call -> Reply.json(bundles())).allowing(Access.READ_STORE),
                Route.of("POST", "/v1/sync", this::sync, Trait.SLOW)
                        .taking("wait")
                        .allowing(Access.ANY_TOKEN),
                Route.of("POST", "/v1/backends/{name}/use", call -> choose(call, storage::use)),
                Route.of("POST", "/v1/backends/{name}/unuse", call -> choose(call, storage::unuse), Trait.SLOW),
                Route.of("POST", "/v1/backends/{name}/verify", this::verify, Trait.SLOW),
                Route.of("POST", "/v1/backends/{name}/repair", this::repair, Trait.SLOW));
    }

    static List<Map<String, Object>> describe(List<BackendStatus> backends) {
        return backends.stream()
                .map(backend -> Json.object(
                        "name", backend.name(),
                        "type", backend.type(),
                        "state", backend.state(),
                        "lag", backend.lag(),
                        "reason", backend.reason(),
                        "tags", backend.tags()))
                .toList();
    }

    /**
     * Fails only if the journal cannot be read: a full disk or a back end in trouble stops no read. Anyone may ask, and the
     * journal's fault names files and records, so only a caller with a token for all collections is told it.
     */
    private Reply health(Call call) {
        Optional<String> fault = storage.fault();
        Optional<String> shown = fault.filter(cause -> !call.grant().isLimited());
        try {
            probeJournal();
            boolean degraded = fault.isPresent()
                    || storage.backends().stream()
                            .anyMatch(backend -> backend.state() == State.FAILING || backend.state() == State.CONFLICT);
            return Reply.json(Json.object("status", degraded ? "degraded" : "ok", "fault", shown.orElse(null)));
        } catch (StorageException e) {
            throw new Problem(503, shown.orElse("the journal cannot be used: the backends command says why"));
        }
    }

    /** Answers even when the journal is lost, which is when an operator most needs to see the back ends. */
    private Reply status() {
        Map<String, Object> status =
                Json.object("writes", copies.statistics().writes(), "backends", backends(), "bundles", bundles());
        status.put("warnings", warnings.current());
        status.put("hosts", HostRoutes.describe(HostRoutes.asFarAsKnown(hosts)));
        try {
            probeJournal();
            status.put("collections", counts.recent());
            storage.fault().ifPresent(fault -> status.put("fault", fault));
        } catch (StorageException e) {
            status.putAll(Json.object("collections", List.of(), "fault", e.getMessage()));
        }
        return Reply.json(status);
    }

    /** Makes a read that costs the same in a store of any size, and waits for no writer. */
    private void probeJournal() {
        storage.changes(storage.position(), 1, Duration.ZERO);
    }

    private List<Map<String, Object>> backends() {
        List<Map<String, Object>> backends = describe(storage.backends());
        Map<String, String> hostOf = hosts.hostsOfBackends();
        Map<String, CopyWrites> writesOf = copies.writes();
        for (Map<String, Object> backend : backends) {
            String name = String.valueOf(backend.get("name"));
            CopyWrites writes = writesOf.getOrDefault(name, CopyWrites.NONE);
            backend.putAll(Json.object(
                    "host", hostOf.get(name),
                    "written", writes.bytes(),
                    "writeRate", writes.bytesPerSecond(),
                    "resting", writes.resting()));
        }
        return backends;
    }

    private List<Map<String, Object>> bundles() {
        return deployments.bundles().stream()
                .map(bundle -> Json.object(
                        "file", bundle.file(),
                        "state", bundle.state(),
                        "version", bundle.version(),
                        "reason", bundle.reason()))
                .toList();
    }

    private Reply sync(Call call) {
        Duration timeout = call.waitTime().orElse(DEFAULT_SYNC);
        call.whileConnected(() -> storage.sync(timeout));
        return Reply.empty(204);
    }

    private static Reply choose(Call call, Consumer<String> choice) {
        choice.accept(call.required("name"));
        return Reply.empty(204);
    }

    private Reply verify(Call call) {
        var findings = new ArrayList<Map<String, Object>>();
        Consumer<Finding> keepFirst = finding -> {
            if (findings.size() < LISTED_FINDINGS) {
                findings.add(
                        Json.object("kind", finding.kind(), "subject", finding.subject(), "detail", finding.detail()));
            }
        };
        Map<String, Object> result = summary(copies.verify(call.required("name"), keepFirst, compared -> {}));
        // Findings name records, which may have been written after the token's removal.
        call.requireNotRevoked();
        result.put("findings", findings);
        return Reply.json(result);
    }

    private Reply repair(Call call) {
        var warnings = new ArrayList<String>();
        Map<String, Object> result = summary(copies.repair(call.required("name"), warnings::add, compared -> {}));
        if (!warnings.isEmpty()) {
            result.put("warnings", warnings);
        }
        return Reply.json(result);
    }

    private static Map<String, Object> summary(Comparison comparison) {
        return Json.object(
                "matches", comparison.matches(), "records", comparison.records(), "counts", comparison.findings());
    }
}
