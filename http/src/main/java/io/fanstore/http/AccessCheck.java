package io.fanstore.http;

import java.util.Optional;

/**
 * Decides who may call the API. A page on another origin cannot use an operator's token, because a browser never adds
 * the Authorization header by itself, and no answer has CORS headers. Requests from such pages are also refused.
 */
final class AccessCheck {
    private static final String SCHEME = "Bearer ";

    private final Token token;

    AccessCheck(Token token) {
        this.token = token;
    }

    /** Throws the problem that keeps a request out, if there is one. */
    void require(Headers headers) {
        if (isFromAnotherOrigin(headers)) {
            throw new Problem(403, "a page on another origin may not call this API");
        }
        if (!hasToken(headers)) {
            throw new Problem(401, "send the header Authorization: Bearer TOKEN, with the token in etc/http.token")
                    .header("WWW-Authenticate", "Bearer realm=\"fanstore\"");
        }
    }

    /** Tells whether {@link #require} would let a request in. */
    boolean admits(Headers headers) {
        return !isFromAnotherOrigin(headers) && hasToken(headers);
    }

    private boolean hasToken(Headers headers) {
        String authorization = headers.get("Authorization").orElse("");
        return authorization.regionMatches(true, 0, SCHEME, 0, SCHEME.length())
                && token.matches(authorization.substring(SCHEME.length()).strip());
    }

    /** Prefers the browser's Sec-Fetch-Site header, because a proxy may have rewritten Host. */
    private static boolean isFromAnotherOrigin(Headers headers) {
        Optional<String> site = headers.get("Sec-Fetch-Site");
        if (site.isPresent()) {
            return !site.get().equals("same-origin") && !site.get().equals("none");
        }
        String host = headers.get("Host").orElse("");
        return headers.get("Origin")
                .filter(origin -> !origin.endsWith("://" + host))
                .isPresent();
    }
}
