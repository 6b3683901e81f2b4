package io.fanstore.api.admin;

import io.fanstore.api.RecordId;
import io.fanstore.api.StorageException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * What is known of a token of the HTTP API, apart from its secret.
 *
 * @param name 1 to 64 letters, digits and {@code ._@-}, beginning with a letter or a digit
 * @param readOnly whether it may change nothing
 * @param collections the only ones that it may use, or nothing if it may use all
 * @param created when it was added
 * @since 1.1
 */
public record NamedToken(String name, boolean readOnly, Optional<List<String>> collections, Instant created) {
    /**
     * Checks the names, and sorts the collections.
     *
     * @throws StorageException if a name breaks its rule, or the list of collections is empty
     */
    public NamedToken {
        if (!name.matches("[A-Za-z0-9][A-Za-z0-9._@-]{0,63}")) {
            throw new StorageException(
                    "a token's name is 1 to 64 letters, digits and ._@-, and begins with a letter or a digit");
        }
        if (collections.filter(List::isEmpty).isPresent()) {
            throw new StorageException("a token that is limited to collections needs at least one");
        }
        collections = collections.map(names -> names.stream()
                .map(RecordId::checkCollection)
                .distinct()
                .sorted()
                .toList());
    }
}
