package io.fanstore.host.copies;

import io.fanstore.api.backend.Entry;
import io.fanstore.host.follow.FollowedCopy;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Reads a state that an archive has kept. */
final class PastReader extends CopyReader {

    private final ArchivedState state;

    PastReader(FollowedCopy copy, String collection, ArchivedState state) {
        super(copy, collection);
        this.state = state;
    }

    @Override
    public String name() {
        return state.name();
    }

    /** A kept state never changes, so there is nothing to wait for. */
    @Override
    public Optional<String> shortfallAfter(Duration timeout) {
        return state.shortfall();
    }

    @Override
    public boolean shouldBeCurrent() {
        return false;
    }

    @Override
    List<Entry> scan(String fromKey, int limit) {
        return state.scan(collection, fromKey, limit);
    }
}
