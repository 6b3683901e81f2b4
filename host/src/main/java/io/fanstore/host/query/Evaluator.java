package io.fanstore.host.query;

import io.fanstore.api.Query;
import io.fanstore.api.StoredRecord;
import io.fanstore.host.journal.KeyRange;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Decides whether a record is in the answer to a query, and where. An index only suggests which records to ask it about. */
final class Evaluator {
    private final List<FieldTest> tests = new ArrayList<>();
    private final @Nullable Field sortField;
    private final KeyRange keys;
    private final boolean reversed;

    Evaluator(Query query) {
        query.filters().forEach(filter -> tests.add(new FieldTest(filter)));
        this.sortField = query.sortField().map(Field::new).orElse(null);
        this.keys = KeyRange.withPrefix(query.keyPrefix());
        this.reversed = query.isReversed();
    }

    boolean matches(byte[] document) {
        for (FieldTest test : tests) {
            if (!test.holdsFor(document)) {
                return false;
            }
        }
        return true;
    }

    Place placeOf(StoredRecord record) {
        return new Place(
                sortField == null
                        ? Place.UNSORTED
                        : sortField.sortValues(record.document().toUtf8()).get(0),
                record.key());
    }

    Comparator<Place> order() {
        return reversed ? Comparator.reverseOrder() : Comparator.naturalOrder();
    }

    List<FieldTest> tests() {
        return tests;
    }

    @Nullable
    Field sortField() {
        return sortField;
    }

    KeyRange keys() {
        return keys;
    }

    boolean isReversed() {
        return reversed;
    }
}
