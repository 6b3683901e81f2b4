package io.fanstore.host.follow;

import java.util.Set;

/** Keeps the tombstones after a sequence number from being dropped, until it is closed. */
public final class Hold implements AutoCloseable {
    private final long sequence;
    private final Set<Hold> holds;

    Hold(long sequence, Set<Hold> holds) {
        this.sequence = sequence;
        this.holds = holds;
    }

    public long sequence() {
        return sequence;
    }

    @Override
    public void close() {
        holds.remove(this);
    }
}
