package io.fanstore.host.cluster;

import io.fanstore.api.StorageException;
import io.fanstore.api.backend.DamagedCopyException;

/**
 * What a host can ask of the holder of a shared copy. A request is one of these names, and then its arguments. An answer is
 * the name of an {@link Outcome}, and then its values. Hosts of different versions exchange both, so no name may change.
 */
enum Ask {
    /** With the first and the last number of a commit. */
    AWAIT,
    SYNC,
    /** With a time in milliseconds, as has the next. */
    SETTLE,
    UNUSE,
    /** With a number, and perhaps a collection. */
    SHORTFALL,
    POSITION,
    POSITION_AS_FILLED,
    COLLECTIONS,
    /** With a collection, a key and a limit. The answer has a key and a document for each record. */
    SCAN,
    EARLIER_RECORDS,
    NOTE_MISMATCH,
    ACCEPT_MISSING_FOLDER,
    SALVAGE,
    REFILL,
    /** The answer is true or false. If it is true, the requests from here on can be made: see {@link RemoteHistory}. */
    IS_ARCHIVE,
    HISTORY,
    MOMENT_AT,
    COLLECTIONS_AT,
    SCAN_AT,
    HAD_SAME_COLLECTIONS,
    CHECK_PAST,
    KEPT_RANGES;

    enum Outcome {
        DONE,
        /** A wait has ended, and the copy lacks the writes. */
        BEHIND,
        /** A {@link DamagedCopyException}: its message, whether it may be an edit, and perhaps its key. */
        DAMAGED,
        /** Any other failure of the back end, with its message. */
        BACKEND_FAILED,
        /** A {@link StorageException}, with its message. */
        FAILED
    }
}
