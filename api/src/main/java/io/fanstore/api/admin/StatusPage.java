package io.fanstore.api.admin;

import java.io.IOException;
import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The status page. The {@code http} bundle registers one as an OSGi service for as long as it listens.
 *
 * @since 1.1
 */
@ProviderType
public interface StatusPage {
    /**
     * Returns the address that signs an operator in. It holds the token, so keep it out of logs.
     *
     * @throws IOException if the server has stopped listening
     */
    String link() throws IOException;

    /** Returns what an operator should know about the server, such as that its certificate is about to expire. */
    List<String> warnings();
}
