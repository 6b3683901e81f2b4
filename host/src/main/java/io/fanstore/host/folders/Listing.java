package io.fanstore.host.folders;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What the files of a folder hold, each read once for each time it changes.
 *
 * <p>Many programs replace a file by deleting it first, so one that vanishes stays listed for a moment. Dot files and
 * the temporary files of editors and browsers are never listed. A missing folder is an empty one. Not thread-safe.
 *
 * @param <T> what a file holds
 */
public final class Listing<T> {

    /** Makes sense of a file. */
    public interface Reader<T> {
        T read(Path file, Stamp stamp) throws IOException;

        /** Stands for a file that could not be read. It is tried again until it can. */
        T unreadable(Path file, String cause);

        /** Looks at an entry of the folder. One with no stamp is not listed. */
        default Optional<Stamp> stamp(Path file) {
            return Stamp.of(file);
        }
    }

    private static final long GRACE_NANOS = MILLISECONDS.toNanos(250);

    /** The coarsest file systems cannot tell apart two changes that are closer together than this. */
    private static final long SECOND_LOOK_NANOS = SECONDS.toNanos(2);

    private static final List<String> TEMPORARY_PREFIXES = List.of(".", "~", "#");
    private static final List<String> TEMPORARY_SUFFIXES = List.of(
            "~",
            ".tmp",
            ".temp",
            ".swp",
            ".swo",
            ".swx",
            ".bak",
            ".orig",
            ".part",
            ".partial",
            ".filepart",
            ".download",
            ".crdownload",
            ".opdownload",
            "___jb_tmp___",
            "___jb_old___",
            ":zone.identifier",
            "thumbs.db",
            "desktop.ini");

    private final Path folder;
    private final long quietNanos;
    private final Reader<T> reader;
    private final Map<String, Seen> seen = new HashMap<>();
    private final SortedMap<String, T> contents = new TreeMap<>();
    private boolean first = true;
    private boolean settled;

    /** Lists a folder whose files are read once they have been left alone for the time {@code quiet}. */
    public Listing(Path folder, Duration quiet, Reader<T> reader) {
        this.folder = folder;
        this.quietNanos = quiet.toNanos();
        this.reader = reader;
    }

    /** Looks at the folder again, and tells whether {@link #contents} changed. */
    public boolean scan() throws IOException {
        Map<String, Stamp> stamps = stamps();
        Map<String, T> before = new HashMap<>(contents);
        long now = System.nanoTime();
        settled = true;
        stamps.forEach((name, stamp) -> {
            Seen known = seen.get(name);
            if (known == null || !stamp.equals(known.stamp)) {
                seen.put(name, new Seen(stamp, first ? now : now + quietNanos));
            }
        });
        seen.replaceAll((name, known) ->
                known.stamp == null || stamps.containsKey(name) ? known : new Seen(null, now + GRACE_NANOS));
        for (var file : List.copyOf(seen.entrySet())) {
            advance(file.getKey(), file.getValue(), now);
        }
        first = false;
        return !before.equals(contents);
    }

    /** Returns what each file held at the last scan, by name. */
    public SortedMap<String, T> contents() {
        return Collections.unmodifiableSortedMap(contents);
    }

    /** Tells whether the last scan left no change to be taken in by a later one. */
    public boolean settled() {
        return settled;
    }

    private void advance(String name, Seen file, long now) {
        if (file.looks >= 2) {
            return;
        }
        if (now - file.due < 0) {
            settled &= file.looks > 0;
        } else if (file.stamp == null) {
            seen.remove(name);
            contents.remove(name);
        } else {
            Path path = folder.resolve(name);
            file.due = now + SECOND_LOOK_NANOS;
            try {
                contents.put(name, reader.read(path, file.stamp));
                file.looks++;
            } catch (NoSuchFileException justDeleted) {
                file.looks = 1;
            } catch (IOException e) {
                contents.put(name, reader.unreadable(path, explain(e)));
                file.looks = 1;
            }
        }
    }

    private Map<String, Stamp> stamps() throws IOException {
        var stamps = new HashMap<String, Stamp>();
        try (DirectoryStream<Path> files = Files.newDirectoryStream(folder)) {
            for (Path file : files) {
                String name = file.getFileName().toString();
                if (!isPassedOver(name)) {
                    reader.stamp(file).ifPresent(stamp -> stamps.put(name, stamp));
                }
            }
        } catch (NoSuchFileException missing) {
            return Map.of();
        } catch (DirectoryIteratorException e) {
            throw e.getCause();
        }
        return stamps;
    }

    /** Tells whether a name is that of a dot file or a temporary one. */
    public static boolean isPassedOver(String name) {
        String lower = name.toLowerCase(Locale.ROOT);
        return TEMPORARY_PREFIXES.stream().anyMatch(lower::startsWith)
                || TEMPORARY_SUFFIXES.stream().anyMatch(lower::endsWith);
    }

    /** Says what went wrong, where the exception's own message would be only a path. */
    public static String explain(IOException failure) {
        if (failure instanceof AccessDeniedException denied) {
            return "permission denied on " + denied.getFile();
        }
        return requireNonNullElse(failure.getMessage(), failure.toString());
    }

    /** One state of a file. It has no stamp if the file has vanished. */
    private static final class Seen {
        final @Nullable Stamp stamp;
        long due;
        int looks;

        Seen(@Nullable Stamp stamp, long due) {
            this.stamp = stamp;
            this.due = due;
        }
    }
}
