package io.fanstore.http;

/** Who may use a route. One that does not say gets {@link #FULL}, and so is closed to read-only and limited tokens. */
enum Access {
    /** Anyone, with no token. */
    OPEN,
    /** Any token. The handler must leave out whatever the token's collections do not cover. */
    ANY_TOKEN,
    /** A token that covers the collection in the route's path. */
    READ_COLLECTION,
    /** A token that covers the collection in the route's path, and is not read-only. */
    WRITE_COLLECTION,
    /** A token that is not read-only. The handler must check each collection that the body names. */
    WRITE_NAMED_IN_BODY,
    /** A token that covers all collections, because the answer may tell of any. */
    READ_STORE,
    /** A token that covers all collections, and is not read-only. */
    FULL
}
