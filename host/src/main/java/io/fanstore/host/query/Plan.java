package io.fanstore.host.query;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * How a query uses an index. The choice changes only the time: every record that a plan names is fetched from the journal and
 * put to the {@link Evaluator}.
 */
sealed interface Plan {
    /** Up to this many keys are fetched with no look at the other filters. */
    int FEW = 64;

    /** No more keys than this are counted, or held in memory. */
    int MANY = 20_000;

    /** Fetching one record by its key takes about as long as scanning this many. */
    int COST_OF_A_FETCH = 25;

    /** The index is no help. */
    record Scan() implements Plan {}

    /** Every match has one of these keys. With each comes a version that its record once had. */
    record Keys(Map<String, Long> keys) implements Plan {}

    /**
     * The keys of an equality, a page at a time.
     *
     * @param budget after this many fetches, a scan of the rest is likely to be quicker
     */
    record KeyPages(IndexFile file, Lookup lookup, long budget) implements Plan {}

    /**
     * The entries of the sort field, in order.
     *
     * @param asOf the version that the index had reached when the query began
     * @param budget after this many records that do not match, a scan and a sort are likely to be quicker
     */
    record Walk(IndexFile file, int field, ValueRange range, long asOf, long budget) implements Plan {}

    static boolean isWorthAsking(Index index, Evaluator query) {
        Field sortField = query.sortField();
        boolean any = sortField != null && index.numberOf(sortField) >= 0;
        for (FieldTest test : query.tests()) {
            any |= index.numberOf(test.field()) >= 0 && !test.indexRanges().isEmpty();
        }
        return any;
    }

    static Plan choose(Index index, IndexFile file, Evaluator query, long limit) throws SQLException {
        List<Lookup> lookups = lookups(index, file, query);
        for (Lookup lookup : lookups) {
            Optional<Map<String, Long>> keys = lookup.allKeys(file.sql(), FEW);
            if (keys.isPresent()) {
                return new Keys(keys.get());
            }
        }
        Field sortField = query.sortField();
        int sorted = sortField == null ? -1 : index.numberOf(sortField);
        long budget = Math.max(1_000, file.records() / COST_OF_A_FETCH);
        if (sorted < 0 && lookups.size() == 1 && lookups.get(0).isEquality()) {
            return new KeyPages(file, lookups.get(0), budget);
        }

        Lookup narrowest = null;
        long matches = file.records();
        ValueRange toWalk = ValueRange.ALL;
        for (Lookup lookup : lookups) {
            long count = lookup.count(file.sql(), MANY);
            if (narrowest == null || count < matches || (count == matches && lookup.isEquality())) {
                narrowest = lookup;
                matches = count;
            }
            if (lookup.field() == sorted && lookup.ranges().size() == 1 && file.isSingleValued(sorted)) {
                toWalk = lookup.ranges().get(0);
            }
        }
        // A walk passes over records / matches entries for each one that it gives. A lookup fetches every match.
        if (sorted >= 0
                && (narrowest == null
                        || narrowest.field() == sorted
                        || (double) limit * file.records() < (double) matches * matches)) {
            return new Walk(file, sorted, toWalk, file.progress().sequence(), budget);
        }
        if (narrowest != null && narrowest.isEquality()) {
            return new KeyPages(file, narrowest, budget);
        }
        return narrowest == null || matches >= Math.min(MANY, budget)
                ? new Scan()
                : new Keys(narrowest.allKeys(file.sql(), MANY).orElseThrow());
    }

    /** Two ranges of one field narrow each other, unless different elements of an array could satisfy them. */
    private static List<Lookup> lookups(Index index, IndexFile file, Evaluator query) {
        var lookups = new ArrayList<Lookup>();
        var narrowed = new LinkedHashMap<Integer, ValueRange>();
        for (FieldTest test : query.tests()) {
            int field = index.numberOf(test.field());
            List<ValueRange> ranges = test.indexRanges();
            if (field >= 0 && ranges.size() == 1 && file.isSingleValued(field)) {
                narrowed.merge(field, ranges.get(0), ValueRange::intersection);
            } else if (field >= 0 && !ranges.isEmpty()) {
                lookups.add(new Lookup(field, ranges));
            }
        }
        narrowed.forEach((field, range) -> lookups.add(new Lookup(field, List.of(range))));
        return lookups;
    }
}
