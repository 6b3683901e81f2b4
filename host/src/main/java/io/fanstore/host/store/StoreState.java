package io.fanstore.host.store;

import io.fanstore.api.Position;
import io.fanstore.host.journal.Positions;
import java.util.function.Predicate;

/**
 * What a home knows of its store, apart from the journal. The methods are all the transitions that there are.
 *
 * <pre>
 * New         --the journal has writes--&gt;                       Open
 * Open        --the journal is empty or of another store--&gt;     Lost
 * Lost        --the store's journal is back--&gt;                  Open
 * any state   --a restore must replace the journal--&gt;           Rebuilding
 * Rebuilding  --the new journal is in force--&gt;                  Open
 * </pre>
 */
public sealed interface StoreState {
    /**
     * The latest write that the home has noted. Its position tells which store the home holds.
     *
     * @param isExact false if later writes may have been made, because the host was running when this was noted
     */
    record LastWrite(Position position, boolean isExact) {
        static final LastWrite NONE = new LastWrite(Position.NONE, true);
    }

    /** The home has not seen a write. */
    record New() implements StoreState {
        @Override
        public LastWrite lastWrite() {
            return LastWrite.NONE;
        }
    }

    /** Reads and writes are served. */
    record Open(LastWrite lastWrite) implements StoreState {}

    /** The store's journal is not there. Reads and writes are refused. */
    record Lost(LastWrite lastWrite) implements StoreState {}

    /**
     * A restore is building a new journal, or was killed while it did. Reads and writes are refused.
     *
     * @param source the back end that it restores from
     * @param replacement the head of the new journal once that is complete, and until then {@link Position#NONE}
     */
    record Rebuilding(LastWrite lastWrite, String source, Position replacement) implements StoreState {}

    LastWrite lastWrite();

    /** Tells whether a journal with this head can be that of the home's store. A new home takes any. */
    default boolean accepts(Position head) {
        Position known = lastWrite().position();
        return known.equals(Position.NONE) || (head.sequence() > 0 && Positions.ofSameStore(head, known));
    }

    /** The host has opened the journal. */
    default StoreState opened(Position head, Predicate<Position> isInHistory) {
        if (this instanceof Rebuilding rebuilding) {
            Position replacement = rebuilding.replacement();
            return !replacement.equals(Position.NONE) && isInHistory.test(replacement)
                    ? atRest(head)
                    : rebuildBegan(rebuilding.source());
        }
        if (!accepts(head)) {
            return new Lost(lastWrite());
        }
        return head.sequence() == 0 ? this : atRest(head);
    }

    /** The journal has taken a write, and may take more before the next note is made. */
    default StoreState wrote(Position head) {
        boolean isServing = this instanceof New || this instanceof Open;
        return isServing && head.sequence() > 0 ? new Open(new LastWrite(head, false)) : this;
    }

    /** The journal takes no more writes. */
    default StoreState writesEnded(Position head) {
        return this instanceof Open ? atRest(head) : this;
    }

    default Rebuilding rebuildBegan(String source) {
        return new Rebuilding(lastWrite(), source, Position.NONE);
    }

    /** The new journal is complete, and is about to be put in force. */
    default StoreState replacementReady(Position head) {
        return this instanceof Rebuilding rebuilding ? new Rebuilding(lastWrite(), rebuilding.source(), head) : this;
    }

    private static Open atRest(Position head) {
        return new Open(new LastWrite(head, true));
    }
}
