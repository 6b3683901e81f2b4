package io.fanstore.host.shell.commands;

import static java.util.Objects.requireNonNull;

import io.fanstore.host.copies.ArchivedState;
import io.fanstore.host.copies.Archives;
import io.fanstore.host.copies.CopyReader;
import io.fanstore.host.copies.LocalCopies;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option {@code --at}, which chooses a time in an archive's past. */
final class AtOption {
    private static final Pattern AGO = Pattern.compile("([0-9]{1,6})([smhd])");
    private static final Map<String, ChronoUnit> UNITS =
            Map.of("s", ChronoUnit.SECONDS, "m", ChronoUnit.MINUTES, "h", ChronoUnit.HOURS, "d", ChronoUnit.DAYS);

    @Option(
            names = "--at",
            paramLabel = "TIME",
            description =
                    "An archive's last state at or before this time: 2030-01-31T14:00:00Z, or 30s, 10m, 2h or 3d ago, or now.")
    private @Nullable String text;

    boolean isGiven() {
        return text != null;
    }

    /**
     * Returns the state that the option names, unless it is not given.
     *
     * @param timeout how long the archive gets to catch up first
     */
    Optional<ArchivedState> in(@Nullable String backend, Archives archives, Duration timeout) {
        if (text == null) {
            return Optional.empty();
        } else if (backend == null) {
            throw new UsageException("--at needs the name of an archive");
        }
        Optional<Instant> time =
                text.equals("now") ? Optional.empty() : Optional.of(parse(text, Instant.now(), ZoneId.systemDefault()));
        return Optional.of(archives.at(backend, time, timeout));
    }

    /** Returns a reader of a back end's copy, at this time if one is given. With no back end there is none. */
    Optional<CopyReader> reader(@Nullable String backend, String collection, LocalCopies copies, Duration timeout) {
        return in(backend, copies.archives(), timeout)
                .map(state -> state.reader(collection))
                .or(() -> Optional.ofNullable(backend).map(name -> copies.reader(name, collection)));
    }

    /** As in ISO 8601, a time with no offset is a local one. */
    static Instant parse(String text, Instant now, ZoneId zone) {
        Matcher ago = AGO.matcher(text);
        if (ago.matches()) {
            return now.minus(Long.parseLong(ago.group(1)), requireNonNull(UNITS.get(ago.group(2))));
        }
        // The commands date and psql print a space, a comma and offsets such as +0100.
        String iso = text.replaceFirst("^([0-9-]{10}) ", "$1T")
                .replace(',', '.')
                .replaceFirst("(:[0-9.]+) ?([+-][0-9]{2}):?([0-9]{2})$", "$1$2:$3");
        try {
            if (iso.matches("[0-9]{4}-[0-9-]{5}")) {
                return LocalDate.parse(iso).atStartOfDay(zone).toInstant();
            } else if (iso.matches("[0-9]{4}-[0-9-]{5}[Tt][0-9:.]+")) {
                return LocalDateTime.parse(iso).atZone(zone).toInstant();
            } else if (iso.matches("[0-9]{4}-.*")) {
                return OffsetDateTime.parse(iso).toInstant();
            }
        } catch (DateTimeParseException e) {
            // The message below has examples.
        }
        throw new UsageException(text
                + " is not a time: give one such as 2030-01-31T14:00:00Z, or 30s, 10m, 2h or 3d for that long ago");
    }
}
