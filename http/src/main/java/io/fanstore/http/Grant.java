package io.fanstore.http;

import io.fanstore.api.admin.NamedToken;
import java.util.Optional;
import java.util.Set;

/**
 * What a caller may do.
 *
 * @param collections the only ones that it may use, or nothing if it may use all
 */
record Grant(boolean readOnly, Optional<Set<String>> collections) {
    static final Grant EVERYTHING = new Grant(false, Optional.empty());

    /** For a caller with no token, on an open route. */
    static final Grant NOTHING = new Grant(true, Optional.of(Set.of()));

    static Grant of(NamedToken token) {
        return new Grant(token.readOnly(), token.collections().map(Set::copyOf));
    }

    /** Tells whether there are collections of which the caller must learn nothing. */
    boolean isLimited() {
        return collections.isPresent();
    }

    boolean covers(String collection) {
        return collections.map(names -> names.contains(collection)).orElse(true);
    }

    /**
     * Throws a 403 unless the caller may use a route. The refusal never depends on what the store holds.
     *
     * @param collection the one in the route's path, or empty if it has none
     */
    void require(Access access, String collection) {
        boolean writes = switch (access) {
            case OPEN, ANY_TOKEN, READ_COLLECTION, READ_STORE -> false;
            case WRITE_COLLECTION, WRITE_NAMED_IN_BODY, FULL -> true;
        };
        if (writes && readOnly) {
            throw new Problem(403, "this token is read-only");
        }
        boolean covered = switch (access) {
            case OPEN, ANY_TOKEN, WRITE_NAMED_IN_BODY -> true;
            case READ_COLLECTION, WRITE_COLLECTION -> covers(collection);
            case READ_STORE, FULL -> !isLimited();
        };
        if (!covered) {
            throw refusal(collection.isEmpty() ? "a route for the whole store" : "the collection " + collection);
        }
    }

    /** Says that something is outside the caller's collections. */
    Problem refusal(String what) {
        String own =
                String.join(", ", collections.orElseThrow().stream().sorted().toList());
        return new Problem(403, "this token is limited to " + own + ", and may not use " + what);
    }
}
