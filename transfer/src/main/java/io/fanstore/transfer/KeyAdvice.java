package io.fanstore.transfer;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.fanstore.api.InvalidRecordException;
import io.fanstore.api.RecordId;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Looks through the first records of a file whose key was not found, for options that would give each its own key. */
final class KeyAdvice {
    private static final int MOST_RECORDS = 10_000;
    private static final int MOST_FIELDS = 64;
    private static final int MOST_COMBINED = 12;
    private static final int MOST_SUGGESTED = 3;

    /** The hashes of the values of each field that could be a key in every record so far. */
    private final Map<String, long[]> candidates = new LinkedHashMap<>();

    private int records;

    boolean hasSeenEnough() {
        return records == MOST_RECORDS;
    }

    /** Takes a record's values by their names. */
    void see(Map<String, ? extends @Nullable String> values) {
        if (records == 0) {
            values.keySet().stream().limit(MOST_FIELDS).forEach(name -> candidates.put(name, new long[MOST_RECORDS]));
        }
        candidates.entrySet().removeIf(candidate -> {
            String value = values.get(candidate.getKey());
            if (value == null || !canBeKey(value)) {
                return true;
            }
            candidate.getValue()[records] = value.chars().asLongStream().reduce(1, KeyAdvice::mix);
            return false;
        });
        records++;
    }

    /** Returns the advice, with other options that are needed before each suggestion. */
    String suggest(String before) {
        List<String> names = List.copyOf(candidates.keySet());
        List<String> options = names.stream()
                .filter(name -> isUnique(List.of(name)))
                .limit(MOST_SUGGESTED)
                .map(name -> before + option(name))
                .toList();
        List<String> few = names.subList(0, Math.min(names.size(), MOST_COMBINED));
        for (int size = 2; size <= 3 && options.isEmpty(); size++) {
            options = combination(List.of(), few, size).stream()
                    .map(parts -> before + parts.stream().map(KeyAdvice::option).collect(joining(" ")))
                    .toList();
        }
        String generate = before + "--generate-keys for new keys";
        return options.isEmpty()
                ? "give " + generate + ", or name the key with --key"
                : "give %s (unique in the first %s), or %s"
                        .formatted(String.join(" or ", options), Phrases.count(records, "record"), generate);
    }

    private Optional<List<String>> combination(List<String> chosen, List<String> rest, int size) {
        if (chosen.size() == size) {
            return Optional.of(chosen).filter(this::isUnique);
        }
        return IntStream.range(0, rest.size())
                .mapToObj(i -> combination(
                        Stream.concat(chosen.stream(), Stream.of(rest.get(i))).toList(),
                        rest.subList(i + 1, rest.size()),
                        size))
                .flatMap(Optional::stream)
                .findFirst();
    }

    private boolean isUnique(List<String> names) {
        List<long[]> columns =
                names.stream().map(name -> requireNonNull(candidates.get(name))).toList();
        var seen = new HashSet<Long>();
        return IntStream.range(0, records)
                .allMatch(record -> seen.add(
                        columns.stream().mapToLong(column -> column[record]).reduce(1, KeyAdvice::mix)));
    }

    private static long mix(long hash, long value) {
        return Long.rotateLeft((hash + value) * 0x9E3779B97F4A7C15L, 29) * 31;
    }

    private static boolean canBeKey(String value) {
        try {
            return !TableRow.isBlank(RecordId.checkKey(value));
        } catch (InvalidRecordException e) {
            return false;
        }
    }

    /** Quotes a name so that it can be pasted into a shell. */
    private static String option(String name) {
        if (name.matches("\\w[\\w.-]*")) {
            return "--key " + name;
        }
        return name.matches("[^\"$`\\\\!]*") ? "--key \"" + name + "\"" : "--key '" + name.replace("'", "'\\''") + "'";
    }
}
