package io.fanstore.api.backend;

import java.time.Instant;

/**
 * A time that an archive can go back to.
 *
 * @param time when the archive kept this state of the store
 * @param changes how many records were stored or deleted since the time before
 * @since 1.1
 */
public record Moment(Instant time, long changes) {}
