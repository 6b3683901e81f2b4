package io.fanstore.api.admin;

/**
 * What one back end writes to keep its copy. The bytes are an estimate unless the back end counts them itself, as file back
 * ends do.
 *
 * @param bytes written since the back end last started, on the host that follows it
 * @param bytesPerSecond the average of the last five minutes, or of the time since it started if that is shorter
 * @param resting whether it lags on purpose, because its follower leaves time between rounds to keep to its budget
 * @since 1.1
 */
public record CopyWrites(long bytes, long bytesPerSecond, boolean resting) {

    /** Those of a back end that has written nothing, or is absent. */
    public static final CopyWrites NONE = new CopyWrites(0, 0, false);
}
