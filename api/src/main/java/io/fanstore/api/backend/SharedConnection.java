package io.fanstore.api.backend;

import java.io.IOException;
import java.util.Optional;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * A back end whose copy several hosts of one store may be able to reach. Implementing this is optional.
 *
 * <p>A shared copy is followed by one host at a time, the holder of its lease. A holder that is paused for long loses the
 * lease without knowing it, and goes on writing when it wakes. Only the copy itself can refuse that, and these methods
 * let it. On a store with one host, {@link #takeOver} and {@link #letGo} are never called.
 *
 * @since 1.1
 */
@ConsumerType
public interface SharedConnection extends Connection {
    /**
     * Says where the copy is, if every host with the same settings reaches the same copy. The back end is then shared
     * unless its setting {@link Connection#SHARED} is {@code false}.
     *
     * <p>Any thread may call this, and it must return at once. The text is compared between hosts, and holds no secret.
     */
    Optional<String> sharedLocation();

    /**
     * Comes before all other calls of a holder. Once it has returned, the copy must refuse every write that is made for the
     * same store in a lower term.
     *
     * @param store the store's id
     * @param term higher than that of every earlier holder
     * @throws IOException also if the copy has seen a higher term; the host calls it again
     */
    void takeOver(String store, long term) throws IOException;

    /** Comes after the last call of a holder. Gives up any lock that would keep the next one out. */
    void letGo() throws IOException;
}
