package io.fanstore.api.admin;

import io.fanstore.api.StorageException;
import java.util.List;
import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The named tokens of the HTTP API. The host registers one as an OSGi service; any thread may call it.
 *
 * <p>Each call goes by the file of tokens as it is at that moment, and throws {@link StorageException} if that cannot be
 * read or written.
 *
 * @since 1.1
 */
@ProviderType
public interface Tokens {
    /**
     * Makes a token, and returns its secret once it is on disk. Only a hash is kept, so the secret cannot be had again.
     *
     * @param collections the only ones that it may use, or nothing if it may use all
     * @throws StorageException if the name is taken, or {@link NamedToken} refuses an argument
     */
    String add(String name, boolean readOnly, Optional<List<String>> collections);

    /** Returns every token, by name. */
    List<NamedToken> list();

    /** Revokes a token, and tells whether there was one of this name. */
    boolean remove(String name);

    /** Returns the token that has this secret, if there is one. */
    Optional<NamedToken> find(String secret);
}
