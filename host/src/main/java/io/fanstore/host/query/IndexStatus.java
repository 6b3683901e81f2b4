package io.fanstore.host.query;

import java.util.List;

/**
 * How the index of a collection stands on this host.
 *
 * @param collection whose index it is
 * @param fields those that it covers
 * @param state whether queries can use it
 * @param reason why it is failing, or empty
 */
public record IndexStatus(String collection, List<String> fields, State state, String reason) {
    /** Queries scan unless it is {@link #READY}. */
    public enum State {
        BUILDING,
        READY,
        FAILING
    }
}
