package io.fanstore.http;

import io.fanstore.api.Document;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * Bounds the memory of requests, in two ways.
 *
 * <p>A body that is being received or sent has a known size, which a {@link Share} counts. Small bodies are not counted,
 * so that a few stalled transfers cannot keep ordinary requests out.
 *
 * <p>How much it takes to read documents from the store, or to parse one, is known only afterwards. Such work is done
 * {@link #inTurn}, by only as many requests at once as the heap could bear if each met the largest documents. Work that
 * may take seconds has as many turns of its own, so that it never keeps a plain read or write waiting.
 */
final class Budget {
    private static final int UNCOUNTED = 1 << 16;

    /** One turn may take about four times the largest document. The rest is left to the store and its back ends. */
    private static final long HEAP_PER_TURN = 12L * Document.MAX_BYTES;

    private static final long TURN_WAIT_SECONDS = 20;

    private final long capacity;
    private final Semaphore turns;
    private final Semaphore longTurns;
    private long used;

    Budget(long capacity, int turns) {
        this.capacity = capacity;
        this.turns = new Semaphore(turns);
        this.longTurns = new Semaphore(turns, true);
    }

    static Budget forHeap(long heap) {
        return new Budget(
                Math.max(3L * Document.MAX_BYTES, heap / 8), (int) Math.max(1, Math.min(1024, heap / HEAP_PER_TURN)));
    }

    /** Waits for a turn and does the work, which must not wait for a client or for a write. */
    <T> T inTurn(Supplier<T> work) {
        return holding(turns, "too many large documents are being read", work);
    }

    /** Waits for a turn and does work that may take long: a query, or the patch of a large document. */
    <T> T inLongTurn(Supplier<T> work) {
        return holding(longTurns, "too many queries or large patches are under way", work);
    }

    private static <T> T holding(Semaphore turns, String whenBusy, Supplier<T> work) {
        try {
            if (!turns.tryAcquire(TURN_WAIT_SECONDS, TimeUnit.SECONDS)) {
                throw Problem.busy(whenBusy);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw Problem.busy("the server is stopping");
        }
        try {
            return work.get();
        } finally {
            turns.release();
        }
    }

    /** What one request holds. */
    final class Share {
        private long held;
        private boolean closed;

        /** Sets how much is held, and tells whether there was room. A request that is alone always has room. */
        boolean resize(long bytes) {
            synchronized (Budget.this) {
                long wanted = bytes > UNCOUNTED && !closed ? bytes : 0;
                if (wanted > held && used > held && used - held + wanted > capacity) {
                    return false;
                }
                used += wanted - held;
                held = wanted;
                return true;
            }
        }

        /** Gives the memory back. A later {@link #resize} counts nothing, so it cannot leak. */
        void close() {
            synchronized (Budget.this) {
                closed = true;
                resize(0);
            }
        }
    }
}
