package io.fanstore.host.query;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * Sorts any number of {@link Place}s in bounded memory.
 *
 * <p>When its memory is full, it sorts what it has and drops all that is past the limit. If that frees too little, it writes
 * the rest to a scratch file as one run. The runs are merged as they are read, with a small buffer each.
 */
final class Sorter implements AutoCloseable {
    static final long MEMORY = 8 << 20;

    private final Comparator<Place> order;
    private final long limit;
    private final long memory;
    private final Path scratch;
    private final List<Place> held = new ArrayList<>();
    private final List<Source<Place>> runs = new ArrayList<>();
    private long weight;
    private @Nullable RunFile file;

    private record Head(Place place, Source<Place> rest) {}

    /** Only the first {@code limit} places are sure to be given back. */
    Sorter(Comparator<Place> order, long limit, long memory, Path scratch) {
        this.order = order;
        this.limit = limit;
        this.memory = memory;
        this.scratch = scratch;
    }

    void add(Place place) {
        held.add(place);
        weight += place.weight();
        if (weight >= memory) {
            sortHeld();
            if (weight >= memory / 2) {
                if (file == null) {
                    file = new RunFile(scratch);
                }
                runs.add(file.append(held));
                held.clear();
                weight = 0;
            }
        }
    }

    /** Ends the adding. */
    Source<Place> sorted() {
        sortHeld();
        runs.add(Source.of(held));
        var heads = new PriorityQueue<Head>(Comparator.comparing(Head::place, order));
        runs.forEach(run -> advance(run, heads));
        return () -> {
            Head first = heads.poll();
            if (first == null) {
                return null;
            }
            advance(first.rest(), heads);
            return first.place();
        };
    }

    @Override
    public void close() {
        if (file != null) {
            file.close();
        }
    }

    private void sortHeld() {
        held.sort(order);
        while (held.size() > limit) {
            weight -= held.remove(held.size() - 1).weight();
        }
    }

    private static void advance(Source<Place> run, PriorityQueue<Head> heads) {
        Place next = run.next();
        if (next != null) {
            heads.add(new Head(next, run));
        }
    }
}
