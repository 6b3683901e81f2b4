package io.fanstore.transfer;

import io.fanstore.api.RecordId;
import java.util.List;

/**
 * Where records get their keys.
 *
 * @param fields the columns or fields whose values, joined by a slash, make a key; none for {@code id} or {@code key}
 * @param generated whether each record gets a new key instead
 */
public record Keys(List<String> fields, boolean generated) {
    /** New keys, which rise in the file's order. */
    public static final Keys GENERATED = new Keys(List.of(), true);

    public static Keys from(List<String> fields) {
        return new Keys(List.copyOf(fields), false);
    }

    /** Tells whether the user left the choice to the file. */
    boolean isDefault() {
        return fields.isEmpty() && !generated;
    }

    /** Returns the name of each part of a key. A generated key has none. */
    List<KeyName> names() {
        return isDefault()
                ? List.of(new KeyName(null))
                : fields.stream().map(KeyName::new).toList();
    }

    /** Makes a key of the values of {@link #names}. */
    String join(List<String> parts, Notices notices) {
        if (generated) {
            return RecordId.newKey();
        }
        if (parts.size() == 1) {
            return RecordId.checkKey(parts.get(0));
        }
        if (parts.stream().anyMatch(part -> part.contains("/"))) {
            notices.accept(
                    "a part of a key holds a /, which also joins the parts: a/b with c gives the same key as a with b/c");
        }
        return RecordId.checkKey(String.join("/", parts));
    }
}
