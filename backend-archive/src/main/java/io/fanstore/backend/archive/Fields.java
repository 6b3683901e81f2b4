package io.fanstore.backend.archive;

import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A JSON object that is being read. A field that is missing or of another type is an {@link IllegalArgumentException}. */
record Fields(Map<String, @Nullable Object> values) {
    static Fields parse(String json) {
        return new Fields(Document.parse(json).toMap());
    }

    String text(String name) {
        return get(name, String.class);
    }

    long number(String name) {
        return get(name, Long.class);
    }

    /** Returns a time in milliseconds, or {@link Mark#NOW} if there is none. */
    long time(String name) {
        return values.containsKey(name) ? Instant.parse(text(name)).toEpochMilli() : Mark.NOW;
    }

    /** Reads {@code collection/key}. */
    RecordId id(String name) {
        String[] parts = text(name).split("/", 2);
        return new RecordId(parts[0], parts.length == 2 ? parts[1] : "");
    }

    Fields object(String name) {
        return of(values.get(name), name);
    }

    Optional<Fields> optional(String name) {
        return values.containsKey(name) ? Optional.of(object(name)) : Optional.empty();
    }

    <T> List<T> list(String name, Function<Fields, T> read) {
        List<?> items = get(name, List.class);
        return items.stream().map(item -> read.apply(of(item, name))).toList();
    }

    private <T> T get(String name, Class<T> type) {
        Object value = values.get(name);
        if (value == null || !type.isInstance(value)) {
            throw wrong(name);
        }
        return type.cast(value);
    }

    private static Fields of(@Nullable Object value, String name) {
        if (!(value instanceof Map<?, ?> object)) {
            throw wrong(name);
        }
        var values = new LinkedHashMap<String, @Nullable Object>();
        object.forEach((key, field) -> values.put(String.valueOf(key), field));
        return new Fields(values);
    }

    private static IllegalArgumentException wrong(String name) {
        return new IllegalArgumentException("its field " + name + " is missing or of the wrong type");
    }
}
