package io.fanstore.host.follow;

import java.time.Duration;

/** How many changes a back end gets at once: as many as it can take well within the host's patience. */
final class PageSize {

    private static final int SMALLEST = 250;
    private static final int LARGEST = 20_000;

    private final Duration patience;
    private int size = 2_000;

    PageSize(Limits limits) {
        this.patience = limits.patience();
    }

    int get() {
        return size;
    }

    void adjust(int changes, Duration took) {
        if (took.compareTo(patience.dividedBy(2)) > 0) {
            size = Math.max(SMALLEST, Math.min(size, changes / 2));
        } else if (changes >= size && took.compareTo(patience.dividedBy(8)) < 0) {
            size = Math.min(LARGEST, 3 * size);
        }
    }
}
