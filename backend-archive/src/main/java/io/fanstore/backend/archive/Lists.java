package io.fanstore.backend.archive;

import java.util.List;
import java.util.stream.Stream;

/** Changed copies of lists. */
final class Lists {
    private Lists() {}

    static <T> List<T> concat(List<T> first, List<T> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }

    static <T> List<T> append(List<T> list, T last) {
        return concat(list, List.of(last));
    }

    /** Puts one item in the place of those from {@code from} up to {@code to}. */
    static <T> List<T> replace(List<T> list, int from, int to, T item) {
        return concat(append(list.subList(0, from), item), list.subList(to, list.size()));
    }
}
