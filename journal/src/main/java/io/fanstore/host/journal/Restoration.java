package io.fanstore.host.journal;

import io.fanstore.api.Position;

/**
 * A restore that the journal remembers.
 *
 * @param source the position of the copy that it was restored from
 * @param sequence the journal's head just after the restore
 */
public record Restoration(Position source, long sequence) {}
