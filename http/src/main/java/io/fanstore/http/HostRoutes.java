package io.fanstore.http;

import io.fanstore.api.StorageException;
import io.fanstore.api.admin.HostStatus;
import io.fanstore.api.admin.Hosts;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;

/** The hosts of the store, and which of them follows what. */
record HostRoutes(Hosts hosts) {
    List<Route> routes() {
        return List.of(Route.of("GET", "/v1/hosts", call -> Reply.json(describe(hosts.hosts())))
                .allowing(Access.READ_STORE));
    }

    /** Returns no hosts while a shared journal cannot be reached, so that the rest of a page or a scrape is still served. */
    static List<HostStatus> asFarAsKnown(Hosts hosts) {
        try {
            return hosts.hosts();
        } catch (StorageException away) {
            return List.of();
        }
    }

    static List<Map<String, Object>> describe(List<HostStatus> hosts) {
        return hosts.stream()
                .map(host -> Json.object(
                        "name", host.name(),
                        "state", host.up() ? "up" : "down",
                        "version", host.version(),
                        "seen", host.seen().truncatedTo(ChronoUnit.SECONDS).toString(),
                        "follows", host.sharedCopies(),
                        "backends", AdminRoutes.describe(host.ownCopies())))
                .toList();
    }
}
