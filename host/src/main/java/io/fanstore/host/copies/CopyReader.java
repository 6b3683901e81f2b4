package io.fanstore.host.copies;

import io.fanstore.api.Document;
import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import io.fanstore.api.backend.Entry;
import io.fanstore.host.follow.FollowedCopy;
import io.fanstore.host.follow.Reasons;
import java.time.Duration;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads one collection from a copy and not from the journal, and tells whether the copy lacks earlier writes. */
public final class CopyReader {
    private final FollowedCopy copy;
    private final String collection;
    /** The journal's head when the reader was made, or 0 if the journal is lost or cannot be read. */
    private final long head;

    /** Why the head is not known, if it is not. */
    private final Optional<String> journalFault;

    CopyReader(FollowedCopy copy, String collection, long head, Optional<String> journalFault) {
        this.copy = copy;
        this.collection = collection;
        this.head = head;
        this.journalFault = journalFault;
    }

    /** Gives the copy time to catch up, and says what it then lacks of the writes from before this reader was made. */
    public Optional<String> shortfallAfter(Duration timeout) {
        copy.settle(timeout);
        try {
            return copy.shortfall(head, Optional.of(collection))
                    .or(() -> journalFault.map(cause -> Reasons.notKnownToBeComplete(copy.name(), cause)));
        } catch (StorageException e) {
            return Optional.of(Reasons.notKnownToBeComplete(copy.name(), Reasons.of(e)));
        }
    }

    /** Tells whether the copy is meant to be current. One that is unused is not, nor one that has no journal to follow. */
    public boolean shouldBeCurrent() {
        return copy.isInUse() && head > 0;
    }

    public Optional<Document> get(String key) {
        var id = new RecordId(collection, key);
        return CopyWork.on(copy, () -> copy.get(id));
    }

    /** Returns the records in key order. */
    public Stream<Entry> entries() {
        return CopyWork.on(copy, () -> copy.entries(collection)).stream(e -> CopyWork.failure(copy, e));
    }
}
