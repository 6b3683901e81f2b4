package io.fanstore.host.cluster;

import io.fanstore.host.follow.Backend;
import io.fanstore.host.follow.Followers;
import io.fanstore.host.follow.JournalPermit;
import io.fanstore.host.journal.postgres.PostgresJournal;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Hands each back end that arrives to this host's own followers, or to the cluster if its copy is shared. */
public final class BackendRouter implements AutoCloseable {
    private final MovableJournal journal;
    private final Followers own;
    private final Function<PostgresJournal, SharedCopies> connect;

    /** The back ends that are shared, or will be once the journal is. */
    private final Map<Backend, CopySettings> shareable = Collections.synchronizedMap(new IdentityHashMap<>());

    private volatile @Nullable SharedCopies shared;
    private boolean closed;

    /** The supplier tells whether back ends are leaving because the whole host is stopping. */
    public BackendRouter(
            MovableJournal journal,
            ThisHost host,
            Followers own,
            JournalPermit permit,
            BooleanSupplier isHostStopping,
            System.Logger log) {
        this.journal = journal;
        this.own = own;
        this.connect = postgres -> new SharedCopies(new Cluster(postgres, host, own, permit, log), isHostStopping);
        own.addChore(this::shared);
        shared();
    }

    /** Begins to follow a back end, or to compete for its copy. Never waits for it. */
    public void attach(Backend backend, Optional<CopySettings> settings) {
        if (settings.isEmpty()) {
            own.attach(backend);
            return;
        }
        synchronized (this) {
            shareable.put(backend, settings.get());
            if (shared == null) {
                own.attach(backend);
            } else {
                offer(shared, backend, settings.get());
            }
        }
    }

    /** Lets a back end go, and waits a moment for any call to it to end. */
    public void detach(Backend backend) {
        if (!shareable.containsKey(backend)) {
            own.detach(backend);
            return;
        }
        synchronized (this) {
            shareable.remove(backend);
            if (shared == null) {
                own.detach(backend);
            } else {
                shared.coordinator().holder(backend.name()).withdraw(backend);
                shared.coordinator().wake();
            }
        }
    }

    /** Detaches one back end and attaches another, so that no wait finds the name absent in between. */
    public void replace(Backend backend, Backend successor, Optional<CopySettings> settings) {
        if (shareable.containsKey(backend) || settings.isPresent()) {
            attach(successor, settings);
            detach(backend);
        } else {
            own.replace(backend, successor);
        }
    }

    /** Tells whether a back end is kept waiting because another on this host has its name. */
    public boolean isStandingBy(Backend backend) {
        SharedCopies now = shared;
        return (now != null && shareable.containsKey(backend))
                ? now.coordinator().holder(backend.name()).isStandingBy(backend)
                : own.isStandingBy(backend);
    }

    /** Returns the shared copies if the journal is shared. The first such call hands the shareable back ends over. */
    Optional<SharedCopies> shared() {
        if (shared == null) {
            journal.shared().ifPresent(this::handOver);
        }
        return Optional.ofNullable(shared);
    }

    @Override
    public synchronized void close() {
        closed = true;
        if (shared != null) {
            shared.close();
        }
    }

    private synchronized void handOver(PostgresJournal postgres) {
        if (shared == null && !closed) {
            SharedCopies connected = connect.apply(postgres);
            shareable.forEach((backend, settings) -> offer(connected, backend, settings));
            shared = connected;
            List.copyOf(shareable.keySet()).forEach(own::detach);
        }
    }

    private static void offer(SharedCopies shared, Backend backend, CopySettings settings) {
        shared.coordinator().holder(backend.name()).offer(new CopyHolder.Offer(backend, settings));
        shared.coordinator().wake();
    }
}
