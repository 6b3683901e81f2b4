package io.fanstore.host.backends;

import io.fanstore.api.Position;
import io.fanstore.api.StorageException;
import io.fanstore.api.UnknownBackendException;
import io.fanstore.host.journal.BackendTable;
import io.fanstore.host.journal.Journal;
import io.fanstore.host.journal.KnownBackend;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;

/**
 * The back ends that the store remembers. It is changed in memory, so that nothing waits for the journal in order to
 * note a position, and is written by {@link #flush}.
 */
final class Roster {

    private final BackendTable ledger;
    private final Map<String, KnownBackend> known = new ConcurrentHashMap<>();
    private Set<KnownBackend> saved = Set.of();
    private volatile boolean loaded;

    Roster(Journal journal) {
        this.ledger = journal.backends();
        try {
            load();
        } catch (StorageException unusable) {
            // Every read and write says so, and the back ends must come up for the journal to be restored from one.
        }
    }

    /** Takes in what the journal remembers, unless that has been done. */
    void load() {
        if (!loaded) {
            synchronized (this) {
                if (!loaded) {
                    saved = Set.copyOf(ledger.load());
                    saved.forEach(backend -> known.merge(
                            backend.name(), backend, (seen, before) -> before.seenAs(seen.type(), seen.tags())));
                    loaded = true;
                }
            }
        }
    }

    List<KnownBackend> all() {
        return known.values().stream()
                .sorted(Comparator.comparing(KnownBackend::name))
                .toList();
    }

    KnownBackend get(String name) {
        KnownBackend backend = known.get(name);
        if (backend == null) {
            throw new UnknownBackendException(name, new TreeSet<>(known.keySet()));
        }
        return backend;
    }

    void admit(Backend backend, boolean used) {
        known.merge(
                backend.name(),
                new KnownBackend(backend.name(), backend.type(), backend.tags(), used, Position.NONE, ""),
                (before, now) -> before.seenAs(now.type(), now.tags()));
    }

    void note(String name, UnaryOperator<KnownBackend> change) {
        known.computeIfPresent(name, (unused, backend) -> change.apply(backend));
    }

    /** Makes a change that is on disk when this returns, or is not made at all. */
    synchronized void save(String name, UnaryOperator<KnownBackend> change) {
        load();
        KnownBackend changed = change.apply(get(name));
        write(all().stream()
                .map(backend -> backend.name().equals(name) ? changed : backend)
                .toList());
        note(name, change);
    }

    synchronized void forget(String name) {
        load();
        write(all().stream().filter(backend -> !backend.name().equals(name)).toList());
        known.remove(name);
    }

    synchronized void flush() {
        load();
        write(all());
    }

    /** Keeps the back ends, but not their positions, for a journal that has started afresh. */
    synchronized void startAfresh() {
        known.replaceAll((name, backend) -> backend.withPosition(Position.NONE));
        loaded = true;
        saved = Set.of();
    }

    private void write(List<KnownBackend> backends) {
        Set<KnownBackend> next = Set.copyOf(backends);
        if (!next.equals(saved)) {
            next.stream().filter(backend -> !saved.contains(backend)).forEach(ledger::save);
            saved.stream()
                    .map(KnownBackend::name)
                    .filter(name ->
                            next.stream().noneMatch(backend -> backend.name().equals(name)))
                    .forEach(ledger::remove);
            saved = next;
        }
    }
}
