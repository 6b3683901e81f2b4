package io.fanstore.api.admin;

import io.fanstore.api.OutcomeUnknownException;
import io.fanstore.api.StorageException;
import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Deletes records in bulk, as the command {@code drop} does. The host registers one as an OSGi service.
 *
 * @since 1.1
 */
@ProviderType
public interface Drops {
    /**
     * Deletes a collection's records in one commit, after it has kept them aside. A record that is added during the call
     * may stay. Interrupting the caller cancels it.
     *
     * @param prefix what their keys begin with; empty for all
     * @return nothing if there was no such record
     * @throws StorageException if it fails; nothing was deleted, unless it is an {@link OutcomeUnknownException}
     */
    Optional<DropSummary> drop(String collection, String prefix);
}
