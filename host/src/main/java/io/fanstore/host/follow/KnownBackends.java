package io.fanstore.host.follow;

import io.fanstore.api.Position;
import io.fanstore.api.StorageException;
import io.fanstore.api.UnknownBackendException;
import io.fanstore.host.journal.BackendTable;
import io.fanstore.host.journal.KnownBackend;
import java.lang.System.Logger.Level;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;

/**
 * The back ends that the store remembers, present or not. They are changed in memory, so that nothing waits for the
 * journal in order to note a position, and are written by {@link #save}.
 *
 * <p>They are kept in the journal, and some facts also in the home's {@link BackendNotes}, which outlive the journal.
 * Where the two differ, as they may when the journal was put back from a backup, the home's notes count.
 */
final class KnownBackends {
    private final BackendTable table;
    private final BackendNotes notes;
    private final Map<String, KnownBackend> known = new ConcurrentHashMap<>();
    private final Map<String, String> outsideFolders = new ConcurrentHashMap<>();
    private final Map<String, Long> refused = new ConcurrentHashMap<>();

    /** The back ends whose choice of use is settled, so that the journal's row does not change it. */
    private final Set<String> chosen = ConcurrentHashMap.newKeySet();

    /** Held while the journal's rows are read or written, which can mean waiting for a large import. */
    private final Object rowsLock = new Object();

    private final Map<String, KnownBackend> rows = new HashMap<>();
    private volatile boolean loaded;

    KnownBackends(BackendTable table, BackendNotes notes, System.Logger log) {
        this.table = table;
        this.notes = notes;
        try {
            notes.load().forEach(this::takeNote);
        } catch (StorageException e) {
            log.log(Level.WARNING, "the journal's list of back ends is used alone, because " + e.getMessage());
        }
    }

    private void takeNote(String name, BackendNotes.Note note) {
        known.put(name, new KnownBackend(name, note.type(), List.of(), note.used(), Position.NONE, ""));
        chosen.add(name);
        refused.put(name, note.refused());
        if (note.outsideFolder() != null) {
            outsideFolders.put(name, note.outsideFolder());
        }
    }

    /** Takes in what the journal remembers, unless that has been done. */
    void load() {
        if (!loaded) {
            synchronized (rowsLock) {
                if (!loaded) {
                    rows.clear();
                    for (KnownBackend row : table.load()) {
                        rows.put(row.name(), row);
                        known.merge(row.name(), row, this::merge);
                    }
                    loaded = true;
                }
            }
        }
    }

    private KnownBackend merge(KnownBackend inMemory, KnownBackend row) {
        return new KnownBackend(
                row.name(),
                inMemory.type(),
                inMemory.tags().isEmpty() ? row.tags() : inMemory.tags(),
                chosen.contains(row.name()) ? inMemory.used() : row.used(),
                row.position(),
                inMemory.mismatch().isEmpty() ? row.mismatch() : inMemory.mismatch());
    }

    /** Keeps the back ends and the choices, for a journal that has taken the place of another. */
    void journalReplaced() {
        synchronized (rowsLock) {
            if (loaded) {
                chosen.addAll(known.keySet());
            }
            known.replaceAll((name, backend) -> backend.withPosition(Position.NONE));
            loaded = false;
        }
    }

    List<KnownBackend> all() {
        return known.values().stream()
                .sorted(Comparator.comparing(KnownBackend::name))
                .toList();
    }

    KnownBackend get(String name) {
        return find(name).orElseThrow(() -> new UnknownBackendException(name, new TreeSet<>(known.keySet())));
    }

    Optional<KnownBackend> find(String name) {
        return Optional.ofNullable(known.get(name));
    }

    boolean isInUse(String name) {
        return find(name).filter(KnownBackend::used).isPresent();
    }

    /** Remembers a back end that has arrived. {@code used} counts only if it has never been seen before. */
    void add(Backend backend, boolean used) {
        known.merge(backend.name(), fresh(backend, used), (before, now) -> before.seenAs(now.type(), now.tags()));
    }

    static KnownBackend fresh(Backend backend, boolean used) {
        return new KnownBackend(backend.name(), backend.type(), backend.tags(), used, Position.NONE, "");
    }

    /** Takes what another host knew of a back end. */
    void replace(KnownBackend backend) {
        known.put(backend.name(), backend);
    }

    void note(String name, UnaryOperator<KnownBackend> change) {
        known.computeIfPresent(name, (unused, backend) -> change.apply(backend));
    }

    void noteMismatch(String name, String mismatch) {
        note(name, backend -> backend.withMismatch(mismatch));
    }

    /** Returns what {@link BackendNotes.Note#outsideFolder} says, if it is known. */
    Optional<String> outsideFolder(String name) {
        return Optional.ofNullable(outsideFolders.get(name));
    }

    void noteOutsideFolder(String name, String folder) {
        outsideFolders.put(name, folder);
    }

    long refused(String name) {
        return refused.getOrDefault(name, 0L);
    }

    void noteRefused(String name, long records) {
        refused.put(name, records);
    }

    /** Makes a choice that is on disk when this returns, or is not made at all. */
    void choose(String name, boolean used) {
        synchronized (notes) {
            Map<String, BackendNotes.Note> next = currentNotes();
            next.put(name, noteOf(get(name).withUsed(used)));
            notes.save(next);
            chosen.add(name);
            note(name, backend -> backend.withUsed(used));
        }
    }

    /** Forgets a back end in memory. {@link #save} makes that last. */
    void remove(String name) {
        known.remove(name);
        chosen.remove(name);
        outsideFolders.remove(name);
        refused.remove(name);
    }

    /** Writes whatever has changed, and returns once it is on disk. */
    void save() {
        load();
        synchronized (notes) {
            notes.save(currentNotes());
        }
        synchronized (rowsLock) {
            load();
            for (String name : List.copyOf(rows.keySet())) {
                if (!known.containsKey(name)) {
                    table.remove(name);
                    rows.remove(name);
                }
            }
            for (KnownBackend backend : all()) {
                if (!backend.equals(rows.get(backend.name()))) {
                    table.save(backend);
                    rows.put(backend.name(), backend);
                }
            }
        }
    }

    /** Until the journal has been read, whether a new-looking back end is in use is only a guess, and is not kept. */
    private Map<String, BackendNotes.Note> currentNotes() {
        var current = new HashMap<String, BackendNotes.Note>();
        for (KnownBackend backend : all()) {
            if (loaded || chosen.contains(backend.name())) {
                current.put(backend.name(), noteOf(backend));
            }
        }
        return current;
    }

    private BackendNotes.Note noteOf(KnownBackend backend) {
        return new BackendNotes.Note(
                backend.type(), backend.used(), outsideFolders.get(backend.name()), refused(backend.name()));
    }
}
