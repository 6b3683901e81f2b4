package io.fanstore.api.backend;

import java.time.Instant;

/**
 * A stretch of time.
 *
 * @param from the first time in it
 * @param until the first time after it, or {@link Instant#MAX} if it has not ended
 * @since 1.1
 */
public record TimeRange(Instant from, Instant until) {}
