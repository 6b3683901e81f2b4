package io.fanstore.host.typed;

import static java.util.Objects.requireNonNull;

import io.fanstore.api.Commit;
import io.fanstore.api.Condition;
import io.fanstore.api.ConditionFailedException;
import io.fanstore.api.Document;
import io.fanstore.api.Query;
import io.fanstore.api.RecordId;
import io.fanstore.api.Storage;
import io.fanstore.api.StoredRecord;
import io.fanstore.api.TypedCollection;
import io.fanstore.api.TypedRecord;
import io.fanstore.host.support.Threads;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** A collection of Java records, on top of any {@link Storage}. */
public final class MappedCollection<T extends Record> implements TypedCollection<T> {
    /** A mapper takes milliseconds to build. Kept with its class, it goes when that class's bundle does. */
    private static final ClassValue<RecordMapper<?>> MAPPERS = new ClassValue<>() {
        @Override
        protected RecordMapper<?> computeValue(Class<?> type) {
            return new RecordMapper<>(type);
        }
    };

    private static final long LONGEST_PAUSE_NANOS = 20_000_000;

    private final Storage storage;
    private final String name;
    private final RecordMapper<T> mapper;

    @SuppressWarnings("unchecked") // The mapper of a class was made for that class.
    public MappedCollection(Storage storage, String name, Class<T> type) {
        this.storage = storage;
        this.name = RecordId.checkCollection(name);
        this.mapper = (RecordMapper<T>) MAPPERS.get(type);
    }

    @Override
    public Commit put(String key, T value) {
        return put(key, value, Condition.NONE);
    }

    @Override
    public Commit put(String key, T value, Condition condition) {
        return storage.put(name, key, toDocument(value), condition);
    }

    @Override
    public String insert(T value) {
        return storage.insert(name, toDocument(value)).key();
    }

    @Override
    public Optional<T> get(String key) {
        return storage.get(name, key).map(this::valueOf);
    }

    @Override
    public Stream<TypedRecord<T>> find(Query query) {
        return storage.find(name, query)
                .map(record -> new TypedRecord<>(record.key(), valueOf(record), record.version()));
    }

    /** It holds no lock, because the function is the application's code. Each failed try means that another writer succeeded. */
    @Override
    public Optional<T> update(String key, UnaryOperator<T> change) {
        for (long pause = 100_000; ; pause = Math.min(2 * pause, LONGEST_PAUSE_NANOS)) {
            StoredRecord stored = storage.get(name, key).orElse(null);
            if (stored == null) {
                return Optional.empty();
            }
            T old = valueOf(stored);
            // The function may change a list or a map of the old value in place.
            Document before = toDocument(old);
            T changed = requireNonNull(change.apply(old), "the update gave null");
            Document document = DocumentEdit.apply(stored.document(), before, toDocument(changed));
            try {
                storage.put(name, key, document, Condition.version(stored.version()));
                return Optional.of(changed);
            } catch (ConditionFailedException writtenMeanwhile) {
                waitUpTo(pause);
            }
        }
    }

    @Override
    public Document toDocument(T value) {
        return mapper.toDocument(value);
    }

    @Override
    public T valueOf(StoredRecord record) {
        return mapper.valueOf(record);
    }

    /** Writers that tried again at the same moment would meet again. */
    private static void waitUpTo(long nanos) {
        try {
            TimeUnit.NANOSECONDS.sleep(ThreadLocalRandom.current().nextLong(nanos));
        } catch (InterruptedException e) {
            throw Threads.cancelled(e);
        }
    }
}
