package io.fanstore.host.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.Position;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;

/**
 * Reads and writes the text of positions. No other class looks inside one.
 *
 * <pre>
 * position = store "." epoch [ "-" bound ] [ ".only" checksum ] [ ".since" time ] ":" sequence
 * </pre>
 *
 * <ul>
 *   <li>{@code store} is the store's id, and {@code epoch} names the run of the host that made a change.
 *   <li>{@code sequence} is the number up to which the follower has every change.
 *   <li>In a copy, {@code bound} marks a catch-up that has not ended: the copy may hold changes up to that number, and
 *       the epoch is that number's. With a sequence of 0 the copy vouches for nothing, and is compared in full.
 *   <li>In the feed, {@code bound} is the head at which a reader began from nothing, until it gets there.
 *   <li>{@code checksum} stands for the collections of a copy that keeps only some.
 *   <li>{@code time}, in milliseconds since 1970, is when an archive was last set to keep other collections.
 * </ul>
 */
public final class Positions {
    /**
     * Where a reader of the feed is.
     *
     * @param position a plain position, with no bound
     * @param needsDeletionsAfter the reader has not seen the records that were deleted up to this number
     */
    public record InFeed(Position position, long needsDeletionsAfter) {}

    private static final Pattern BOUND = Pattern.compile("(.+)-([0-9]{1,18})");
    private static final Pattern COLLECTIONS = Pattern.compile("\\.only[0-9a-f]+$");
    private static final Pattern SINCE = Pattern.compile("\\.since([0-9]{1,18})$");

    private Positions() {}

    public static Position of(String store, String epoch, long sequence) {
        return new Position(store + "." + epoch, sequence);
    }

    /** Returns the store's id in a position that a journal gave out. */
    public static String storeOf(Position position) {
        return position.store().substring(0, position.store().indexOf('.'));
    }

    /** Returns the name of the epoch in a position that a journal gave out. */
    public static String epochOf(Position position) {
        return position.store().substring(position.store().indexOf('.') + 1);
    }

    /** Tells whether one store gave out both positions, if perhaps in different histories. */
    public static boolean ofSameStore(Position one, Position other) {
        int dot = one.store().indexOf('.');
        return dot > 0 && other.store().startsWith(one.store().substring(0, dot + 1));
    }

    /** Returns the position of a copy that has every change up to {@code sequence}, and some up to {@code bound}. */
    public static Position partWay(long sequence, Position bound) {
        return sequence == bound.sequence() ? bound : new Position(bound.store() + "-" + bound.sequence(), sequence);
    }

    /** Returns the latest point in history from which a copy at this position may hold records. */
    public static Position furthest(Position position) {
        Matcher bound = BOUND.matcher(position.store());
        return bound.matches() ? new Position(bound.group(1), Long.parseLong(bound.group(2))) : position;
    }

    /** Tells whether a copy was in the middle of a catch-up, so that it mixes older and newer records or lacks some. */
    public static boolean isPartWay(Position position) {
        return furthest(position).sequence() > position.sequence();
    }

    /** Returns the position to give to a copy that keeps these collections, or all if there are none. */
    public static Position forCopy(Position position, List<String> collections) {
        return new Position(position.store() + mark(collections), position.sequence());
    }

    /** Undoes {@link #forCopy}. A copy that was filled for other collections vouches for nothing. */
    public static Position fromCopy(Position stored, List<String> collections) {
        Position plain = withoutCollections(stored);
        return isFor(stored, collections) ? plain : partWay(0, furthest(plain));
    }

    /** Tells whether the position of a copy was given to it while it kept these collections. */
    public static boolean isFor(Position stored, List<String> collections) {
        return withoutSince(stored).equals(forCopy(withoutCollections(stored), collections));
    }

    /** Adds to what {@link #forCopy} gave that an archive's states before a time are of other collections. */
    public static Position withSince(Position forCopy, Instant time) {
        return new Position(forCopy.store() + ".since" + time.toEpochMilli(), forCopy.sequence());
    }

    /** Returns the time that {@link #withSince} added, if it did. */
    public static Optional<Instant> sinceOf(Position stored) {
        return SINCE.matcher(stored.store())
                .results()
                .findFirst()
                .map(since -> Instant.ofEpochMilli(Long.parseLong(since.group(1))));
    }

    /** Returns a copy's position as it holds for the collections that the copy was filled for, whichever those were. */
    public static Position withoutCollections(Position stored) {
        return new Position(COLLECTIONS.matcher(withoutSince(stored).store()).replaceFirst(""), stored.sequence());
    }

    /** Returns the position to give to a reader of the feed. */
    public static Position forFeed(InFeed reader) {
        Position plain = reader.position();
        return plain.sequence() >= reader.needsDeletionsAfter()
                ? plain
                : new Position(plain.store() + "-" + reader.needsDeletionsAfter(), plain.sequence());
    }

    /** Undoes {@link #forFeed}. */
    public static InFeed fromFeed(Position given) {
        Matcher bound = BOUND.matcher(given.store());
        return bound.matches()
                ? new InFeed(new Position(bound.group(1), given.sequence()), Long.parseLong(bound.group(2)))
                : new InFeed(given, given.sequence());
    }

    private static Position withoutSince(Position stored) {
        return new Position(SINCE.matcher(stored.store()).replaceFirst(""), stored.sequence());
    }

    private static String mark(List<String> collections) {
        if (collections.isEmpty()) {
            return "";
        }
        var checksum = new CRC32C();
        checksum.update(String.join(",", collections).getBytes(UTF_8));
        return ".only" + Long.toHexString(checksum.getValue());
    }
}
