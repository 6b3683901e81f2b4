package io.fanstore.api.admin;

import io.fanstore.api.Position;

/**
 * What a backup holds.
 *
 * @param position the commit as of which it has the store
 * @param records how many records it has
 * @since 1.1
 */
public record BackupSummary(Position position, long records) {}
