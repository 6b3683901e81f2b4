package io.fanstore.transfer;

import com.fasterxml.jackson.core.JsonToken;
import io.fanstore.transfer.Outline.Value;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where the records of a JSON file are.
 *
 * @param path the fields that lead to the array or object of records; null if each top-level object is a record
 * @param shape what each record looks like
 * @param keys where keys come from
 * @param passedOver if the path is a guess, the fields of the wrapper that were seen and found to hold no records
 */
record JsonLayout(@Nullable List<String> path, Shape shape, Keys keys, Optional<Set<String>> passedOver) {
    /** What each record looks like. */
    enum Shape {
        /** An object, which is the document. */
        OBJECTS,
        /** An object as {@code export} writes it, with its key beside its document. */
        EXPORTED,
        /** An array, which is a row of a table. */
        ROWS
    }

    /** An object of objects that has more fields than this is taken for a map from keys to records. */
    private static final int MAX_WRAPPER_FIELDS = 3;

    /** An array or object that may hold the records. */
    private record Place(List<String> path, Value value) {
        @Override
        public String toString() {
            return String.join(".", path);
        }
    }

    static JsonLayout find(Text text, ImportOptions options, FileFormat format, Consumer<String> notices)
            throws IOException {
        Keys key = options.keys();
        Outline outline = Outline.of(text);
        Value root = outline.root();
        if (options.records() != null) {
            return named(options.records(), root, key);
        }
        if (root.isArray()) {
            boolean rowPerLine = format == FileFormat.JSONL && !root.holdsOnlyObjects() && !root.holdsRows();
            return rowPerLine
                    ? new JsonLayout(null, Shape.ROWS, key, Optional.empty())
                    : at(new Place(List.of(), root), key, Optional.empty());
        }
        boolean exported = isExported(Optional.of(root), key);
        var lines = new JsonLayout(null, exported ? Shape.EXPORTED : Shape.OBJECTS, key, Optional.empty());
        if (!root.isObject() || exported || outline.isFollowed()) {
            return lines;
        }
        return format == FileFormat.JSONL && (root.has(key) || key.generated())
                ? lines
                : guess(root, key, notices).orElse(lines);
    }

    /** Finds the records in a file's only object, or nothing if that is itself the record. */
    private static Optional<JsonLayout> guess(Value root, Keys key, Consumer<String> notices) {
        var places = new ArrayList<Place>();
        collect(root, List.of(), key, places);
        if (root.has(key)) {
            if (places.stream().anyMatch(place -> place.value().isArray())) {
                throw new RefusedFileException(
                        "line 1 begins one record, or a wrapper of the records in %s: give".formatted(places.get(0))
                                + " --format jsonl for the first, or --records " + places.get(0) + " for the second");
            }
            return Optional.empty();
        }
        if (root.holdsOnlyObjects()) {
            boolean recordsHaveKeys =
                    root.firstObject().filter(first -> first.has(key)).isPresent();
            if (!recordsHaveKeys && places.size() == 1 && root.children().size() <= MAX_WRAPPER_FIELDS) {
                throw new RefusedFileException("line 1 begins an object keyed by record, or a wrapper of the records"
                        + " in %s: give --records . for the first, or --records %s for the second"
                                .formatted(places.get(0), places.get(0)));
            }
            notices.accept("taking each field of the outer object for a record; if that is wrong, give --records");
            return Optional.of(new JsonLayout(List.of(), Shape.OBJECTS, key, Optional.empty()));
        }
        if (places.isEmpty()) {
            // Otherwise take an array whose records have no key, so that the refusal can say so, or else an empty
            // array.
            root.children().forEach((name, value) -> {
                if (value.isArray() && value.holdsOnlyObjects()) {
                    places.add(new Place(List.of(name), value));
                }
            });
        }
        if (places.isEmpty()) {
            root.children().forEach((name, value) -> {
                if (value.holdsRows()) {
                    throw new RefusedFileException(
                            "line 1 begins one record with no key, or a wrapper of the table in %s: give --format jsonl and a key for the first, or --records %s for the second"
                                    .formatted(name, name));
                }
            });
        }
        if (places.size() > 1) {
            throw ambiguous(places.stream().map(Place::toString).toList());
        }
        return places.stream().findFirst().map(place -> {
            notices.accept("taking the records from " + Phrases.excerpt(place.toString())
                    + " and leaving the rest of the outer object; if that is wrong, give --records");
            return at(place, key, Optional.of(root.children().keySet()));
        });
    }

    static RefusedFileException ambiguous(List<String> places) {
        return new RefusedFileException(
                "the records could be in any of " + Phrases.list(places) + ": name one with --records");
    }

    private static void collect(Value object, List<String> path, Keys key, List<Place> places) {
        object.children().forEach((name, value) -> {
            List<String> longer = Stream.concat(path.stream(), Stream.of(name)).toList();
            if (value.holdsOnlyObjects()
                    && value.firstObject()
                            .filter(first -> first.has(key) || (key.generated() && value.isArray()))
                            .isPresent()) {
                places.add(new Place(longer, value));
            } else if (value.isObject()) {
                collect(value, longer, key, places);
            }
        });
    }

    private static JsonLayout named(String records, Value root, Keys key) {
        List<String> path = records.equals(".")
                ? List.of()
                : root.children().containsKey(records) ? List.of(records) : List.of(records.split("\\.", -1));
        Value value = root;
        for (String name : path) {
            value = value.children().getOrDefault(name, new Value(JsonToken.VALUE_NULL, Map.of()));
        }
        return at(new Place(path, value), key, Optional.empty());
    }

    private static JsonLayout at(Place place, Keys key, Optional<Set<String>> passedOver) {
        boolean exported = place.value().isArray() && isExported(place.value().firstObject(), key);
        Shape shape = exported ? Shape.EXPORTED : place.value().holdsRows() ? Shape.ROWS : Shape.OBJECTS;
        return new JsonLayout(place.path(), shape, key, passedOver);
    }

    /** Naming a key field says that the objects are the documents, whatever their fields are called. */
    private static boolean isExported(Optional<Value> record, Keys key) {
        Map<String, Value> fields = record.map(Value::children).orElse(Map.of());
        Value document = fields.get("document");
        return key.isDefault()
                && fields.size() == 2
                && fields.containsKey("key")
                && document != null
                && document.isObject();
    }
}
