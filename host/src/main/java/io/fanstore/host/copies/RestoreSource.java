package io.fanstore.host.copies;

import io.fanstore.api.Position;
import io.fanstore.api.StorageException;
import io.fanstore.host.follow.CopyContent;
import io.fanstore.host.follow.Difference;
import io.fanstore.host.journal.Journal;
import java.io.IOException;
import java.util.Optional;

/** What a restore reads: a back end's copy, or a past state. The defaults are those of a source that never changes. */
sealed interface RestoreSource permits CopySource, PastSource {
    String name();

    /** See {@link PastState#arguments}. */
    String arguments();

    CopyContent content();

    /** Returns its position, or {@link Position#NONE} if it has none or that is damaged. */
    Position position();

    /** As {@link #position}, for the collections that it was filled for, should its settings now name others. */
    default Position asFilled() {
        return position();
    }

    /** Tells whether it has never been given a record. */
    boolean isEmpty();

    /** Tells whether it has only some of the changes of a catch-up. */
    default boolean isMidCatchUp() {
        return false;
    }

    /** Tells whether it is the present copy of the back end with this name. */
    default boolean isCopyOf(String backend) {
        return false;
    }

    /** Returns how many records it is known to have refused. */
    default long refused() {
        return 0;
    }

    /** Tells whether it refused the change that would end a difference from this journal. */
    default boolean hasRefused(Difference difference, Journal journal) {
        return false;
    }

    /** Returns how it was found to differ from the journal, if it was. */
    default Optional<String> mismatch() {
        return Optional.empty();
    }

    /** Lets it receive what the journal can still give it, and returns it as it then is. */
    default RestoreSource caughtUp() throws IOException, InterruptedException {
        return this;
    }

    /** Says what the operator might otherwise wrongly expect of it. */
    default void warn(Restore.Listener listener, boolean isIncomplete) throws IOException, InterruptedException {}

    /** Has a copy in use follow the journal from now on, whichever history it came from. */
    default void refillIfInUse(Restore.Listener listener) {}

    /** Tells whether it was given every collection. */
    default boolean hasAllCollections() {
        return content().keptCollections().isEmpty() && position().equals(asFilled());
    }

    default boolean has(String collection) {
        return content().keeps(collection) && position().equals(asFilled());
    }

    default StorageException nothingToRestore() {
        return new StorageException(name() + " holds no copy to restore from");
    }
}
