package io.fanstore.host.copies;

import io.fanstore.api.admin.Comparison;
import io.fanstore.api.admin.Finding;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.Consumer;

/** Counts findings by kind, and passes each on. */
final class FindingCounter {
    private final Map<Finding.Kind, Long> counts = new EnumMap<>(Finding.Kind.class);
    private final Consumer<Finding> listener;

    FindingCounter(Consumer<Finding> listener) {
        this.listener = listener;
    }

    void add(Finding.Kind kind, Object subject, String detail) {
        counts.merge(kind, 1L, Long::sum);
        listener.accept(new Finding(kind, subject.toString(), detail));
    }

    Comparison toComparison(long records) {
        return new Comparison(records, counts);
    }
}
