package io.fanstore.api;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** JSON Merge Patch (RFC 7396), on the maps of {@link Document#toMap}, which keep the order of fields and all digits. */
final class MergePatch {
    private MergePatch() {}

    static Map<String, @Nullable Object> apply(@Nullable Object target, Map<?, ?> patch) {
        var merged = new LinkedHashMap<String, @Nullable Object>();
        if (target instanceof Map<?, ?> fields) {
            fields.forEach((name, value) -> merged.put((String) name, value));
        }
        patch.forEach((key, value) -> {
            String name = (String) key;
            if (value == null) {
                merged.remove(name);
            } else {
                merged.put(name, value instanceof Map<?, ?> inner ? apply(merged.get(name), inner) : value);
            }
        });
        return merged;
    }
}
