package io.fanstore.host.query;

import io.fanstore.api.Filter;
import java.util.ArrayList;
import java.util.List;

/** One {@link Filter}, made ready to test documents. */
final class FieldTest {
    private final Field field;
    private final List<ValueRange> ranges = new ArrayList<>();
    private final List<ValueRange> indexRanges = new ArrayList<>();
    private final boolean negated;
    private final boolean wantsContainer;

    FieldTest(Filter filter) {
        this.field = new Field(filter.field());
        this.negated = filter.operator() == Filter.Operator.NE;
        filter.values().forEach(json -> ranges.add(ValueRange.of(filter.operator(), Values.of(json))));
        this.wantsContainer = ranges.get(0).isOneValue() && ranges.get(0).from[0] == Values.CONTAINER;
        if (!negated && !wantsContainer) {
            ranges.forEach(range -> indexRanges.add(range.shortened()));
        }
    }

    boolean holdsFor(byte[] document) {
        return field.anyValue(document, wantsContainer, this::isInRange) != negated;
    }

    Field field() {
        return field;
    }

    /** Returns ranges in one of which each matching document has a value that an index keeps, or none if there are none such. */
    List<ValueRange> indexRanges() {
        return indexRanges;
    }

    /** Tells whether only a number can match. */
    boolean needsNumber() {
        return !negated && ranges.size() == 1 && Values.isNumber(ranges.get(0).from);
    }

    private boolean isInRange(byte[] value) {
        for (ValueRange range : ranges) {
            if (range.contains(value)) {
                return true;
            }
        }
        return false;
    }
}
