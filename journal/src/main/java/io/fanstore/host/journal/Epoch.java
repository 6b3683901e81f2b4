package io.fanstore.host.journal;

/**
 * A run of changes that were made with no chance of the journal going back in time between them.
 *
 * @param first the sequence number of its first change
 * @param name random
 */
public record Epoch(long first, String name) {}
