package io.fanstore.host.query;

import io.fanstore.api.Query;
import io.fanstore.api.StoredRecord;
import io.fanstore.host.journal.KeyRange;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One run of a query. Nothing is read until the first record is asked for. */
final class Search implements Source<Search.Hit>, AutoCloseable {
    /** A record of the answer, with the place at which it was found. */
    record Hit(Place place, StoredRecord record) {}

    private final String collection;
    private final Evaluator evaluator;
    private final RecordReader reader;
    private final Sorter sorter;
    private final @Nullable Place after;
    private long left;
    private @Nullable Source<Hit> hits;

    Search(String collection, Query query, long limit, RecordReader reader, Path scratch) {
        this.collection = collection;
        this.evaluator = new Evaluator(query);
        this.reader = reader;
        this.sorter = new Sorter(evaluator.order(), limit, Sorter.MEMORY, scratch);
        this.after = query.cursor()
                .map(cursor -> Cursors.read(cursor, collection, query))
                .orElse(null);
        this.left = limit;
    }

    @Override
    public @Nullable Hit next() {
        if (hits == null) {
            hits = plan();
        }
        Hit hit = left-- > 0 ? hits.next() : null;
        if (hit == null) {
            close();
        }
        return hit;
    }

    @Override
    public void close() {
        left = 0;
        sorter.close();
    }

    private Source<Hit> plan() {
        boolean reversed = evaluator.isReversed();
        if (evaluator.sortField() == null) {
            KeyRange keys = after == null ? evaluator.keys() : evaluator.keys().past(after.key, reversed);
            Source<StoredRecord> records = reader.scan(collection, keys, reversed, evaluator::matches);
            return () -> {
                StoredRecord record = records.next();
                return record == null ? null : new Hit(evaluator.placeOf(record), record);
            };
        }
        reader.scan(collection, evaluator.keys(), false, evaluator::matches).stream()
                .map(evaluator::placeOf)
                .filter(place -> after == null || evaluator.order().compare(place, after) > 0)
                .forEach(sorter::add);
        Source<Place> places = sorter.sorted();
        return () -> {
            for (Place place = places.next(); place != null; place = places.next()) {
                Optional<StoredRecord> record = reader.get(collection, place.key);
                if (record.isPresent()
                        && evaluator.matches(record.get().document().toUtf8())) {
                    return new Hit(place, record.get());
                }
            }
            return null;
        };
    }
}
