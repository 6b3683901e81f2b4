/**
 * Tracks the back ends, and keeps each one's copy equal to the journal. Other packages use {@link
 * io.fanstore.host.follow.Followers} for all of them, and {@link io.fanstore.host.follow.FollowedCopy} for one.
 */
@NullMarked
package io.fanstore.host.follow;

import org.jspecify.annotations.NullMarked;
