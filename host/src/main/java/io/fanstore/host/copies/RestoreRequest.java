package io.fanstore.host.copies;

import io.fanstore.host.home.Home;
import java.util.function.LongConsumer;

/**
 * One run of the command {@code restore}.
 *
 * @param options what the operator has asked for
 * @param listener is told what the restore finds
 * @param progress is told now and then how many records have been read
 * @param home where replaced records are kept
 */
record RestoreRequest(Restore.Options options, Restore.Listener listener, LongConsumer progress, Home home) {
    boolean confirmed() {
        return options.confirmed();
    }
}
