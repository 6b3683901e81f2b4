package io.fanstore.host.copies;

import io.fanstore.host.follow.FollowedCopy;
import io.fanstore.host.home.Home;
import java.util.function.LongConsumer;

/**
 * One run of the command {@code restore}.
 *
 * @param copy the copy to restore from
 * @param confirmed whether the operator has agreed to lose or replace records
 * @param listener is told what the restore finds
 * @param progress is told now and then how many records have been read
 * @param home where replaced records are kept
 */
record RestoreRequest(
        FollowedCopy copy, boolean confirmed, Restore.Listener listener, LongConsumer progress, Home home) {}
