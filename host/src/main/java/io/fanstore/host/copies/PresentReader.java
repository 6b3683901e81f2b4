package io.fanstore.host.copies;

import io.fanstore.api.StorageException;
import io.fanstore.api.backend.Entry;
import io.fanstore.host.follow.FollowedCopy;
import io.fanstore.host.follow.Reasons;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Reads a copy as it is now, and tells whether it lacks earlier writes. */
final class PresentReader extends CopyReader {

    /** The journal's head when the reader was made, or 0 if the journal is lost or cannot be read. */
    private final long head;

    /** Why the head is not known, if it is not. */
    private final Optional<String> journalFault;

    PresentReader(FollowedCopy copy, String collection, long head, Optional<String> journalFault) {
        super(copy, collection);
        this.head = head;
        this.journalFault = journalFault;
    }

    @Override
    public String name() {
        return copy.name();
    }

    /** Gives the copy time to catch up, and says what it then lacks of the writes from before this reader was made. */
    @Override
    public Optional<String> shortfallAfter(Duration timeout) {
        copy.settle(timeout);
        try {
            return copy.shortfall(head, Optional.of(collection))
                    .or(() -> journalFault.map(cause -> Reasons.notKnownToBeComplete(copy.name(), cause)));
        } catch (StorageException e) {
            return Optional.of(Reasons.notKnownToBeComplete(copy.name(), Reasons.of(e)));
        }
    }

    /** A copy that is unused is not meant to be current, nor is one that has no journal to follow. */
    @Override
    public boolean shouldBeCurrent() {
        return copy.isInUse() && head > 0;
    }

    @Override
    List<Entry> scan(String fromKey, int limit) throws IOException, InterruptedException {
        return copy.scan(collection, fromKey, limit);
    }
}
