package io.fanstore.benchmarks;

import java.util.OptionalDouble;

/**
 * What a copy writes for each change, between the ends of its first and its last round under load. The total of a short run
 * is higher, because the sync at its end forces one more round, which may rewrite the whole copy for a few changes.
 */
final class SteadyWrites {

    private long latestSequence = -1;
    private boolean roundEnded;
    private int rounds;
    private long firstSequence;
    private long firstBytes;
    private double bytesPerChange;

    /** Takes a copy's position and its bytes so far. A round's bytes are counted a moment after its position shows. */
    void look(long sequence, long bytes) {
        if (roundEnded && ++rounds == 1) {
            firstSequence = latestSequence;
            firstBytes = bytes;
        } else if (roundEnded) {
            bytesPerChange = (double) (bytes - firstBytes) / (latestSequence - firstSequence);
        }
        roundEnded = latestSequence >= 0 && sequence > latestSequence;
        latestSequence = Math.max(latestSequence, sequence);
    }

    /** Returns nothing if fewer than two rounds ended. */
    OptionalDouble bytesPerChange() {
        return rounds < 2 ? OptionalDouble.empty() : OptionalDouble.of(bytesPerChange);
    }
}
