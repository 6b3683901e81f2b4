package io.fanstore.host.query;

import io.fanstore.api.StoredRecord;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The places of a query's matches in order, found by reading all of the matches.
 *
 * <p>A pass keeps only about as many places as the limit needs. Records may stop matching before they are fetched, so if the
 * reader asks for more, another pass is made. Otherwise a page could claim to be the last when it is not.
 */
final class SortedPlaces implements Source<Place>, AutoCloseable {
    /** A pass keeps this many places beyond the limit, so that a second one is rare. */
    private static final int SPARE = 100;

    private final Evaluator evaluator;
    private final Supplier<Source<StoredRecord>> matches;
    private final long perPass;
    private final long head;
    private final Path scratch;
    private @Nullable Place last;
    private @Nullable Sorter sorter;
    private Source<Place> places = Source.of(List.of());
    private long leftInPass;
    private boolean isLastPass;

    /** {@code head} is the journal's, from before the first pass. */
    SortedPlaces(
            Evaluator evaluator,
            Supplier<Source<StoredRecord>> matches,
            @Nullable Place after,
            long limit,
            long head,
            Path scratch) {
        this.evaluator = evaluator;
        this.matches = matches;
        this.last = after;
        this.perPass = Math.min(limit, Long.MAX_VALUE - SPARE) + SPARE;
        this.head = head;
        this.scratch = scratch;
    }

    @Override
    public @Nullable Place next() {
        if (leftInPass == 0 && !isLastPass) {
            makePass();
        }
        if (leftInPass == 0) {
            return null;
        }
        leftInPass--;
        last = places.next();
        return last;
    }

    @Override
    public void close() {
        if (sorter != null) {
            sorter.close();
        }
    }

    private void makePass() {
        // A later pass leaves out what has been written since, as an earlier one may have given it at its old place.
        long newest = sorter == null ? Long.MAX_VALUE : head;
        close();
        var pass = new Sorter(evaluator.order(), perPass, Sorter.MEMORY, scratch);
        sorter = pass;
        long count = 0;
        Source<StoredRecord> records = matches.get();
        for (StoredRecord record = records.next(); record != null; record = records.next()) {
            Place place = evaluator.placeOf(record);
            if (record.version() <= newest && (last == null || evaluator.order().compare(place, last) > 0)) {
                pass.add(place);
                count++;
            }
        }
        places = pass.sorted();
        leftInPass = Math.min(count, perPass);
        isLastPass = count <= perPass;
    }
}
