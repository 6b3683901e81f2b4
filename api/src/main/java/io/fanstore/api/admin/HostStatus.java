package io.fanstore.api.admin;

import io.fanstore.api.BackendStatus;
import java.time.Instant;
import java.util.List;

/**
 * One host of a store.
 *
 * @param name the setting {@code name}, or one that was made for it
 * @param up whether it has been heard from in the last few seconds, and has not stopped since
 * @param version that of Fanstore
 * @param seen when it was last heard from
 * @param ownCopies the back ends that keep a copy for this host alone
 * @param sharedCopies the names of the shared copies that it follows
 * @since 1.1
 */
public record HostStatus(
        String name,
        boolean up,
        String version,
        Instant seen,
        List<BackendStatus> ownCopies,
        List<String> sharedCopies) {
    /** Copies the lists. */
    public HostStatus {
        ownCopies = List.copyOf(ownCopies);
        sharedCopies = List.copyOf(sharedCopies);
    }
}
