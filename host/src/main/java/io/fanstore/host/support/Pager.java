package io.fanstore.host.support;

import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** Reads ordered items a page at a time, each page from the key after the last. */
public final class Pager<T> {

    public static final int PAGE = 5_000;

    public interface Source<T> {
        /** Returns items from a key on, and none only at the end. */
        List<T> from(String key) throws IOException, InterruptedException;
    }

    private final Source<T> source;
    private final Function<T, String> keyOf;
    private final ArrayDeque<T> page = new ArrayDeque<>();
    private @Nullable String next;

    public Pager(Source<T> source, Function<T, String> keyOf, String fromKey) {
        this.next = fromKey;
        this.source = source;
        this.keyOf = keyOf;
    }

    /** Returns the lowest key that is higher than this one: keys hold no character lower than a space. */
    public static String after(String key) {
        return key + " ";
    }

    /** Returns the next item without taking it, or null at the end. */
    public @Nullable T peek() throws IOException, InterruptedException {
        if (page.isEmpty() && next != null) {
            String from = next;
            for (T item : source.from(from)) {
                String key = keyOf.apply(item);
                if (RecordId.KEY_ORDER.compare(key, from) < 0) {
                    throw new IOException("its scan is not in key order at " + key);
                }
                from = after(key);
                page.add(item);
            }
            next = page.isEmpty() ? null : from;
        }
        return page.peek();
    }

    public T take() {
        return page.remove();
    }

    /** Returns the items that are left, fetched as they are needed. */
    public Stream<T> stream(Function<IOException, StorageException> failure) {
        return StreamSupport.stream(
                new Spliterators.AbstractSpliterator<>(Long.MAX_VALUE, Spliterator.ORDERED) {
                    @Override
                    public boolean tryAdvance(Consumer<? super T> action) {
                        try {
                            if (peek() == null) {
                                return false;
                            }
                        } catch (IOException e) {
                            throw failure.apply(e);
                        } catch (InterruptedException e) {
                            throw Threads.cancelled(e);
                        }
                        action.accept(take());
                        return true;
                    }
                },
                false);
    }

    /** Goes on from another key, or with null, not at all. */
    public void skipTo(@Nullable String key) {
        next = key != null && next != null && RecordId.KEY_ORDER.compare(key, next) > 0 ? key : null;
    }
}
