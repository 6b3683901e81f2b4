package io.fanstore.host.cluster;

import io.fanstore.host.follow.AttachedCopy;
import io.fanstore.host.follow.Backend;
import io.fanstore.host.follow.SharedFollower;
import io.fanstore.host.journal.KnownBackend;
import io.fanstore.host.journal.postgres.CopyTable;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/**
 * This host's part in one shared copy: it offers its back end, takes the lease when that is free, and follows the copy for
 * as long as it has both.
 *
 * <pre>
 * Idle     --the lease is free, and the settings agree--&gt;   Holding
 * Holding  --the lease is lost, or the back end leaves--&gt;   Leaving
 * Leaving  --the last call to the back end has ended--&gt;     Idle
 * </pre>
 *
 * The coordinator calls {@link #step}. Back ends come and go on other threads, which never wait for the database.
 */
@SuppressWarnings("ReferenceEquality") // Two registrations that look alike are still two.
final class CopyHolder {
    record Offer(Backend backend, CopySettings settings) {}

    private sealed interface State {}

    private record Idle() implements State {}

    /** The back end of the offer is followed as {@code leased}. */
    record Holding(Offer offer, Backend leased, HeldLease lease) implements State {}

    private record Leaving(HeldLease lease, Optional<CopyReport> lastReport) implements State {}

    /** A holder that has been unable to use the copy for this long lets another host try. */
    private static final Duration FAILING_FOR = Duration.ofMinutes(1);

    private final String name;
    private final Cluster cluster;
    private final SharedFollower follower;

    /** The first is the one that counts. Another has the same name, and stands by. */
    private final List<Offer> offers = new CopyOnWriteArrayList<>();

    private volatile State state = new Idle();
    private volatile @Nullable Offer registered;
    private long choicesApplied;
    private long lastWorked;

    CopyHolder(String name, Cluster cluster) {
        this.name = name;
        this.cluster = cluster;
        this.follower = cluster.own().sharedFollower(name, cluster.journal().sharedBackends());
    }

    SharedFollower follower() {
        return follower;
    }

    Optional<Holding> holding() {
        return state instanceof Holding holding ? Optional.of(holding) : Optional.empty();
    }

    boolean hasOffer() {
        return !offers.isEmpty();
    }

    boolean isIdle() {
        return state instanceof Idle;
    }

    /** Tells whether the other hosts have yet to hear of this host's back end. */
    boolean hasNews() {
        return offer().filter(offer -> offer != registered).isPresent();
    }

    boolean isStandingBy(Backend backend) {
        return offers.stream().anyMatch(offer -> offer.backend() == backend)
                && (offer().filter(first -> first.backend() != backend).isPresent()
                        || cluster.own().isPresent(name));
    }

    void offer(Offer offer) {
        offers.add(offer);
    }

    /** Takes a back end out, and waits a moment for any call to it to end. */
    synchronized void withdraw(Backend backend) {
        offers.removeIf(offer -> offer.backend() == backend);
        holding().filter(holding -> holding.offer().backend() == backend).ifPresent(this::leave);
    }

    synchronized void withdrawAll() {
        offers.clear();
        holding().ifPresent(this::leave);
    }

    /** Takes the steps that the copy's row calls for. */
    void step(Optional<CopyTable.Copy> row) {
        holding().ifPresent(holding -> keep(holding, row));
        finishLeaving();
        offer().ifPresent(offer -> {
            if (offer != registered || row.filter(this::hasOfferOfThisHost).isEmpty()) {
                register(offer);
                cluster.copy(name).ifPresent(fresh -> compete(offer, fresh));
            } else {
                compete(offer, row.orElseThrow());
            }
        });
    }

    /** Gives the lease back, once the back end is no longer being called. Until then the lease is kept alive. */
    void finishLeaving() {
        if (state instanceof Leaving leaving) {
            leaving.lease().renewIfDue();
            if (!follower.isBusy()) {
                leaving.lastReport()
                        .ifPresent(last ->
                                cluster.copies().report(name, leaving.lease().term(), last.toJson()));
                leaving.lease().release();
                state = new Idle();
            }
        }
    }

    /** Tells the other hosts how the copy stands, unless that is what they have been told. */
    void report(Holding holding, String told) {
        currentReport()
                .map(CopyReport::toJson)
                .filter(json -> !json.equals(told) && state == holding)
                .ifPresent(json -> cluster.copies().report(name, holding.lease().term(), json));
    }

    private void keep(Holding holding, Optional<CopyTable.Copy> row) {
        long now = System.nanoTime();
        lastWorked = follower.copy().filter(AttachedCopy::cannotBeReached).isPresent() ? lastWorked : now;
        if (row.isEmpty()
                || row.get().term() != holding.lease().term()
                || !row.get().settings().equals(holding.offer().settings().json())
                || now - lastWorked > FAILING_FOR.toNanos()) {
            leave(holding);
            return;
        }
        holding.lease().renewIfDue();
        if (row.get().choices() != choicesApplied) {
            choicesApplied = row.get().choices();
            follower.choose(row.get().used());
        }
        report(holding, row.get().report());
    }

    private synchronized void leave(Holding holding) {
        if (state == holding) {
            state = new Leaving(holding.lease(), currentReport());
            follower.stop(holding.leased());
            cluster.log().log(Level.INFO, "this host no longer follows " + name);
        }
    }

    /** A copy that was this host's own until now keeps its position and the choice of use. */
    private void register(Offer offer) {
        KnownBackend known = cluster.own().knownOrNew(offer.backend());
        cluster.copies()
                .offer(
                        name,
                        offer.settings().json(),
                        known.used(),
                        CopyReport.first(offer.backend(), known).toJson());
        registered = offer;
    }

    private void compete(Offer offer, CopyTable.Copy row) {
        if (cluster.own().isPresent(name)) {
            return;
        }
        if (cluster.own().knows(name)) {
            cluster.copies().shareRefusals(name);
            cluster.own().forget(name);
        }
        String settings = offer.settings().json();
        if (row.offers().stream().noneMatch(other -> other.settings().equals(row.settings()))) {
            cluster.copies().adoptSettings(name, settings);
        } else if (isIdle() && row.holder().isEmpty() && row.settings().equals(settings)) {
            cluster.takeLease(name).ifPresent(lease -> begin(offer, lease));
        }
    }

    private void begin(Offer offer, HeldLease lease) {
        state = new Leaving(lease, Optional.empty());
        // The choice of use may have changed before the lease was taken.
        Optional<CopyTable.Copy> row = cluster.copy(name);
        synchronized (this) {
            if (row.isPresent() && offer().orElse(null) == offer) {
                CopyReport last = CopyReport.of(row.get());
                Backend leased = offer.backend().under(lease);
                choicesApplied = row.get().choices();
                lastWorked = System.nanoTime();
                follower.start(
                        leased,
                        new KnownBackend(
                                name,
                                leased.type(),
                                leased.tags(),
                                row.get().used(),
                                last.position(),
                                last.mismatch()));
                state = new Holding(offer, leased, lease);
                cluster.log().log(Level.INFO, "this host follows " + name);
            }
        }
    }

    private Optional<CopyReport> currentReport() {
        return follower.copy().map(copy -> CopyReport.of(copy, cluster.journal().headHint()));
    }

    private Optional<Offer> offer() {
        return offers.stream().findFirst();
    }

    private boolean hasOfferOfThisHost(CopyTable.Copy row) {
        return row.offers().stream()
                .anyMatch(offer -> offer.isPresent()
                        && offer.hostId().equals(cluster.host().id()));
    }
}
