package io.fanstore.host.cluster;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Commit;
import io.fanstore.api.NotInSyncException;
import io.fanstore.api.StorageException;
import io.fanstore.api.UnknownBackendException;
import io.fanstore.host.follow.Backends;
import io.fanstore.host.follow.FollowedCopy;
import io.fanstore.host.follow.Followers;
import io.fanstore.host.journal.postgres.CopyTable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;

/**
 * This host's own back ends, and the store's shared ones. If one of each has the same name, the name means this host's own
 * for as long as that is present. Waits cover both.
 */
public final class AllBackends implements Backends {
    private record Found(SharedCopies shared, CopyTable.Copy row) {}

    private final Followers own;
    private final BackendRouter router;

    public AllBackends(Followers own, BackendRouter router) {
        this.own = own;
        this.router = router;
    }

    /** Has the other hosts hear of this one now. */
    void announce() {
        router.shared().ifPresent(shared -> shared.coordinator().step());
    }

    @Override
    public List<BackendStatus> statuses() {
        var byName = new TreeMap<String, BackendStatus>();
        List<BackendStatus> shared = router.shared().map(SharedCopies::statuses).orElse(List.of());
        own.statuses().forEach(status -> byName.put(status.name(), status));
        shared.forEach(status -> byName.merge(
                status.name(), status, (mine, theirs) -> own.isPresent(mine.name()) ? hiding(mine) : theirs));
        return List.copyOf(byName.values());
    }

    @Override
    public FollowedCopy copy(String name) {
        Optional<Found> found = findShared(name);
        return found.isPresent() ? found.get().shared().copy(found.get().row()) : own.copy(name);
    }

    @Override
    public List<FollowedCopy> copies() {
        var copies = new ArrayList<FollowedCopy>(own.copies());
        router.shared()
                .ifPresent(shared -> shared.rowsAsFarAsKnown().stream()
                        .filter(row -> new SharedStatus(row).isPresent() && !own.isPresent(row.name()))
                        .forEach(row -> copies.add(shared.copy(row))));
        return copies;
    }

    @Override
    public Reservation reserve(String name) {
        return findShared(name).map(found -> found.shared().reserve(name)).orElseGet(() -> own.reserve(name));
    }

    @Override
    public void use(String name) {
        findShared(name).ifPresentOrElse(found -> found.shared().use(name), () -> own.use(name));
    }

    @Override
    public Optional<String> unuse(String name, Duration timeout) {
        Optional<Found> found = findShared(name);
        return found.isPresent()
                ? found.get().shared().copy(found.get().row()).unuse(timeout)
                : own.unuse(name, timeout);
    }

    @Override
    public void forget(String name) {
        Optional<Found> found = own.knows(name) ? Optional.empty() : findShared(name);
        found.ifPresentOrElse(copy -> copy.shared().forget(copy.row()), () -> own.forget(name));
    }

    @Override
    public void await(Commit commit, Duration timeout) {
        require(new SharedWait(Ask.AWAIT, commit.first(), commit.last()), timeout, () -> own.await(commit, timeout));
    }

    @Override
    public void sync(Duration timeout) {
        require(new SharedWait(Ask.SYNC), timeout, () -> own.sync(timeout));
    }

    @Override
    public void settle(Duration timeout) {
        settle(new SharedWait(Ask.SETTLE, RemoteCopy.millis(timeout)), timeout, () -> own.settle(timeout));
    }

    @Override
    public void refresh(Duration timeout) {
        settle(
                new SharedWait(Ask.SETTLE, RemoteCopy.millis(timeout), Answerer.KEEP_RESTING),
                timeout,
                () -> own.refresh(timeout));
    }

    private void settle(SharedWait wait, Duration timeout, Runnable settleOwn) {
        try (wait) {
            router.shared()
                    .filter(shared -> shared.cluster().journal().outage().isEmpty())
                    .ifPresent(shared -> wait.include(shared, shared.rows()));
            settleOwn.run();
            wait.behind(timeout, Question.WithoutHolder.GIVE_UP);
        } catch (StorageException e) {
            // Nothing is promised, so a database that is away fails nothing. A cancelled command still ends.
            if (Thread.currentThread().isInterrupted()) {
                throw e;
            }
        }
    }

    private void require(SharedWait wait, Duration timeout, Runnable waitForOwn) {
        try (wait) {
            var behind = new ArrayList<BackendStatus>();
            router.shared().ifPresent(shared -> wait.include(shared, shared.rows()));
            try {
                waitForOwn.run();
            } catch (NotInSyncException e) {
                behind.addAll(e.backends());
            }
            // A copy may have gone from this host's own to shared meanwhile, as it does when the journal is moved.
            router.shared().ifPresent(shared -> wait.include(shared, shared.rows()));
            behind.removeIf(status -> wait.includes(status.name()) && !own.isPresent(status.name()));
            wait.behind(timeout, Question.WithoutHolder.KEEP_WAITING).forEach(copy -> behind.add(copy.status()));
            if (!behind.isEmpty()) {
                throw new NotInSyncException(behind);
            }
        }
    }

    private Optional<Found> findShared(String name) {
        if (own.isPresent(name) || router.shared().isEmpty()) {
            return Optional.empty();
        }
        SharedCopies shared = router.shared().orElseThrow();
        Optional<Found> found = shared.rows().stream()
                .filter(row -> row.name().equals(name))
                .findFirst()
                .map(row -> new Found(shared, row));
        if (found.isEmpty() && !own.knows(name)) {
            throw new UnknownBackendException(
                    name, statuses().stream().map(BackendStatus::name).toList());
        }
        return found;
    }

    private static BackendStatus hiding(BackendStatus mine) {
        String note =
                "other hosts share a copy of this name, and this host's settings differ: here it is a copy of its own";
        return StatusReport.with(mine, mine.state(), mine.reason().isEmpty() ? note : mine.reason() + "; " + note);
    }
}
