package io.fanstore.api.admin;

import io.fanstore.api.Storage;
import io.fanstore.api.StorageException;
import java.util.List;
import java.util.Map;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The hosts that serve this store. Unless its journal is shared, there is one. The host registers this as an OSGi service.
 *
 * @since 1.1
 */
@ProviderType
public interface Hosts {
    /**
     * Returns the hosts, by name.
     *
     * @throws StorageException if a shared journal cannot be reached
     */
    List<HostStatus> hosts();

    /**
     * Returns the name of the host that follows each back end of {@link Storage#backends}. A shared copy that no host
     * follows is left out.
     */
    Map<String, String> hostsOfBackends();
}
