package io.fanstore.host.query;

import java.util.Iterator;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** Gives items one by one, fetching them as they are needed. For one thread at a time. */
interface Source<T> {
    /** Returns the next item, or null at the end and from then on. */
    @Nullable
    T next();

    static <T> Source<T> of(Iterable<T> items) {
        Iterator<T> iterator = items.iterator();
        return () -> iterator.hasNext() ? iterator.next() : null;
    }

    default Source<T> filter(Predicate<T> wanted) {
        return () -> {
            T item = next();
            while (item != null && !wanted.test(item)) {
                item = next();
            }
            return item;
        };
    }

    default Stream<T> stream() {
        return StreamSupport.stream(
                new Spliterators.AbstractSpliterator<>(Long.MAX_VALUE, Spliterator.ORDERED) {
                    @Override
                    public boolean tryAdvance(Consumer<? super T> action) {
                        T item = next();
                        if (item != null) {
                            action.accept(item);
                        }
                        return item != null;
                    }
                },
                false);
    }
}
