package io.fanstore.host.follow;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.fanstore.api.Change;
import io.fanstore.api.backend.Connection;
import java.io.FileInputStream;
import java.io.IOException;
import java.util.List;
import java.util.OptionalLong;

/**
 * Finds out how many bytes a back end writes in a call.
 *
 * <p>A back end may count them itself. For one that does not, the estimate is the size of the keys and documents that it
 * was given, or what its thread wrote to files and sockets if the system counts that and it is more.
 */
final class WriteMeter {

    interface Write {
        void run() throws IOException;
    }

    private static final String COUNTS_OF_THREAD = "/proc/thread-self/io";
    private static final String BYTES_WRITTEN = "wchar: ";

    private final Connection connection;
    private final WriteTally tally;
    private boolean systemCounts = true;

    WriteMeter(Connection connection, WriteTally tally) {
        this.connection = connection;
        this.tally = tally;
    }

    /** Makes a write, on the back end's own thread, and adds its bytes to the tally even if it fails. */
    void measure(List<Change> changes, Write write) throws IOException {
        OptionalLong ownBefore = ownCount();
        long threadBefore = ownBefore.isPresent() ? 0 : threadCount();
        long stored = 0;
        try {
            write.run();
            stored = ownBefore.isPresent() ? 0 : sizeOf(changes);
        } finally {
            long counted =
                    ownBefore.isPresent() ? ownCount().orElse(0) - ownBefore.getAsLong() : threadCount() - threadBefore;
            tally.add(Math.max(stored, counted), System.nanoTime());
        }
    }

    /** A back end that was built before this method existed may be a proxy, which answers it with null or throws. */
    private OptionalLong ownCount() {
        try {
            OptionalLong count = connection.totalBytesWritten();
            return count == null ? OptionalLong.empty() : count;
        } catch (RuntimeException e) {
            return OptionalLong.empty();
        }
    }

    /** Returns what this thread has written so far on Linux, and zero elsewhere. */
    private long threadCount() {
        if (!systemCounts) {
            return 0;
        }
        // Unlike a channel, this stream can be read by a thread that has been interrupted.
        try (var in = new FileInputStream(COUNTS_OF_THREAD)) {
            var text = new String(in.readAllBytes(), US_ASCII);
            int start = text.indexOf(BYTES_WRITTEN) + BYTES_WRITTEN.length();
            return Long.parseLong(text.substring(start, text.indexOf('\n', start)));
        } catch (IOException | RuntimeException notCountedHere) {
            systemCounts = false;
            return 0;
        }
    }

    private static long sizeOf(List<Change> changes) {
        long size = 0;
        for (Change change : changes) {
            size += change.id().key().length();
            size += change instanceof Change.Put put ? put.document().size() : 0;
        }
        return size;
    }
}
