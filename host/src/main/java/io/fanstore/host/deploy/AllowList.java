package io.fanstore.host.deploy;

import io.fanstore.host.folders.Listing;
import io.fanstore.host.folders.SavedText;
import io.fanstore.host.folders.Stamp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/**
 * The sums of the only jars that may run, in the format that {@code sha256sum} prints.
 *
 * @param sums empty if there is no list, or if it has a fault
 * @param fault what is wrong with the list, or empty
 */
record AllowList(Set<String> sums, String fault) {

    static final String FILE = "allowed.sha256";
    static final AllowList NONE = new AllowList(Set.of(), "");

    static final Listing.Reader<AllowList> READER = new Listing.Reader<>() {
        @Override
        public AllowList read(Path file, Stamp stamp) throws IOException {
            return file.endsWith(FILE) ? parse(SavedText.decode(Files.readAllBytes(file))) : NONE;
        }

        @Override
        public AllowList unreadable(Path file, String cause) {
            return new AllowList(Set.of(), "cannot be read (" + cause + ")");
        }
    };

    static AllowList parse(String text) {
        var sums = new HashSet<String>();
        List<String> lines = text.lines().map(SavedText::strip).toList();
        for (int i = 0; i < lines.size(); i++) {
            String line = lines.get(i);
            if (line.matches("\\\\?\\p{XDigit}{64}(\\s.*)?")) {
                sums.add(line.replace("\\", "").substring(0, 64).toLowerCase(Locale.ROOT));
            } else if (!line.isEmpty() && !line.startsWith("#")) {
                return new AllowList(Set.of(), "has no SHA-256 sum at the start of line " + (i + 1));
            }
        }
        return new AllowList(sums, sums.isEmpty() ? "lists no sums" : "");
    }

    /** Says why a jar may not run. A list with a fault admits nothing new, and stops nothing that has been working. */
    Optional<Problem> against(Jar jar, boolean lastGood) {
        if (!fault.isEmpty()) {
            return lastGood
                    ? Optional.empty()
                    : Optional.of(Problem.ignored(
                            "is not admitted, because etc/" + FILE + " " + fault, "correct or delete that file"));
        }
        return sums.isEmpty() || sums.contains(jar.sum())
                ? Optional.empty()
                : Optional.of(Problem.ignored(
                        "is not on the allow-list", "if you trust it, add its sum " + jar.sum() + " to etc/" + FILE));
    }
}
