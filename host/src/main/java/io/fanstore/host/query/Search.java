package io.fanstore.host.query;

import io.fanstore.api.Query;
import io.fanstore.api.RecordId;
import io.fanstore.api.StoredRecord;
import io.fanstore.host.journal.KeyRange;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One run of a query. Nothing is read until the first record is asked for.
 *
 * <p>If an index is discarded on the way, or turns out to be no help, the search goes on by scanning from where it is.
 */
final class Search implements Source<Search.Hit>, AutoCloseable {
    /** A record of the answer, with the place at which it was found. */
    record Hit(Place place, StoredRecord record) {}

    private final String collection;
    private final Evaluator evaluator;
    private final RecordReader reader;
    private final @Nullable Index index;
    private final Path scratch;

    /** The place of the latest record given, or else that of the cursor. */
    private @Nullable Place after;

    private long left;
    private @Nullable Source<Hit> hits;
    private @Nullable SortedPlaces sort;

    Search(String collection, Query query, long limit, RecordReader reader, @Nullable Index index, Path scratch) {
        this.collection = collection;
        this.evaluator = new Evaluator(query);
        this.reader = reader;
        this.index = index;
        this.scratch = scratch;
        this.after = query.cursor()
                .map(cursor -> Cursors.read(cursor, collection, query))
                .orElse(null);
        this.left = limit;
    }

    @Override
    public @Nullable Hit next() {
        if (left == 0) {
            return null;
        }
        if (hits == null) {
            hits = begin();
        }
        Hit hit = hits.next();
        if (hit != null) {
            after = hit.place();
            left--;
        }
        if (hit == null || left == 0) {
            close();
        }
        return hit;
    }

    @Override
    public void close() {
        left = 0;
        if (sort != null) {
            sort.close();
        }
    }

    private Source<Hit> begin() {
        Index usable = index;
        if (usable != null && Plan.isWorthAsking(usable, evaluator)) {
            Plan plan = usable.readCurrent(file -> Plan.choose(usable, file, evaluator, left))
                    .orElseGet(Plan.Scan::new);
            if (plan instanceof Plan.Keys few) {
                return inOrder(range -> withKeys(few.keys(), range));
            } else if (plan instanceof Plan.KeyPages pages) {
                return inOrder(range -> paged(usable, pages, range));
            } else if (plan instanceof Plan.Walk walk) {
                return walked(usable, walk);
            }
        }
        return inOrder(this::scanned);
    }

    /** Takes a way to get the matches in a range of keys, in the order of keys, and puts them in that of the query. */
    private Source<Hit> inOrder(Function<KeyRange, Source<StoredRecord>> matches) {
        if (evaluator.sortField() != null) {
            return sorted(() -> matches.apply(evaluator.keys()));
        }
        Source<StoredRecord> records = matches.apply(keysPast(after, evaluator.keys()));
        return () -> {
            StoredRecord record = records.next();
            return record == null ? null : new Hit(evaluator.placeOf(record), record);
        };
    }

    private Source<StoredRecord> scanned(KeyRange range) {
        return reader.scan(collection, range, evaluator.isReversed(), evaluator::matches);
    }

    private Source<StoredRecord> withKeys(Map<String, Long> candidates, KeyRange range) {
        var keys =
                new TreeMap<String, Long>(evaluator.isReversed() ? RecordId.KEY_ORDER.reversed() : RecordId.KEY_ORDER);
        keys.putAll(candidates);
        keys.keySet().removeIf(key -> !range.contains(key));
        return () -> {
            StoredRecord record = null;
            while (record == null && !keys.isEmpty()) {
                Map.Entry<String, Long> next = keys.pollFirstEntry();
                record = ifItMatches(reader.get(collection, next.getKey(), next.getValue()));
            }
            return record;
        };
    }

    private Source<StoredRecord> paged(Index usable, Plan.KeyPages plan, KeyRange range) {
        IndexPlaces places = IndexPlaces.of(usable, plan, range, evaluator.isReversed());
        return new Source<>() {
            private long budget = plan.budget();
            private @Nullable Place last;
            private @Nullable Source<StoredRecord> rest;

            @Override
            public @Nullable StoredRecord next() {
                while (rest == null) {
                    Place place = budget-- > 0 ? places.next() : null;
                    if (place == null) {
                        rest = places.isComplete() ? Source.of(List.of()) : scanned(keysPast(last, range));
                    } else {
                        last = place;
                        StoredRecord record = fetchMatch(place.key, range);
                        if (record != null) {
                            return record;
                        }
                    }
                }
                return rest.next();
            }
        };
    }

    private Source<Hit> walked(Index usable, Plan.Walk plan) {
        IndexPlaces places = IndexPlaces.of(usable, plan, after, evaluator.isReversed());
        return new Source<>() {
            private long budget = plan.budget();
            private boolean hasGivenAny;
            private @Nullable Source<Hit> rest;

            @Override
            public @Nullable Hit next() {
                while (rest == null) {
                    Place place = budget > 0 ? places.next() : null;
                    if (place == null) {
                        // A record that is newer than the walk may have been given already, at its old place.
                        long newest = hasGivenAny ? plan.asOf() : Long.MAX_VALUE;
                        rest = places.isComplete()
                                ? Source.of(List.of())
                                : sorted(() -> scanned(evaluator.keys()).filter(record -> record.version() <= newest));
                    } else {
                        StoredRecord record = fetchMatch(place.key, evaluator.keys());
                        if (record != null) {
                            hasGivenAny = true;
                            return new Hit(place, record);
                        }
                        budget--;
                    }
                }
                return rest.next();
            }
        };
    }

    private Source<Hit> sorted(Supplier<Source<StoredRecord>> matches) {
        var places = new SortedPlaces(evaluator, matches, after, left, reader.head(), scratch);
        sort = places;
        return () -> {
            for (Place place = places.next(); place != null; place = places.next()) {
                StoredRecord record = fetchMatch(place.key, KeyRange.ALL);
                if (record != null) {
                    return new Hit(place, record);
                }
            }
            return null;
        };
    }

    private @Nullable StoredRecord fetchMatch(String key, KeyRange range) {
        return range.contains(key) ? ifItMatches(reader.get(collection, key)) : null;
    }

    private @Nullable StoredRecord ifItMatches(Optional<StoredRecord> found) {
        return found.filter(record -> evaluator.matches(record.document().toUtf8()))
                .orElse(null);
    }

    private KeyRange keysPast(@Nullable Place place, KeyRange range) {
        return place == null ? range : range.past(place.key, evaluator.isReversed());
    }
}
