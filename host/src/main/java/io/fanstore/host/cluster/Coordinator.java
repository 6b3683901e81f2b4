package io.fanstore.host.cluster;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.fanstore.api.StorageException;
import io.fanstore.host.follow.Backends;
import io.fanstore.host.follow.Reasons;
import io.fanstore.host.journal.postgres.CopyTable;
import io.fanstore.host.journal.postgres.RequestTable;
import io.fanstore.host.support.Threads;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.function.BooleanSupplier;

/** The one thread that does this host's part in the cluster: the heartbeat, the leases, and taking up requests. */
final class Coordinator implements AutoCloseable {
    private static final Duration PAUSE = Duration.ofMillis(100);

    /** Requests tend to come in runs, such as the pages of a scan, so for a moment after one it looks more often. */
    private static final Duration BUSY_PAUSE = Duration.ofMillis(5);

    /** Until then, a back end that this host had in its last run may simply not have started yet. */
    private static final Duration STARTING_FOR = Duration.ofSeconds(30);

    private static final Duration BETWEEN_CLEARINGS = Duration.ofMinutes(10);

    private final Cluster cluster;
    private final Heartbeat heartbeat;
    private final BooleanSupplier isHostStopping;
    private final Map<String, CopyHolder> holders = new ConcurrentHashMap<>();
    private final Set<HeldLease> reservations = ConcurrentHashMap.newKeySet();
    private final Map<String, Future<?>> answering = new HashMap<>();
    private final ExecutorService workers =
            Executors.newCachedThreadPool(task -> Threads.daemon("cluster-worker", task, null));
    private final Semaphore wakeUps = new Semaphore(0);
    private final Thread thread = Threads.daemon("cluster", this::run, null);
    private final long startedAt = System.nanoTime();
    private volatile long lastRequestAt = startedAt - PAUSE.toNanos();
    private long clearedAt = startedAt;
    private volatile boolean closed;

    Coordinator(Cluster cluster, BooleanSupplier isHostStopping) {
        this.cluster = cluster;
        this.heartbeat = new Heartbeat(cluster);
        this.isHostStopping = isHostStopping;
    }

    void start() {
        thread.start();
    }

    CopyHolder holder(String name) {
        return holders.computeIfAbsent(name, unused -> new CopyHolder(name, cluster));
    }

    void wake() {
        wakeUps.release();
    }

    /** Makes sure that the tables have every shared back end of this host. */
    void registerOffers() {
        if (holders.values().stream().anyMatch(CopyHolder::hasNews)) {
            step();
        }
    }

    /** Takes a lease and keeps it alive until the reservation is closed, unless another host has it. */
    Optional<Backends.Reservation> reserve(String lease) {
        return cluster.takeLease(lease).map(held -> {
            reservations.add(held);
            return () -> {
                reservations.remove(held);
                quietly(held::release);
            };
        });
    }

    /** Does one round of the work. Any thread may, in order to have it done at once. */
    synchronized void step() {
        if (closed || cluster.permit().whyNotToFollow().isPresent()) {
            return;
        }
        heartbeat.sendIfDue();
        reservations.forEach(HeldLease::renewIfDue);
        // Work that has ended and whose request is still open after this could not store its answer, and is done again.
        answering.values().removeIf(Future::isDone);
        // Read before the copies, so that a request never overtakes a choice of use that was made before it.
        List<RequestTable.Request> requests = holders.values().stream().allMatch(CopyHolder::isIdle)
                ? List.of()
                : cluster.requests().open();
        List<CopyTable.Copy> rows = cluster.copies().all();
        holders.forEach((name, holder) ->
                holder.step(rows.stream().filter(row -> row.name().equals(name)).findFirst()));
        rows.forEach(this::withdrawIfGone);
        takeUp(requests);
        if (System.nanoTime() - clearedAt > BETWEEN_CLEARINGS.toNanos()) {
            clearedAt = System.nanoTime();
            workers.execute(() -> quietly(cluster.journal()::clearLeftovers));
        }
    }

    /** Gives up the leases, so that other hosts take over at once, and tells them that this one is down. */
    @Override
    public void close() {
        holders.values().forEach(CopyHolder::withdrawAll);
        closed = true;
        thread.interrupt();
        synchronized (this) {
            workers.shutdownNow();
            quietly(() -> {
                if (cluster.journal().outage().isEmpty()
                        && cluster.permit().whyNotToFollow().isEmpty()) {
                    holders.values().forEach(CopyHolder::finishLeaving);
                    heartbeat.sendLast();
                }
            });
        }
    }

    /** A host that merely stops keeps its offers, so that a wait on another host does not pass over the copy. */
    private void withdrawIfGone(CopyTable.Copy row) {
        CopyHolder holder = holders.get(row.name());
        boolean isGone = holder == null ? System.nanoTime() - startedAt > STARTING_FOR.toNanos() : !holder.hasOffer();
        if (isGone
                && row.offers().stream()
                        .anyMatch(offer -> offer.isPresent()
                                && offer.hostId().equals(cluster.host().id()))
                && !isHostStopping.getAsBoolean()
                && !cluster.own()
                        .isKeptFromRunning(
                                row.name(), CopyReport.of(row).status().status().type())) {
            cluster.copies().withdraw(row.name());
        }
    }

    private void takeUp(List<RequestTable.Request> requests) {
        var open = new HashSet<String>();
        for (RequestTable.Request request : requests) {
            CopyHolder holder = holders.get(request.copy());
            if (holder != null) {
                holder.holding().ifPresent(holding -> {
                    String key = request.id() + " " + holding.lease().term();
                    open.add(key);
                    answering.computeIfAbsent(
                            key,
                            unused -> workers.submit(() -> {
                                new Answerer(cluster, holder, holding).answer(request);
                                lastRequestAt = System.nanoTime();
                                wake();
                            }));
                });
            }
        }
        answering.forEach((key, work) -> {
            if (!open.contains(key)) {
                work.cancel(true);
            }
        });
        answering.keySet().retainAll(open);
    }

    private void run() {
        String lastFailure = "";
        try {
            while (!closed) {
                try {
                    step();
                    lastFailure = "";
                } catch (RuntimeException | Error e) {
                    if (!closed && !Reasons.of(e).equals(lastFailure)) {
                        lastFailure = Reasons.of(e);
                        cluster.log().log(Level.WARNING, "this host cannot work with the others: " + lastFailure);
                    }
                }
                Duration pause = !lastFailure.isEmpty() || holders.isEmpty()
                        ? HeldLease.RENEWAL.dividedBy(2)
                        : System.nanoTime() - lastRequestAt < PAUSE.toNanos() ? BUSY_PAUSE : PAUSE;
                if (wakeUps.tryAcquire(pause.toNanos(), NANOSECONDS)) {
                    wakeUps.drainPermits();
                }
            }
        } catch (InterruptedException closing) {
            // The thread's work is done.
        }
    }

    private void quietly(Runnable work) {
        try {
            work.run();
        } catch (StorageException e) {
            cluster.log().log(Level.DEBUG, "left to run out by itself: " + e.getMessage());
        }
    }
}
