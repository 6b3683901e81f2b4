package io.fanstore.host.follow;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Commit;
import io.fanstore.api.NotInSyncException;
import io.fanstore.api.StorageException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** The back ends that a host's commands and waits cover. {@link Followers} has those on this host, and a cluster adds more. */
public interface Backends {
    /** Keeps other hosts from repairing a copy or restoring from it, until it is closed. */
    interface Reservation extends AutoCloseable {
        @Override
        void close();
    }

    /** Returns how each back end is doing, by name. */
    List<BackendStatus> statuses();

    /** Returns the copy of a back end that must be present. */
    FollowedCopy copy(String name);

    /** Returns the copies of the back ends that are present. */
    List<? extends FollowedCopy> copies();

    /** Reserves a copy, or throws if another host has. */
    Reservation reserve(String name);

    void use(String name);

    /**
     * Lets a back end catch up if it can, stops writing to it, and waits for its last call to end.
     *
     * @return what the copy lacks of the earlier writes, if it was not able to catch up
     * @throws StorageException if the time ran out; the back end is unused all the same
     */
    Optional<String> unuse(String name, Duration timeout);

    /** Drops a back end that is gone for good, and with it its claim on tombstones. Its copy is left alone. */
    void forget(String name);

    /** Waits until the back ends in use have one write, or throws {@link NotInSyncException}. */
    void await(Commit commit, Duration timeout);

    /** Waits until the back ends in use have all earlier writes, or throws {@link NotInSyncException}. */
    void sync(Duration timeout);

    /** Gives the back ends that are in use and working some time to catch up. It promises nothing. */
    void settle(Duration timeout);

    /** As {@link #settle}, but a back end that rests for its budget goes on resting. This is for those who only look. */
    void refresh(Duration timeout);
}
