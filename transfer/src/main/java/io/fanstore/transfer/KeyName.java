package io.fanstore.transfer;

import java.text.Normalizer;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The name of the column or field that holds keys, which a file may spell in another case or with other spaces.
 *
 * @param given what the user called it, or null if {@code id} or {@code key} is to serve
 */
record KeyName(@Nullable String given) {
    private static final Pattern SPACE = Pattern.compile("[\\s\\p{Z}\\p{Cf}]+");

    /** Tells whether a name could be this one. */
    boolean matches(String name) {
        String folded = fold(name);
        return given == null ? folded.equals("id") || folded.equals("key") : folded.equals(fold(given));
    }

    /** Returns the names that could be this one, in order. An exact spelling rules out the others. */
    List<String> among(Collection<String> names) {
        return given != null && names.contains(given)
                ? List.of(given)
                : names.stream().filter(this::matches).toList();
    }

    /**
     * Picks the key among a record's names.
     *
     * @param noun what the file's format calls a name, such as {@code column}
     * @throws RefusedFileException if none fits, or two fit equally well
     */
    String choose(Collection<String> names, String noun, long line, Consumer<String> notices) {
        List<String> fitting = among(names);
        if (fitting.isEmpty()) {
            throw new RefusedFileException("line %d has no %s %s; the %ss are %s: name the key with --key"
                    .formatted(line, noun, this, noun, Phrases.list(names)));
        }
        if (fitting.size() > 1) {
            if (fitting.stream().map(KeyName::fold).distinct().count() < fitting.size()) {
                throw new RefusedFileException("line %d has the %ss %s: give --key the exact name of one"
                        .formatted(line, noun, Phrases.list(fitting)));
            }
            notices.accept("taking keys from %s and not %s; if that is wrong, give --key"
                    .formatted(fitting.get(0), fitting.get(1)));
        }
        return fitting.get(0);
    }

    /** Returns a matching name as a clean file would spell it. */
    String spelling(String name) {
        return given == null ? fold(name) : given.strip();
    }

    @Override
    public String toString() {
        return given == null ? "id or key" : Phrases.excerpt(given);
    }

    private static String fold(String name) {
        String composed = Normalizer.normalize(name, Normalizer.Form.NFC);
        return SPACE.matcher(composed).replaceAll("").toLowerCase(Locale.ROOT);
    }
}
