package io.fanstore.host.follow;

import io.fanstore.api.StorageException;
import java.util.Optional;

/** Tells followers whether the journal is that of this home's store. Following any other would empty the copies. */
public interface JournalPermit {
    /**
     * Returns why the journal must not be followed, or nothing if it may be.
     *
     * @throws StorageException if the journal cannot be opened
     */
    Optional<String> whyNotToFollow();
}
