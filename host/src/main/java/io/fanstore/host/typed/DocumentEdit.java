package io.fanstore.host.typed;

import io.fanstore.api.Document;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Carries a change of a Java record over to its stored document, which may have fields that the Java type does not know. */
final class DocumentEdit {
    private DocumentEdit() {}

    /** Returns {@code stored} with the changes that lead from {@code before} to {@code after}. */
    static Document apply(Document stored, Document before, Document after) {
        return Document.of(apply(stored.toMap(), before.toMap(), after.toMap()));
    }

    private static Map<String, @Nullable Object> apply(Map<?, ?> stored, Map<?, ?> before, Map<?, ?> after) {
        var result = new LinkedHashMap<String, @Nullable Object>();
        // Only a map can lose a name, and a map has no unknown ones: they are its keys in another spelling, as 01 is
        // for 1.
        boolean keepsUnknown = after.keySet().containsAll(before.keySet());
        stored.forEach((name, value) -> {
            if (after.containsKey(name) || keepsUnknown) {
                result.put(String.valueOf(name), value);
            }
        });
        after.forEach((name, value) -> {
            if (value instanceof Map<?, ?> inAfter
                    && before.get(name) instanceof Map<?, ?> inBefore
                    && stored.get(name) instanceof Map<?, ?> inStored) {
                result.put(String.valueOf(name), apply(inStored, inBefore, inAfter));
            } else if (!before.containsKey(name)
                    || !stored.containsKey(name)
                    || !Objects.equals(before.get(name), value)) {
                result.put(String.valueOf(name), value);
            }
        });
        return result;
    }
}
